"""Follows one stable solution while the surfaces are charged, in strides that shrink where it gets hard."""

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..functionals.hard_spheres import N3
from ..model.errors import NoSolutionError
from .budget import Budget
from .newton import Drive, Linearisation
from .profile import Profile
from .refinement import converge
from .refusals import collapse, no_room, overlapping_shells
from .rivals import settled
from .stability import is_minimum

_SMALLEST_STRIDE = 0.005  # of the way so far: the first millivolt can be the hardest
_BY_STIFFNESS, _LEAST_PACKING, _MOST_PACKING = 0.3, 0.02, 0.15  # what one wary stride may add to the local packing
_PAST_A_FOLD = 1.2  # times the way to it
_NEARLY_FULL = 0.95  # the packing of the MSA's shells
_MOST_RISE = 3.0  # of ln ρ in one wary stride


def from_grounded(blank: Profile, drive: Drive, budget: Budget) -> Profile:
    """The solution at the drive's target, or the reason why the way there ends."""
    terms, geometry = blank.layout.terms, blank.layout.geometry
    grounded = Drive.potentials(*blank.state.potentials)
    start = converge(blank, grounded, budget, False)
    if not start and geometry.encloses:  # the bulk's density can be far from a narrow pore's
        start = settled(blank, grounded, budget)
    if not start:
        # A liquid about to boil leaves an uncharged surface, but a charged one may hold it.
        if drive.target.any() and (found := settled(blank, drive, budget)):
            return found
        raise collapse(terms, geometry, uncharged=True)
    last, reached = charged(start, drive, budget)
    if reached == 1:
        return last
    refusal = out_of_room(last, drive)
    if terms.may_fold and not refusal:
        # Just past a fold the way down is too flat to follow, so it is taken further on, and the rest walked back.
        origin = drive.value(start.state)
        further = replace(drive, target=origin + max(_PAST_A_FOLD * reached, 1) * (drive.target - origin))
        beyond = settled(last, further, budget)
        if beyond and (found := converge(replace(beyond, linear=None), drive, budget, False)):
            return found
    raise refusal or collapse(terms, geometry)


def out_of_room(last: Profile, drive: Drive) -> NoSolutionError | None:
    """Why a solution could be followed no further, if it has run out of room."""
    geometry = last.layout.geometry
    if last.shell_packing > _NEARLY_FULL:
        return overlapping_shells(last.layout.terms, geometry)
    if last.jammed and (geometry.encloses or not drive.sets_potential):
        return no_room(geometry, drive.sets_potential)
    return None


def charged(profile: Profile, drive: Drive, budget: Budget, wary: bool = False) -> tuple[Profile, float]:
    """The last solution on the way to the drive's target, and the fraction of the way at which it lies.

    A `wary` stride cannot land beyond a jump: it changes the packing little, and about as the tangent predicts.
    """
    origin, reached, stride = drive.value(profile.state), 0.0, 1.0 if wary else 0.3
    outlook = None
    while reached < 1:
        if wary:
            outlook = outlook or _Outlook(profile, drive, drive.target - origin, budget)
            stride = min(stride, outlook.longest)
        fraction = min(reached + stride, 1)
        partly = drive if fraction == 1 else replace(drive, target=origin + fraction * (drive.target - origin))
        found = converge(replace(profile, linear=None), partly, budget, tangent=False)  # its stability tested afresh
        stride = fraction - reached
        if found and (not outlook or outlook.foresaw(found, stride)):
            profile, reached, stride, outlook = found, fraction, stride * (2.5 if wary else 1.3), None
        elif (stride := 0.35 * stride) < _SMALLEST_STRIDE * max(reached, 1e-4 if wary else 0.02):
            break
    return profile, reached


class _Outlook:
    """What the tangent at a solution says of the next stride, per fraction of the whole way."""

    def __init__(self, profile: Profile, drive: Drive, way: Array, budget: Budget) -> None:
        state, linear = profile.state, profile.linear
        if not linear:
            budget.spend(profile.jacobian.partition.work)
            is_minimum(linear := Linearisation(profile.jacobian, state), drive)
        change = linear.step(state, replace(drive, target=drive.value(state) + way))[0]
        hard_spheres = profile.equations.operators.weighted[0]
        self._x, self._packing = hard_spheres.mesh.x, state.weighted[0][:, N3]
        self._slope = hard_spheres.weigh(hard_spheres.stack.summed(state.density * change))[:, N3]
        self._allowed = min(max(_BY_STIFFNESS * linear.stiffness, _LEAST_PACKING), _MOST_PACKING)
        self.longest = 1 / max(np.abs(self._slope).max() / self._allowed, change.max() / _MOST_RISE, 1e-9)

    def foresaw(self, found: Profile, stride: float) -> bool:
        packing = np.interp(self._x, found.equations.meshes.weighted[0].x, found.state.weighted[0][:, N3])
        return bool(np.abs(packing - self._packing - stride * self._slope).max() < 0.7 * self._allowed)
