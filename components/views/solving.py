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

log = logging.getLogger(__name__)

INTERNAL_FAULT = "This could not be computed, because of a fault in the program. Try slightly different values."
_POINTS_PER_PIECE = 10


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
        self._options = options
        # Neighbouring pieces share a point, so that nothing can hide between them.
        starts = range(0, max(len(points) - 1, 1), _POINTS_PER_PIECE)
        self._grids = [tuple(points[start : start + _POINTS_PER_PIECE + 1].tolist()) for start in starts]
        self.pieces: list[Any] = []
        self.ending: Refusal | None = None

    async def grow(self) -> None:
        for grid in self._grids:
            call = (self._function, self.electrolyte, self.functional, grid)
            piece = await attempt(*call, background=True, **self._options)
            if isinstance(piece, Refusal):
                self.ending = piece
                return
            self.pieces.append(piece)
            if piece.note:
                self.ending = Refusal(sentence(piece.note), self.functional)
                return

    @property
    def progress(self) -> float:
        return 1.0 if self.ending else len(self.pieces) / len(self._grids)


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
