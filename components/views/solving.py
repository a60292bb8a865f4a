"""How a tab solves: calls whose failure is an answer to show, and long curves that grow piece by piece."""

import logging
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple, get_args

import numpy as np

from pmdft_core import Electrolyte, NoSolutionError, ParameterError
from pmdft_core.model import Array
from pmdft_core.observe.notes import note_on_curve
from pmdft_core.observe.results import WallCurve

from ..compute import Solve
from ..plots.description import Refusal
from ..plots.scene import Result, Results
from ..state.kinds import Own
from ..wording import sentence

log = logging.getLogger(__name__)

INTERNAL_FAULT = "This could not be computed, because of a fault in the program. Try slightly different values."
Chooser = Callable[[Array, Any], np.ndarray]
"""From all the points and the curve so far (or None), the indices of those to solve next. No more ends it."""


class TabSolver(NamedTuple):
    """What a tab solves with: the workers for a state at rest, or one worker's continuations for a reel."""

    solve: Solve
    own: Own  # the user's functionals, for the names that are not shipped

    async def attempt(
        self, function: Callable[..., Result], electrolyte: Electrolyte, functional: str, *args: Any, **kwargs: Any
    ) -> Result | Refusal:
        """Return the function's result, or the reason why it has none."""
        try:
            return await self.solve(function, electrolyte, self.own.get(functional, functional), *args, **kwargs)
        except (ParameterError, NoSolutionError) as error:
            return Refusal(sentence(str(error)), functional)
        except RuntimeError as error:
            if functional in self.own:  # its author is at the page, and needs the cause
                return Refusal(sentence(f"It could not be computed: {error}"), functional)
            log.error("%s failed for %r %r: %s", function.__name__, (electrolyte, functional, *args), kwargs, error)
            return Refusal(INTERNAL_FAULT, functional)


@dataclass(eq=False)
class Branch:
    """A curve that grows from its first point, in pieces short enough to abandon, unless it is refused whole."""

    function: Callable
    electrolyte: Electrolyte
    functional: str
    points: Array
    choose: Chooser | None = None  # without one, every point is solved
    options: dict[str, Any] = field(default_factory=dict)  # the function's keywords
    pieces: list[Any] = field(default_factory=list)
    ending: Refusal | None = None
    progress: float = 0.0

    @property
    def work(self) -> tuple:
        """A value that is equal for two branches that will give the same curve."""
        return type(self), self.function, self.electrolyte, self.functional, self.points.tolist(), self.options

    async def grow(self, solver: TabSolver) -> None:
        if not self.choose:
            await self._walk(solver, self.points, until=1.0)
        while self.choose and not self.ending:
            wanted = self.choose(self.points, joined(self.pieces) if self.pieces else None)
            if not len(wanted):
                break
            await self._walk(solver, self.points[wanted], until=(1 + self.progress) / 2)
        self.progress = 1.0

    async def _walk(self, solver: TabSolver, points: Array, until: float) -> None:
        """Solve these points, and raise `progress` to `until`. Each piece starts cold, so none is made short."""
        length = 26 if len({ion.diameter for ion in self.electrolyte.ions}) <= 2 else 10
        # Neighbouring pieces share a point, so that nothing can hide between them.
        starts, before = range(0, max(len(points) - 1, 1), length), self.progress
        for done, start in enumerate(starts, 1):
            call = self.function, self.electrolyte, self.functional, tuple(points[start:][: length + 1].tolist())
            piece = await solver.attempt(*call, background=True, **self.options)
            if isinstance(piece, Refusal):
                self.ending = piece
                return
            self.pieces.append(piece)
            self.progress = until - (until - before) * (1 - done / len(starts))


def joined(pieces: Sequence[Any], kind: Any = None, **known: object) -> Any:
    """Return the pieces as one curve of this `kind`, in ascending order and with the `known` fields."""
    kind = kind or type(pieces[0])
    values: dict[str, Any] = {}
    for each in fields(kind):
        found = [value for piece in pieces if (value := getattr(piece, each.name)) is not None]
        declared, _ = get_args(each.type)
        if declared in (tuple[float, ...], tuple[str, ...]):
            values[each.name] = tuple(sorted({value for some in found for value in some}))
        else:
            values[each.name] = np.concatenate([[], *found]) if declared == Array else next(iter(found), None)
    columns = {name: value for name, value in values.items() if isinstance(value, np.ndarray)}
    _, order = np.unique(next(iter(columns.values())), return_index=True)
    curve = kind(**values | {name: column[order] for name, column in columns.items()} | known)
    if not isinstance(curve, WallCurve):
        return curve
    # Two pieces find one jump a little apart, with no point between.
    jumps = tuple(dict(zip(curve.points.searchsorted(curve.jumps).tolist(), curve.jumps, strict=True)).values())
    cause = [reason.partition(". ")[0] for reason in curve.reasons[:1]]  # or they would crowd out the plots
    note = note_on_curve(curve.points, curve.UNIT, curve.missing, cause, jumps)
    return kind(**vars(curve) | {"jumps": jumps, "note": note})


def grown(kind: Any, branches: Sequence[Branch], span: tuple[float, float]) -> Results:
    """Return each functional's pieces so far as one curve of this kind. `span` is the x range of the whole curves."""
    curves: Results = Results()
    curves.span = span
    for functional in dict.fromkeys(branch.functional for branch in branches):
        own = [branch for branch in branches if branch.functional == functional]
        pieces = [piece for branch in own for piece in branch.pieces]
        curves[functional] = joined(pieces, kind, electrolyte=own[0].electrolyte, functional=functional)
        if ending := next((branch.ending for branch in own if branch.ending), None):
            curves.refusals[functional] = ending
        elif note := curves[functional].note:
            curves.refusals[functional] = Refusal(re.sub(r"-(?=\d)(?<!e-)", "−", note), functional)
    return curves
