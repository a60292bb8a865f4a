"""What all tabs have in common."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar

from pmdft_core import ParameterError
from pmdft_core.simulation.record import Simulation
from pmdft_core.tables import KINDS, Measurement, deviation
from pmdft_core.tables.deviation import Solution

from ..parameters import FUNCTIONAL_NAMES
from ..plots.description import Column, Key, Plot, Table
from ..sketch import Sketch
from ..state import State
from ..upload import Upload
from ..wording import figure, percent, sentence
from .solving import Branch, Refusal, Result, attempt

FUNCTIONAL_COLUMN = Column("Functional", "The approximation for the ions' free energy")
SIMULATION_COLUMN = Column(
    "Distance from simulation",
    "Rank and distance: 0 % agrees with the simulation, 100 % is no better than a uniform fluid",
)
UPLOAD_COLUMN = Column("Deviation from your data", "Root mean square of theory minus data, and relative to the data's")


class Tab(ABC):
    """One state's results on one tab. Creating it raises ParameterError if there is no such electrolyte."""

    BLANKS: ClassVar[dict[str, Plot]]
    UPLOAD_KINDS: ClassVar[tuple[str, ...]]

    def __init__(self, state: State, upload: Upload | None = None) -> None:
        self.state = state
        self.electrolyte = state.electrolyte()
        self.file_name = upload.name if upload else ""
        self.measurement: Measurement | None = None
        if upload and upload.selection.kind in self.UPLOAD_KINDS:
            self.measurement = upload.measurement(self.electrolyte)
        self.branches: list[Branch] = []  # the long work, which is drawn as it goes

    @abstractmethod
    async def solve(self) -> None:
        """The quick work, which is done before anything is drawn."""

    async def grow(self) -> None:
        await asyncio.gather(*(branch.grow() for branch in self.branches))

    @abstractmethod
    def plots(self) -> list[Plot]:
        """In the order of `BLANKS`. Those that the state does not show may be left out."""

    @abstractmethod
    def table(self) -> Table: ...

    @abstractmethod
    def explanation(self) -> tuple[str, str]:
        """What the plots show, and a warning or nothing."""

    @abstractmethod
    def keys(self) -> list[Key]:
        """What the legend needs besides the functionals and the data."""

    def tag_words(self) -> dict[str, dict[str, str]]:
        """By plot, the word to write beside each series."""
        return {}

    def sketch(self) -> Sketch | None:
        return None

    async def for_each_functional(
        self, function: Callable[..., Result], **options: object
    ) -> dict[str, Result | Refusal]:
        calls = (attempt(function, self.electrolyte, functional, **options) for functional in self.state.functionals)
        return dict(zip(self.state.functionals, await asyncio.gather(*calls), strict=True))

    def deviation_cell(self, solution: Solution | Refusal) -> str:
        if self.measurement is None or isinstance(solution, Refusal):
            return "–"
        try:
            found = deviation(self.measurement, solution)
        except ParameterError as error:
            return sentence(str(error))
        unit = KINDS[self.measurement.kind].api_unit
        size = f"{figure(100 * found.rms)} µF/cm²" if unit == "F/m²" else f"{figure(found.rms)} {unit}".strip()
        remarks = [percent(found.relative)] if found.relative is not None else []
        remarks += [f"{found.points_outside} points out of range"] if found.points_outside else []
        return f"{size} ({'; '.join(remarks)})" if remarks else size


def row(functional: str, cells: Sequence[str] | Refusal) -> tuple[str, ...]:
    return FUNCTIONAL_NAMES[functional], *([cells.reason] if isinstance(cells, Refusal) else cells)


def ranking(distances: Mapping[str, float]) -> dict[str, str]:
    order = sorted(distances, key=distances.__getitem__)
    places = ("1st", "2nd", "3rd", "4th", "5th", "6th")
    return {name: f"{place}: {percent(distances[name])}" for name, place in zip(order, places, strict=False)}


def doubts(simulation: Simulation) -> str:
    failed = "; ".join(simulation.doubts)
    return f" Not equilibrated: {failed}." if failed else ""
