"""Follows one stable solution while the surfaces are charged, in strides that shrink where it gets hard."""

import numpy as np

from .. import tuning
from ..functionals.hard_spheres import N3
from ..model import Array, CollapseError, FixedPotential, NoRoomError, NoSolutionError, OverlappingShellsError, Surfaces
from ..problem import Problem
from .budget import Budget
from .newton import Linearisation
from .profile import Profile
from .refinement import converge, jammed_pore
from .rivals import settled
from .stability import is_minimum


def collapse(problem: Problem, uncharged: bool = False) -> CollapseError:
    return CollapseError(problem.bulk.name, problem.geometry.place, problem.geometry.conducting, uncharged)


def from_grounded(blank: Profile, budget: Budget) -> Profile:
    """The solution that is reached by charging from 0 V. Raises the reason if the way there ends."""
    problem, surfaces = blank.layout.problem, blank.surfaces
    grounded = blank.under(Surfaces.of(*[FixedPotential()] * len(surfaces)))
    start = converge(grounded, budget)
    if not start and problem.geometry.encloses:  # the bulk's density can be far from a narrow pore's
        start = settled(grounded, budget)
    if not start:
        # A liquid about to boil leaves an uncharged surface, but a charged one may hold it.
        if surfaces.targets.any() and (found := settled(blank, budget)):
            return found
        raise collapse(problem, uncharged=True)
    last, reached = charged(start, surfaces, budget)
    if reached == 1:
        return last
    refusal = out_of_room(last, surfaces)
    if blank.layout.jumps.may_fold and not refusal:
        # Just past a fold the way down is too flat to follow, so it is taken further on, and the rest walked back.
        origin = surfaces.values(start.state.potentials, start.state.charges)
        further = surfaces.aimed_at(origin + max(tuning.PAST_A_FOLD * reached, 1) * (surfaces.targets - origin))
        beyond = settled(last.under(further), budget)
        if beyond and (found := converge(beyond.under(surfaces), budget)):
            return found
    raise refusal or collapse(problem)


def out_of_room(last: Profile, surfaces: Surfaces) -> NoSolutionError | None:
    """The refusal for a solution that could not be followed to these surfaces, if it has run out of room."""
    geometry = last.layout.geometry
    if last.shell_packing > tuning.SHELLS_NEARLY_FULL:
        return OverlappingShellsError(last.layout.terms.name, geometry.place)
    if last.jammed and geometry.encloses:
        return jammed_pore(surfaces)
    return NoRoomError(in_pore=False) if last.jammed and surfaces.fix_charges else None


def charged(profile: Profile, surfaces: Surfaces, budget: Budget, wary: bool = False) -> tuple[Profile, float]:
    """The last solution on the way to these surfaces' targets, and the fraction of the way at which it lies.

    A `wary` stride cannot land beyond a jump: it changes the packing little, and about as the tangent predicts.
    """
    origin = surfaces.values(profile.state.potentials, profile.state.charges)
    way, reached, stride = surfaces.targets - origin, 0.0, 1.0 if wary else tuning.FIRST_STRIDE
    outlook, growth = None, tuning.WARY_STRIDE_GROWTH if wary else tuning.STRIDE_GROWTH
    while reached < 1:
        if wary:
            outlook = outlook or _Outlook(profile, surfaces, way, budget)
            stride = min(stride, outlook.longest)
        fraction = min(reached + stride, 1)
        partly = surfaces if fraction == 1 else surfaces.aimed_at(origin + fraction * way)
        found, stride = converge(profile.under(partly), budget), fraction - reached
        if found and (not outlook or outlook.foresaw(found, stride)):
            profile, reached, stride, outlook = found, fraction, stride * growth, None
        elif (stride := tuning.STRIDE_CUT * stride) < tuning.SMALLEST_STRIDE * max(reached, 1e-4 if wary else 0.02):
            break
    return profile, reached


class _Outlook:
    """What the tangent at a solution says of the next stride, per fraction of the whole way."""

    def __init__(self, profile: Profile, surfaces: Surfaces, way: Array, budget: Budget) -> None:
        state, linear = profile.state, profile.linear
        if not linear:
            budget.spend(profile.jacobian.partition.work)
            is_minimum(linear := Linearisation(profile.jacobian, state), surfaces)
        change = linear.step(state, surfaces.aimed_at(surfaces.values(state.potentials, state.charges) + way))[0]
        hard_spheres, (least, most) = profile.equations.operators.weighted[0], tuning.WARY_PACKING
        self._x, self._packing = hard_spheres.mesh.x, state.weighted[0][:, N3]
        self._slope = hard_spheres.weigh(hard_spheres.stack.summed(state.density * change))[:, N3]
        self._allowed = min(max(tuning.WARY_PACKING_PER_STIFFNESS * linear.stiffness, least), most)
        self.longest = 1 / max(np.abs(self._slope).max() / self._allowed, change.max() / tuning.WARY_RISE, 1e-9)

    def foresaw(self, found: Profile, stride: float) -> bool:
        """Whether the packing after this stride is about what the tangent predicted."""
        packing = np.interp(self._x, found.equations.meshes.weighted[0].x, found.state.weighted[0][:, N3])
        return bool(np.abs(packing - self._packing - stride * self._slope).max() < 0.7 * self._allowed)
