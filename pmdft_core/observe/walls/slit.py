"""Solves between two plates: as one system, or as two single walls where the gap is wide enough."""

from ...geometry import Slit, Wall
from ...solve.newton import Drive
from ...solve.profile import Profile
from ...solve.solver import Solver
from .fields import Mirror, Walls

_APART = 3e-5  # of ln(ρ/ρ_bulk) at mid-gap; adding two walls' profiles errs by its square
_OVERLAP = 3e-4  # here the force, which goes with the square, passes the error of the contact theorem


def solve_slit(solver: Solver, gap: float, drive: Drive) -> Walls:
    if solver.fluid.charged and gap / 2 > solver.scales(Wall(), drive).distance_to(10 * _APART):
        walls = single_walls(solver, gap, drive)
        if max(profile.amplitude(gap / 2) for profile in walls.profiles) < _APART:
            return walls
    return Walls(solver.solve(Slit(gap), drive), None, gap, drive.elastance)


def overlapping(solver: Solver, walls: Walls) -> bool:
    if walls.right:
        return False
    if not solver.fluid.charged and walls.charges.any():  # nothing screens the plates from each other
        return True
    reach = solver.terms.reach
    around = max(solver.decay_length, 2 * reach)
    return walls.gap < 8 * reach or walls.left.amplitude(walls.gap / 2 - around, walls.gap / 2 + around) > _OVERLAP


def single_walls(solver: Solver, gap: float, drive: Drive) -> Walls:
    def alone(held: Drive) -> Profile:
        return solver.solve(Wall(), held.behind(drive.elastance))

    if drive.by_potential[0, 1]:
        drive = _floating_potentials(solver, gap, drive)
    by_potential, by_charge, (first, second) = drive.by_potential, drive.by_charge, drive.target
    left = alone(Drive.charges(first) if by_charge[0, 0] else Drive.potentials(first))
    if by_charge[1, 1]:
        right = _mirror(solver, first, second) or alone(Drive.charges(second))
    else:
        own = Walls(left, elastance=drive.elastance).potentials[0] if by_charge[0, 0] else first
        other = second - by_potential[1, 0] * own
        right = _mirror(solver, own, other) or alone(Drive.potentials(other))
    return Walls(left, right, gap, drive.elastance)


def _mirror(solver: Solver, own: float, other: float) -> Mirror | None:
    """The right wall, if symmetry gives it."""
    if other == own:
        return Mirror(list(range(len(solver.fluid.density))), 1.0)
    partners = solver.fluid.charge_partners()
    return Mirror(partners, -1.0) if partners and other == -own else None


def _floating_potentials(solver: Solver, gap: float, drive: Drive) -> Drive:
    """Those of the narrowest cell whose double layers are apart."""
    narrow = 2 * solver.scales(Wall(), drive).distance_to(_APART / 10)
    while True:
        narrow = min(narrow, gap)
        cell = solver.solve(Slit(narrow), drive)
        if narrow == gap or cell.amplitude(narrow / 2 - solver.decay_length, narrow / 2 + solver.decay_length) < _APART:
            return Drive.potentials(*Walls(cell, elastance=drive.elastance).potentials).behind(drive.elastance)
        narrow *= 2
