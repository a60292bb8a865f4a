"""Solver calls whose failure is an answer to show, and long curves that are computed piece by piece."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from pmdft_core import Electrolyte, NoSolutionError, ParameterError
from pmdft_core.results import Array

from .. import compute
from ..parameters import FUNCTIONAL_NAMES
from ..wording import sentence

log = logging.getLogger(__name__)

Result = TypeVar("Result")

INTERNAL_FAULT = "This could not be computed, because of a fault in the program. Try slightly different values."
_POINTS_PER_PIECE = 10


@dataclass(frozen=True)
class Refusal:
    reason: str


async def attempt(function: Callable[..., Result], *args: Any, **kwargs: Any) -> Result | Refusal:
    try:
        return await compute.solve(function, *args, **kwargs)
    except (ParameterError, NoSolutionError) as error:
        return Refusal(sentence(str(error)))
    except RuntimeError as error:
        log.error("%s failed for %r %r: %s", function.__name__, args, kwargs, error)
        return Refusal(INTERNAL_FAULT)


def solved(results: Mapping[str, Result | Refusal]) -> dict[str, Result]:
    return {functional: result for functional, result in results.items() if not isinstance(result, Refusal)}


def reasons(results: Mapping[str, object]) -> tuple[str, ...]:
    """Each starts with its functional's name, by which the page puts it in the right column."""
    refused = {functional: result for functional, result in results.items() if isinstance(result, Refusal)}
    return tuple(f"{FUNCTIONAL_NAMES[functional]}: {refusal.reason}" for functional, refusal in refused.items())


class Branch:
    """A curve that grows from its first point, in pieces short enough to abandon, until it ends or is refused."""

    def __init__(
        self, function: Callable, electrolyte: Electrolyte, functional: str, points: Array, **options: Any
    ) -> None:
        self._call = (function, electrolyte, functional)
        self._options = options
        # Neighbouring pieces share a point, so that nothing can hide between them.
        starts = range(0, max(len(points) - 1, 1), _POINTS_PER_PIECE)
        self._grids = [tuple(points[start : start + _POINTS_PER_PIECE + 1].tolist()) for start in starts]
        self.pieces: list[Any] = []
        self.ending: Refusal | None = None

    async def grow(self) -> None:
        for grid in self._grids:
            piece = await attempt(*self._call, grid, background=True, **self._options)
            if isinstance(piece, Refusal):
                self.ending = piece
                return
            self.pieces.append(piece)
            if piece.note:
                self.ending = Refusal(sentence(piece.note))
                return

    @property
    def progress(self) -> float:
        return 1.0 if self.ending else len(self.pieces) / len(self._grids)

    def column(self, name: str) -> Array:
        return np.concatenate([[], *(getattr(piece, name)[bool(n) :] for n, piece in enumerate(self.pieces))])
