"""The work per area of bringing two plates together: the integral of their pressure from the gap outwards.

It is a difference of free energies, so it needs no gaps but those that were asked for. With the σψ of held charges
added to the grand potential, W = Ω + Σσψ and dW = −Π dL.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...geometry import Wall
from ...model.errors import NoSolutionError
from ...solve.newton import Drive
from ...solve.solver import Solver
from ...solve.thermodynamics import wall_force
from .fields import Mirror, Walls
from .slit import single_walls

_APART = 1e-5  # what is left of a tail


class Station(NamedTuple):
    pressure: float
    energy: float  # W
    is_apart: bool

    @classmethod
    def of(cls, walls: Walls, drive: Drive) -> "Station":
        energy = walls.totals[0] + (walls.potentials @ walls.charges if drive.by_charge.any() else 0.0)
        return cls(0.0 if walls.right else wall_force(walls.left)[0], float(energy), bool(walls.right))


def work_of_approach(solver: Solver, drive: Drive, stations: Sequence[Station]) -> Array:
    """In kT/nm², at each station. NaN if the plates have no solution far apart."""
    try:
        far = 0.0 if all(station.is_apart for station in stations) else _energy_apart(solver, drive)
    except NoSolutionError:
        far = math.nan
    return np.array([0.0 if station.is_apart else station.energy - far for station in stations])


def _energy_apart(solver: Solver, drive: Drive) -> float:
    if solver.fluid.charged:
        gap = 2 * solver.scales(Wall(), drive).distance_to(_APART)
        return Station.of(single_walls(solver, gap, drive), drive).energy
    if drive.by_charge.any() and drive.target.any():  # nothing screens the plates, so their pull never ends
        return math.inf
    twin = Mirror(list(range(len(solver.fluid.density))), 1.0)
    return Station.of(Walls(solver.solve(Wall(), Drive.potentials(0.0)), twin), drive).energy
