"""Whether a layer collapses on the way from the uncharged surface. Its first jump decides all that lies beyond."""

import numpy as np

from ..model.errors import NoSolutionError
from .budget import Budget
from .charging import charged, out_of_room
from .newton import Drive
from .profile import Profile
from .refinement import converge
from .refusals import collapse
from .rivals import rivals, settled
from .thermodynamics import free_energy

_FREEZING, _LAYERING = 0.49, 0.15  # packing fractions
_WARY_SHARE, _FALL_SHARE = 0.5, 0.2  # of the work allowed


def before_any_jump(blank: Profile, drive: Drive, budget: Budget) -> Profile | None:
    """The solution that grows out of the uncharged one, if that is still the lowest.

    None after a jump to a layer that is still fluid. A jump to a frozen one is a collapse, and is refused.
    """
    terms, geometry = blank.layout.terms, blank.layout.geometry
    if not (uncharged := _uncharged(blank, budget)):
        raise collapse(terms, geometry, uncharged=True)
    last, reached = charged(uncharged, drive, budget.share(_WARY_SHARE), wary=True)
    if reached == 1:
        energy = free_energy(last, drive)
        after_jump = [each for each in rivals(last, blank, drive) if free_energy(each, drive) < energy]
        if not after_jump:
            return last
    elif refusal := out_of_room(last, drive):
        raise refusal
    else:
        after_jump = _past_the_end(uncharged, last, blank, budget)
    if not after_jump or any(map(_frozen, after_jump)):
        raise collapse(terms, geometry)
    return None


def _frozen(profile: Profile) -> bool:
    """Whether it is packed beyond freezing somewhere, and by more than a dense salt's ordinary layers are."""
    fluid = profile.equations.fluid
    bulk = np.pi / 6 * fluid.density @ fluid.diameter**3
    return bool(1 - profile.state.headroom.min() > max(_FREEZING, bulk + _LAYERING))


def _uncharged(blank: Profile, budget: Budget) -> Profile | None:
    nothing = (Drive.charges if blank.layout.geometry.conducting else Drive.potentials)(*blank.state.potentials)
    if found := converge(blank, nothing, budget, False):
        return found
    found = _unless_it_spreads(blank, nothing, budget)  # in a soft bulk, the uniform start may itself be unstable
    return found if found and not _frozen(found) else None


def _unless_it_spreads(start: Profile, drive: Drive, budget: Budget) -> Profile | None:
    try:
        return settled(start, drive, budget.share(_FALL_SHARE))
    except NoSolutionError:
        return None


def _past_the_end(uncharged: Profile, last: Profile, blank: Profile, budget: Budget) -> list[Profile]:
    """The solution that the last one falls into at a slightly higher potential, and any that are lower still."""
    way = last.state.potentials - uncharged.state.potentials
    further = Drive.potentials(*last.state.potentials + way * max(0.03, 0.1 / (np.abs(way).max() + 1e-12)))
    fallen = _unless_it_spreads(last, further, budget)
    if not fallen or _frozen(fallen):
        return []
    return [fallen, *rivals(fallen, blank, further)]
