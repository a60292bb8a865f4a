"""Plots and tables as plain values, free of any toolkit. The page and the exports draw the same description.

Titles, axis symbols and table headings may hold `_{...}` for a subscript. All other text is plain, and may be a user's.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pmdft_core.functionals import FUNCTIONALS
from pmdft_core.results import Array


@dataclass(frozen=True)
class Axis:
    symbol: str
    unit: str  # empty for a pure number
    range: tuple[float, float] = (0.0, 1.0)
    log: bool = False

    @property
    def label(self) -> str:
        return f"{self.symbol} ({self.unit or 'dimensionless'})"


@dataclass(frozen=True, eq=False)
class Curve:
    """A line, or points if it has a marker. It may run past the axes' ranges; NaN breaks the line."""

    source: str  # "MF", "δ", "simulation", a file's name
    series: str  # which of the source's curves in this plot: "cations", "h₊₋", "asymptote"; empty if the only one
    x: Array
    y: Array
    color: str  # "#rrggbb", for a white background
    dash: tuple[int, ...] = ()  # lengths on and off, in pixels at a line width of 2
    width: float = 2.0
    marker: str = ""  # "circle", "square", "diamond" or "triangle", drawn open
    error: Array | None = None  # half the length of each point's error bar
    functional: str = ""  # its key, if the curve belongs to one
    pinned: bool = False  # a faint ghost of an earlier state

    @property
    def label(self) -> str:
        return " ".join(filter(None, ("pinned" if self.pinned else "", self.source, self.series)))


@dataclass(frozen=True)
class Tag:
    """A word beside a curve, so that colour is not its only name. Its place is that of its lower left corner."""

    text: str
    x: float
    y: float
    color: str
    functional: str = ""  # whose column it stands in, if the functionals are not overlaid


@dataclass(frozen=True)
class Refusal:
    """Why a curve is missing or ends early."""

    reason: str
    functional: str = ""  # empty if it holds for all

    def __str__(self) -> str:
        return f"{FUNCTIONALS[self.functional].label}: {self.reason}" if self.functional else self.reason


@dataclass(frozen=True, eq=False)
class Plot:
    id: str
    title: str
    help: str
    x: Axis
    y: Axis
    curves: tuple[Curve, ...] = ()
    tags: tuple[Tag, ...] = ()
    notes: tuple[str, ...] = ()  # remarks on what is drawn
    refusals: tuple[Refusal, ...] = ()
    words: Mapping[str, str] = field(default_factory=dict)  # by series, what a tag should say


@dataclass(frozen=True)
class Key:
    """An entry of the page's legend."""

    text: str
    color: str
    dash: tuple[int, ...] = ()
    width: float = 2.0
    marker: str = ""
    faint: bool = False


@dataclass(frozen=True)
class Column:
    heading: str
    help: str


@dataclass(frozen=True)
class Numbers:
    """A table. The first cell of a row names it, and a short row ends in a sentence that spans the rest."""

    columns: tuple[Column, ...]
    rows: tuple[tuple[str, ...], ...]
    note: str = ""
