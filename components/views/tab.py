"""What all tabs have in common."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from ..plots.description import Key, Numbers
from ..plots.scene import Result, Results, Scene
from ..state import State
from .solving import Branch, attempt
from .upload import Upload

NO_SOLUTION = "No solution: each plot gives the reason, and what to change."


@dataclass(frozen=True)
class Readouts:
    """All that stands around the plots."""

    numbers: Numbers
    explanation: str
    warning: str = ""
    legend: tuple[Key, ...] = ()  # a tab leaves out the functionals and the data
    sketch: object = None


class Tab(ABC):
    """One state's results on one tab. Creating it raises ParameterError if there is no such electrolyte."""

    UPLOAD_KINDS: ClassVar[tuple[str, ...]]

    def __init__(self, state: State, upload: Upload | None = None) -> None:
        self.state = state
        self.electrolyte = state.electrolyte()
        shown = upload if upload and upload.selection.kind in self.UPLOAD_KINDS else None
        self.solved = Scene(
            self.electrolyte,
            concentration=state.concentration,
            measurement=shown.measurement(self.electrolyte) if shown else None,
            file_name=shown.name if shown else "",
            whole_gap=state.extent == "gap",
            asymptotes=state.asymptotes,
        )
        self.branches: list[Branch] = []  # the long work, which is drawn as it goes

    @abstractmethod
    async def solve(self) -> None:
        """Adds to `solved` the quick work, which is done before anything is drawn."""

    async def grow(self) -> None:
        await asyncio.gather(*(branch.grow() for branch in self.branches))

    def scene(self) -> Scene:
        """With the long work so far."""
        return self.solved

    @abstractmethod
    def readouts(self, scene: Scene) -> Readouts: ...

    async def for_each_functional(self, function: Callable[..., Result], **options: object) -> Results[Result]:
        calls = (attempt(function, self.electrolyte, functional, **options) for functional in self.state.functionals)
        return Results(dict(zip(self.state.functionals, await asyncio.gather(*calls), strict=True)))
