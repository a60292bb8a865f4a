"""The search for a solution of lower free energy than the one that was found first.

Newton's method finds the minimum that is nearest to its start. So other starts are tried: no ions at all, and dense
layers of each kind. They depend on the state alone, so that the answer does not depend on what was solved before.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..bulk.binodal import inside_binodal
from ..discretise.equations import Iterate
from ..functionals.hard_spheres import N3
from ..geometry import Geometry
from ..model.errors import NoSolutionError
from .budget import Budget
from .newton import Drive, descend
from .profile import Profile
from .refinement import converge
from .thermodynamics import adsorption, free_energy

Layers = Sequence[Sequence[int]]  # the species in each, from the surface on

_PACKING, _PACKING_ALONE = 0.65, 0.85  # the highest local one of a start, and of a single layer that fills a pore
_WIDTH = 0.2  # of its layers, in diameters
_SPACINGS = 0.85, 1.3  # between which a stack can span a slit, in diameters
_MOST_LAYERS = 8  # of a stack that spans a slit or a pore
_EMPTIED = 4.0  # the fall in ln ρ of whatever else is there
_HARDLY_FILLED, _FILLED = 0.01, 0.2  # the highest local packing of the first solution
_FIRMLY, _TIE = 1e6, 1e-6  # the potential that a given charge counts as, per e/nm², and one that counts as none
_ALIKE = 0.02  # the relative difference up to which two sketches are one solution
_PER_POTENTIAL = 0.005  # the amount per nm² that counts as much as kT/e
_UNEVEN = 1e-3  # a relative asymmetry that is no numerical error
_SKETCHY = 0.003  # the relative error of a sketch's free energy
_OTHER_PHASE = 2.0  # a ratio of densities
_SHARE = 0.1  # of the work allowed for a solve, for each start


class _Start(NamedTuple):
    left: Layers
    right: Layers  # at a second plate, if there is one
    spacing: float = 1.0  # in diameters


def rivals(first: Profile | None, blank: Profile, drive: Drive) -> list[Profile]:
    """Sketches of the other stable solutions that may be lower than the first."""
    found: list[tuple[float, Profile]] = []
    known, energies = ([amounts(first)], [free_energy(first, drive)]) if first else ([], [])
    for sides in _starts(blank, first, drive):
        try:
            rival = _rival(blank, sides, drive, known, min(energies, default=np.inf))
        except NoSolutionError:  # it spreads without end, or packs the MSA's shells beyond full
            continue
        if rival and not is_among(rival, known):
            known.append(amounts(rival))
            energies.append(free_energy(rival, drive))
            found.append((energies[-1], rival))
    least = min(energies, default=0.0)
    return [rival for energy, rival in found if energy < least + _SKETCHY * (1 + abs(least))]


def _rival(blank: Profile, sides: _Start, drive: Drive, known: Sequence[Array], least: float) -> Profile | None:
    """An open layer may grow for ever, so only an enclosed one that looks like the lowest gets all the work it asks."""
    budget, start = Budget(blank.layout.resolution.work), _layered(blank, *sides)
    share = budget.share(_SHARE)
    lowered = start and descend(
        blank.jacobian, start, drive, share, lambda at: is_among(replace(blank, state=at), known)
    )
    if not lowered:
        return None
    profile = replace(blank, state=lowered)
    promising = blank.layout.closed and np.isfinite(least) and free_energy(profile, drive) < least
    return _in_own_phase(converge(profile, drive, budget if promising else share, tangent=False))


def settled(start: Profile, drive: Drive, budget: Budget) -> Profile | None:
    """The minimum that lies downhill from a start, unless the salt changes its phase on the way."""
    state = descend(start.jacobian, start.state, drive, budget)
    return _in_own_phase(
        converge(replace(start, state=state or start.state, linear=None), drive, budget, tangent=False)
    )


def _in_own_phase(profile: Profile | None) -> Profile | None:
    return profile if profile and not changed_phase(profile) else None


def amounts(profile: Profile) -> Array:
    return amounts_of(profile.state.charges, profile.state.potentials, adsorption(profile))


def amounts_of(charges: Array, potentials: Array, adsorbed: Array) -> Array:
    """What tells one solution from another, per nm². The potentials matter where the charges are given."""
    return np.concatenate([charges, adsorbed, _PER_POTENTIAL * potentials])


def is_among(profile: Profile, known: Sequence[Array]) -> bool:
    own = amounts(profile)
    return any(np.abs(own - other).max() <= _ALIKE * np.abs(other).max() for other in known)


def changed_phase(profile: Profile) -> bool:
    """Whether a metastable salt has condensed or boiled all through a slit, which then tells nothing of its layers."""
    terms, middle = profile.layout.terms, np.array([profile.layout.end])
    if not profile.layout.closed or profile.layout.all_layer:
        return False
    ions = terms.fluid.density * np.abs(terms.fluid.valency)
    ratio = np.average(np.exp(profile.log_densities(middle)[:, 0]), weights=ions)
    return not 1 / _OTHER_PHASE < ratio < _OTHER_PHASE and inside_binodal(terms)


def is_lopsided(profile: Profile, drive: Drive) -> bool:
    """Whether it lacks a symmetry of its problem. Its mirror image is then as low, and only chance would choose."""
    if not (profile.layout.closed and profile.layout.terms.may_jump):
        return False
    given, free, reverse = drive.target, profile.state.charges, slice(None, None, -1)
    partners = profile.equations.fluid.charge_partners()
    symmetries = [(1, reverse), *[(-1, reverse), (-1, slice(None))] * bool(partners)]
    if len(given) == 2 and drive.by_potential[1, 0]:  # one plate's charge, with the other at the opposite potential
        given, symmetries = np.array([1, -1]), symmetries[1:]
    elif drive.by_charge[0, 0]:
        free = _PER_POTENTIAL * profile.state.potentials
    return any(
        np.array_equal(given, sign * given[order])
        and np.abs(free - sign * free[order]).max() > _UNEVEN * (np.abs(free).max() + 0.1)
        for sign, order in symmetries
    )


def _starts(blank: Profile, first: Profile | None, drive: Drive) -> Iterator[_Start]:
    layout, terms, fluid = blank.layout, blank.layout.terms, blank.equations.fluid
    solvent = np.pi / 6 * (fluid.density * fluid.diameter**3)[fluid.valency == 0].sum()
    packing = 1 - first.state.headroom.min() if first else 1.0
    charge, fills = fluid.valency * fluid.density, layout.all_layer and terms.may_fold
    cation, anion = int(charge.argmax()), int(charge.argmin())
    left, right = np.zeros(2)
    if first:
        left, right = np.resize(_FIRMLY * first.state.charges if drive.by_charge[0, 0] else first.state.potentials, 2)
    # In a symmetric salt, a layer of co-ions is always above the same layer of counter-ions.
    slack = _TIE + (0 * charge if fluid.charge_partners() else fluid.coupling)

    def drawn(ion: int, potential: float) -> bool:
        return bool(fluid.valency[ion] * potential < slack[ion])

    def stack(ion: int, count: int) -> Layers:
        return [[anion if charge[ion] > 0 else cation] if n % 2 else [ion] for n in range(count)]

    def both(one: int, other: int) -> list[_Start]:
        counts = [2] * (terms.may_stack or not fills) + [1] * fills
        return [_Start(stack(one, count), stack(other, count)) for count in counts]

    if terms.may_fold and packing > _HARDLY_FILLED:
        yield _Start([[], []], [[], []])
    if first and packing > _FILLED + 2 * solvent and not terms.may_stack and not layout.geometry.encloses:
        return  # without stacks there is but one dense solution
    for ion in np.flatnonzero(charge).tolist():
        if drawn(ion, (left + right) / 2) if layout.all_layer else drawn(ion, left) and drawn(ion, right):
            yield from both(ion, ion)
    if layout.geometry.far_surface < np.inf:
        pairs = [(cation, anion), (anion, cation)]
        for one, other in [pairs[int(left > right)]] if first else pairs:  # its mirror image is no lower
            if layout.all_layer or (drawn(one, left) and drawn(other, right)):
                yield from both(one, other)
    if fluid.coupling.max() > terms.condenses_beyond / 2:
        yield _Start([[cation, anion]] * 3, [[cation, anion]] * 3)
    if terms.may_stack:
        for ion in filter(lambda ion: drawn(ion, left), (cation, anion)):
            pitch = fluid.diameter[[cation, anion]].mean()
            for count, spacing in _spanning(layout.geometry, fluid.diameter[ion], pitch):
                yield _Start(stack(ion, count), [], spacing)


def _spanning(geometry: Geometry, first: float, pitch: float) -> list[tuple[int, float]]:
    """The count and the spacing of layers that fill a slit or a pore, from the first's diameter and the mean one."""
    steps = (2 * geometry.middle - first) / pitch
    if geometry.encloses:
        return [(count, 1.0) for count in range(3, _MOST_LAYERS // 2 + 1) if count == round(steps / 2) + 1]
    spacings = {count: steps / (count - 1) for count in range(3, _MOST_LAYERS + 1)}
    fitting = [(count, spacing) for count, spacing in spacings.items() if _SPACINGS[0] < spacing < _SPACINGS[1]]
    return sorted(fitting, key=lambda each: abs(each[1] - 1.05))[:2]


def _layered(blank: Profile, left: Layers, right: Layers, spacing: float) -> Iterate | None:
    equations = blank.equations
    fluid, geometry = equations.fluid, equations.geometry
    density, covered = np.zeros((2, len(equations.x)))
    sides = [(left, equations.x - geometry.surface), (right, geometry.far_surface - equations.x)]
    for layers, depth in sides[: len(blank.state.charges)]:
        place = before = 0.0
        for layer in layers:
            diameter = fluid.diameter[list(layer) or slice(None)].max()
            place, before = place + (spacing * (before + diameter) if before else diameter) / 2, diameter
            covered = np.maximum(covered, np.exp(-((2 * np.maximum(depth - place, 0) / diameter) ** 2)))
            for species in layer:
                own = equations.spans[species]
                peak = np.exp(-(((depth[own] - place) / (_WIDTH * diameter)) ** 2))
                density[own] += peak / (abs(fluid.valency[species]) * fluid.diameter[species] ** 3)
    weighted = [each.weigh(each.stack.summed(density)) for each in equations.operators.weighted]
    if packing := max(weighted[0][:, N3].max(), equations.shell_packing(weighted)):
        density *= (_PACKING_ALONE if len(left) == 1 and geometry.encloses else _PACKING) / packing
    enriched = np.divide(density, equations.bulk_density, out=np.zeros_like(density), where=equations.bulk_density > 0)
    return equations.evaluate(np.log(enriched + np.exp(-_EMPTIED * covered)), blank.state.potentials)
