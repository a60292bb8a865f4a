"""Whether a layer collapses on the way from the uncharged surface. Its first jump decides all that lies beyond."""

import numpy as np

from .. import tuning
from ..model import FixedCharge, FixedPotential, NoSolutionError, Surfaces
from .budget import Budget
from .charging import charged, collapse, out_of_room
from .profile import Profile
from .refinement import converge
from .rivals import rivals, settled
from .thermodynamics import free_energy


def before_any_jump(blank: Profile, budget: Budget) -> Profile | None:
    """The solution that grows out of the uncharged one, if that is still the lowest.

    None after a jump to a layer that is still fluid. A jump to a frozen one is a collapse, and is refused.
    """
    if not (uncharged := _uncharged(blank, budget)):
        raise collapse(blank.layout.problem, uncharged=True)
    last, reached = charged(uncharged, blank.surfaces, budget.share(tuning.WARY_SHARE), wary=True)
    if reached == 1:
        energy = free_energy(last)
        after_jump = [each for each in rivals(last, blank, budget.journal) if free_energy(each) < energy]
        if not after_jump:
            return last
    elif refusal := out_of_room(last, blank.surfaces):
        raise refusal
    else:
        after_jump = _past_the_end(uncharged, last, blank, budget)
    if not after_jump or any(map(_frozen, after_jump)):
        raise collapse(blank.layout.problem)
    return None


def _frozen(profile: Profile) -> bool:
    """Whether it is packed beyond freezing somewhere, and by more than a dense salt's ordinary layers are."""
    fluid = profile.equations.fluid
    bulk = np.pi / 6 * fluid.density @ fluid.diameter**3
    return bool(1 - profile.state.headroom.min() > max(tuning.FREEZING, bulk + tuning.LAYERING))


def _uncharged(blank: Profile, budget: Budget) -> Profile | None:
    """The fluid solution without any charge on the surfaces, if there is one."""
    nothing = FixedCharge() if blank.layout.geometry.conducting else FixedPotential()
    start = blank.under(Surfaces.of(*[nothing] * len(blank.surfaces)))
    if found := converge(start, budget):
        return found
    found = _unless_it_spreads(start, budget)  # in a soft bulk, the uniform start may itself be unstable
    return found if found and not _frozen(found) else None


def _unless_it_spreads(start: Profile, budget: Budget) -> Profile | None:
    """The minimum downhill from a start, or None if a new phase grows until the work is spent."""
    try:
        return settled(start, budget.share(tuning.FALL_SHARE))
    except NoSolutionError:
        return None


def _past_the_end(uncharged: Profile, last: Profile, blank: Profile, budget: Budget) -> list[Profile]:
    """The solution that the last one falls into at a slightly higher potential, and any that are lower still."""
    way, (share, least) = last.state.potentials - uncharged.state.potentials, tuning.PAST_THE_END
    potentials = last.state.potentials + way * max(share, least / (np.abs(way).max() + 1e-12))
    further = Surfaces.of(*map(FixedPotential, potentials))
    fallen = _unless_it_spreads(last.under(further), budget)
    if not fallen or _frozen(fallen):
        return []
    return [fallen, *rivals(fallen, blank.under(further), budget.journal)]
