"""Uncharged hard spheres at a wall, in pmdft and in feos. The exact contact density is the bulk pressure."""

import math

import feos
import numpy as np
from si_units import ANGSTROM, KELVIN, NAV

from pmdft_core import Electrolyte, Ion, solve_electrode
from pmdft_core.model.units import MOLAR

PACKING = 0.3
DENSITY = 6 * PACKING / math.pi  # in d⁻³
CONTACT = DENSITY * (1 + PACKING + PACKING**2 - PACKING**3) / (1 - PACKING) ** 3  # Carnahan–Starling


def pmdft_error() -> float:
    spheres = Electrolyte([Ion(0, 1.0, DENSITY / MOLAR)], 1.0)
    return solve_electrode(spheres, "mf", potential=0.0).contact_density[0] * MOLAR / CONTACT - 1


def feos_error() -> float:
    """With the fastest of its solvers, on the coarsest grid that reaches 1e-5."""
    cells_per_diameter, width, solver = 256, 12, feos.DFTSolver().anderson_mixing(log=True, tol=1e-7)
    functional = feos.HelmholtzEnergyFunctional.fmt(np.array([1.0]), feos.FMTVersion.WhiteBear)
    bulk = feos.State(functional, 300 * KELVIN, density=DENSITY / ANGSTROM**3 / NAV)
    # feos solves half the slit, and adds two diameters inside the wall.
    cells = round(cells_per_diameter * (width / 2 + 2))
    pore = feos.Pore1D(feos.Geometry.Cartesian, width * ANGSTROM, feos.ExternalPotential.HardWall(0.0), cells)
    profile = pore.initialize(bulk).solve(solver)
    distance, density = width / 2 - 0.5 - profile.z / ANGSTROM, profile.density[0] * ANGSTROM**3 * NAV
    nearest = np.flatnonzero(distance > 0)[-3:]
    return math.exp(np.polyfit(distance[nearest], np.log(density[nearest]), 2)[-1]) / CONTACT - 1
