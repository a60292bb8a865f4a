"""The work per area of bringing two plates together: the integral of their pressure from the gap outwards.

It is a difference of free energies, so it needs no gaps but those that were asked for. With each held charge's σψ
added to the grand potential, W = Ω + Σσψ and dW = −Π dL + Σψ dσ.
"""

import math
from typing import NamedTuple

import numpy as np

from ..errors import NoSolutionError
from ..functionals.terms import Functional
from ..numerics.geometry import Wall
from ..numerics.newton import Drive
from ..numerics.path import Path
from ..numerics.solver import Solver
from ..results import Array
from .fields import Mirror, Walls
from .slit import single_walls, solve_slit

_TOLERANCE = 1e-5  # of a step's share of the right plate's ∫ψ dσ, relative to its σψ
_LONGEST_STEP, _SHORTEST_STEP = 1.2, 1.001  # as ratios of gaps


class _Station(NamedTuple):
    gap: float
    energy: float
    right_potential: float
    right_charge: float
    is_apart: bool


class Approach:
    def __init__(self, functional: Functional, drive: Drive) -> None:
        self._drive, self._path = drive, Path()
        self._solver = Solver(functional, tails=False, path=self._path)
        self._stations: list[_Station] = []

    def add(self, walls: Walls) -> None:
        self._stations.append(self._station(walls))

    def work(self) -> Array:
        """In kT/nm², at each gap. NaN where the way out passes through a state without a solution."""
        apart = [station.is_apart for station in self._stations]
        if all(apart):
            return np.zeros(len(apart))
        try:
            far = self._far()
        except NoSolutionError:
            return np.full(len(self._stations), np.nan)
        work = np.array([station.energy for station in self._stations]) - far.energy
        one_charge_held = self._drive.by_charge.any() and self._drive.by_potential.any()
        if one_charge_held and self._solver.fluid.charge_partners() is None:  # the right plate's then follows the gap
            work -= self._charging_work(far)
        return np.where(apart, 0.0, work)

    def _station(self, walls: Walls) -> _Station:
        potentials, charges = walls.potentials, walls.charges
        energy = walls.totals()[0] + (potentials @ charges if self._drive.by_charge.any() else 0.0)
        return _Station(walls.gap, float(energy), float(potentials[1]), float(charges[1]), bool(walls.right))

    def _far(self) -> _Station:
        solver, drive = self._solver, self._drive
        if solver.fluid.charged:
            gap = 2 * solver.scales(Wall(), drive).distance_to(_TOLERANCE)
            return self._station(single_walls(solver, gap, drive))
        if drive.by_charge.any() and drive.target.any():  # nothing screens the plates, so their pull never ends
            return _Station(math.inf, math.inf, 0.0, 0.0, True)
        twin = Mirror(list(range(len(solver.fluid.density))), 1.0)
        return self._station(Walls(solver.solve(Wall(), Drive.potentials(0.0)), twin))

    def _charging_work(self, far: _Station) -> Array:
        """∫ψ dσ of the right plate, from afar to each gap."""
        totals, last, total = np.full(len(self._stations), np.nan), far, 0.0
        for index in np.argsort([-station.gap for station in self._stations]):
            try:
                total += self._between(last, self._stations[index])
            except NoSolutionError:
                break
            totals[index], last = total, self._stations[index]
        return totals

    def _between(self, wide: _Station, narrow: _Station) -> float:
        whole = _trapezoid(wide, narrow)
        if wide.gap < _SHORTEST_STEP * narrow.gap or wide.right_charge == narrow.right_charge:
            return whole
        self._path.next_state()
        middle = self._station(solve_slit(self._solver, math.sqrt(wide.gap * narrow.gap), self._drive))
        halves = _trapezoid(wide, middle) + _trapezoid(middle, narrow)
        allowed = _TOLERANCE * abs(narrow.right_potential * narrow.right_charge)
        if wide.gap < _LONGEST_STEP * narrow.gap and abs(halves - whole) <= allowed:
            return halves + (halves - whole) / 3
        return self._between(wide, middle) + self._between(middle, narrow)


def _trapezoid(start: _Station, end: _Station) -> float:
    return (start.right_potential + end.right_potential) / 2 * (end.right_charge - start.right_charge)
