"""Solver calls whose failure is an answer to show, and long curves that are computed piece by piece."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from pmdft_core import Electrolyte, NoSolutionError, ParameterError
from pmdft_core.results import Array

from .. import compute
from ..plots.description import Refusal
from ..plots.scene import Result, Results
from ..wording import sentence
from .grids import gaps_to_add

log = logging.getLogger(__name__)

INTERNAL_FAULT = "This could not be computed, because of a fault in the program. Try slightly different values."


async def attempt(
    function: Callable[..., Result], electrolyte: Electrolyte, functional: str, *args: Any, **kwargs: Any
) -> Result | Refusal:
    try:
        return await compute.solve(function, electrolyte, functional, *args, **kwargs)
    except (ParameterError, NoSolutionError) as error:
        return Refusal(sentence(str(error)), functional)
    except RuntimeError as error:
        log.error("%s failed for %r %r: %s", function.__name__, (electrolyte, functional, *args), kwargs, error)
        return Refusal(INTERNAL_FAULT, functional)


class Branch:
    """A curve that grows from its first point, in pieces short enough to abandon, until it ends or is refused."""

    def __init__(
        self, function: Callable, electrolyte: Electrolyte, functional: str, points: Array, **options: Any
    ) -> None:
        self._function, self.electrolyte, self.functional = function, electrolyte, functional
        self._points, self._options = points, options
        self.pieces: list[Any] = []
        self.ending: Refusal | None = None
        self.progress = 0.0

    async def grow(self) -> None:
        await self._walk(self._points, until=1.0)

    async def _walk(self, points: Array, until: float) -> None:
        """Each piece starts cold, so they are as long as a plain salt allows."""
        length = 25 if len({ion.diameter for ion in self.electrolyte.ions}) <= 2 else 10
        # Neighbouring pieces share a point, so that nothing can hide between them.
        starts, before = range(0, max(len(points) - 1, 1), length), self.progress
        for done, start in enumerate(starts, 1):
            call = (
                self._function,
                self.electrolyte,
                self.functional,
                tuple(points[start : start + length + 1].tolist()),
            )
            piece = await attempt(*call, background=True, **self._options)
            if isinstance(piece, Refusal):
                self.ending = piece
            else:
                self.pieces.append(piece)
                self.ending = Refusal(sentence(piece.note), self.functional) if piece.note else None
            self.progress = until if self.ending else until - (until - before) * (1 - done / len(starts))
            if self.ending:
                return


class ForceBranch(Branch):
    """Each gap costs nearly a cold solve, so it takes every fourth, and the others only where the curve bends."""

    async def grow(self) -> None:
        gaps = self._points
        wanted = np.union1d(np.arange(0, len(gaps), 4), len(gaps) - 1)
        for until in 0.5, 0.75, 0.9:
            await self._walk(gaps[wanted], until)
            if self.ending:  # where it ends can only be told from every gap
                self.pieces = []
                return await super().grow()
            found = {gap: y for one in self.pieces for gap, y in zip(one.gap, one.disjoining_pressure, strict=True)}
            solved = np.flatnonzero(np.isin(gaps, list(found)))
            wanted = gaps_to_add(gaps, solved, np.array([found[gap] for gap in gaps[solved]]))
            if not len(wanted):
                break
        self.progress = 1.0
        return None


def grown(kind: Any, branches: Sequence[Branch], span: tuple[float, float]) -> Results:
    """Each functional's pieces so far as one curve of this kind, in ascending order."""
    curves: Results = Results()
    curves.span = span
    for functional in dict.fromkeys(branch.functional for branch in branches):
        own = [branch for branch in branches if branch.functional == functional]
        pieces, values = [piece for branch in own for piece in branch.pieces], {}
        for each in fields(kind):
            found = [value for piece in pieces if (value := getattr(piece, each.name)) is not None]
            values[each.name] = np.concatenate([[], *found]) if each.type == Array else next(iter(found), None)
        columns = {name: value for name, value in values.items() if isinstance(value, np.ndarray)}
        _, order = np.unique(next(iter(columns.values())), return_index=True)
        values |= {name: column[order] for name, column in columns.items()}
        curves[functional] = kind(**values | {"electrolyte": own[0].electrolyte, "functional": functional})
        if ending := next((branch.ending for branch in own if branch.ending), None):
            curves.refusals[functional] = ending
    return curves
