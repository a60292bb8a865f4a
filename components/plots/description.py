"""Plots and tables as plain values, free of any toolkit. The page and the exports draw the same description.

Titles, axis symbols and table headings may hold `_{...}` for a subscript. All other text is plain, and may be a user's.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from pmdft_core.arrays import Array

from ..functional_words import words_of
from ..wording import names

Marks = Mapping[str, Mapping[str, float]]
"""Where the controls stand: by its words, each mark's x for each functional."""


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
    pin: str = ""  # what sets that apart
    key: str = ""  # of the legend's entry for its source, if that is no functional
    opacity: float = 1.0
    guide: bool = False  # it points at something, and is no data
    beneath: tuple[str, ...] = ()  # the labels of the lines that cover it, for which it has been widened
    widening: float = 0.0

    @property
    def label(self) -> str:
        words = ("pinned" * self.pinned, self.source, self.series, self.pin and f"[{self.pin}]")
        return " ".join(filter(None, words))


@dataclass(frozen=True)
class Tag:
    """A word beside a curve, so that colour is not its only name. Its place is that of its lower left corner."""

    text: str
    x: float
    y: float
    color: str
    functional: str = ""  # whose column it stands in, if the functionals are not overlaid
    align: str = "left"  # or "right", for its lower right corner


@dataclass(frozen=True)
class Note:
    """A remark on what is drawn. If it is `about` some functionals, {} stands for them, each with its value if any."""

    text: str
    about: tuple[tuple[str, str], ...] = ()
    at_least: int = 1  # of them, without which it says nothing

    def among(self, functionals: Collection[str]) -> "Note | None":
        about = tuple(each for each in self.about if each[0] in functionals)
        return replace(self, about=about) if not self.about or len(about) >= self.at_least else None

    def __str__(self) -> str:
        if not self.about:
            return self.text
        values = [f"{names([functional])} {value}" for functional, value in self.about if value]
        return self.text.replace("{}", ", ".join(values) or names(dict(self.about)))


def note_on(functionals: Collection[str], text: str, at_least: int = 1) -> tuple[Note, ...]:
    """One, or none if it concerns too few."""
    return (Note(text, tuple((name, "") for name in functionals), at_least),) * (len(functionals) >= at_least)


@dataclass(frozen=True)
class Refusal:
    """Why a curve is missing or broken."""

    reason: str
    functional: str = ""  # empty if it holds for all

    def __post_init__(self) -> None:
        """The library calls a functional by its key, and the page by its label."""
        if self.functional:
            key, label = (f"the {name} functional" for name in (self.functional, names([self.functional])))
            object.__setattr__(self, "reason", self.reason.replace(key, label))

    def __str__(self) -> str:
        return f"{words_of(self.functional).label}: {self.reason}" if self.functional else self.reason


@dataclass(frozen=True, eq=False)
class Plot:
    id: str
    title: str
    help: str
    x: Axis
    y: Axis
    curves: tuple[Curve, ...] = ()
    tags: tuple[Tag, ...] = ()
    notes: tuple[Note, ...] = ()
    refusals: tuple[Refusal, ...] = ()
    words: Mapping[str, str] = field(default_factory=dict)  # by series, what a tag should say
    marks: Marks = field(default_factory=dict)
    contact: Mapping[str, float] = field(default_factory=dict)  # by functional, a peak that may run off the axis
    locked: bool = False


@dataclass(frozen=True)
class Key:
    """An entry of the page's legend, which hides and shows its curves."""

    id: str  # in a link
    text: str
    color: str
    dash: tuple[int, ...] = ()
    width: float = 2.0
    marker: str = ""
    opacity: float = 1.0
    series: tuple[str, ...] = ()  # the curves that it stands for, unless it names a source
    pin: str = ""  # the query of the pinned state


@dataclass(frozen=True)
class Column:
    id: str
    heading: str
    help: str
    rank: int | None = 1  # the page shows the lowest first, and one without a rank only on request


class Cell(str):
    """One that says more than its number, which is all that a lesson quotes."""

    number: str

    @classmethod
    def of(cls, number: str, before: str = "", after: str = "") -> "Cell":
        cell = cls(before + number + after)
        cell.number = number
        return cell


@dataclass(frozen=True)
class Numbers:
    """A table. The first cell of a row names it, and a short row ends in a sentence that spans the rest."""

    columns: tuple[Column, ...]
    rows: tuple[tuple[str, ...], ...]
    note: str = ""
    pins: tuple["PinnedRows", ...] = ()


@dataclass(frozen=True)
class PinnedRows:
    key: Key
    rows: tuple[tuple[str, ...], ...]
