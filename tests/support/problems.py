"""Profiles straight from the solver, in its own units."""

from pmdft_core.functionals import build_terms
from pmdft_core.model.surface import FixedPotential, Surfaces
from pmdft_core.problem import Problem
from pmdft_core.solve.solver import Solver


def profile_at(electrolyte, functional, geometry, *potentials, start=None):
    surfaces = Surfaces.of(*map(FixedPotential, potentials))
    return Solver(start).solve(Problem(build_terms(electrolyte, functional), geometry, surfaces))
