"""The work per area of bringing two plates together: the integral of their pressure from the gap outwards.

It is a difference of free energies, so it needs no gaps but those that were asked for. With what the plates'
conditions add to the grand potential, such as the σψ of a held charge, dW = −Π dL.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ... import tuning
from ...geometry import Slit, Wall
from ...model import Array, FixedPotential, NoSolutionError, Surfaces
from ...problem import Problem
from ...solve.solver import Solver
from ...solve.thermodynamics import wall_force
from .fields import Mirror, Walls
from .slit import gap_that_parts, single_walls


class Station(NamedTuple):
    """The plates at one gap."""

    pressure: float  # Π, in kT/nm³
    energy: float  # W, in kT/nm²
    is_apart: bool

    @classmethod
    def of(cls, walls: Walls) -> "Station":
        energy = walls.totals[0] + walls.problem.surfaces.energy(walls.surface_potentials, walls.charges)
        return cls(0.0 if walls.right else wall_force(walls.left)[0], float(energy), bool(walls.right))


def work_of_approach(solver: Solver, problem: Problem, stations: Sequence[Station]) -> Array:
    """W at each station less that far apart, in kT/nm². NaN if the plates have no solution far apart."""
    try:
        far = 0.0 if all(station.is_apart for station in stations) else _energy_apart(solver, problem)
    except NoSolutionError:
        far = math.nan
    return np.array([0.0 if station.is_apart else station.energy - far for station in stations])


def _energy_apart(solver: Solver, problem: Problem) -> float:
    if problem.bulk.fluid.charged:
        wide = Slit(gap_that_parts(solver, problem, tuning.WALLS_FAR_APART))
        return Station.of(single_walls(solver, replace(problem, geometry=wide))).energy
    if problem.surfaces[0].condition.known_charge:  # nothing screens the plates, so their pull never ends
        return math.inf
    wall = solver.solve(Problem(problem.bulk, Wall(), Surfaces.of(FixedPotential())))
    return Station.of(Walls(problem, wall, Mirror.twin(problem.bulk.fluid))).energy
