"""A solution beside the pure solvent that a membrane would keep in equilibrium with it (McMillan and Mayer).

A trace of salt changes a dense solvent's pressure in its twelfth digit. So the two fluids are never subtracted: each
difference is the integral of the hard spheres' second derivative along the straight line between them.
"""

from dataclasses import replace

import numpy as np

from ..functionals.terms import Terms
from ..model import Array, NoSolutionError

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)
_ALONG, _SHARES = (1 + _NODES) / 2, _WEIGHTS / 2
_LAST_STEP = 1e-8  # relative; the error that it leaves is its square
_MOST_STEPS = 200


def above_pure_solvent(terms: Terms, is_solvent: np.ndarray) -> tuple[float, Array]:
    """The osmotic pressure, and how far each excess chemical potential lies above its value in the pure solvent.

    Without a solvent, the other side of the membrane is empty.
    """
    density = terms.fluid.density
    count = int(terms.has_ion_size)
    spheres = replace(terms, weighted=terms.weighted[:count], pairs=())
    others = replace(terms, weighted=terms.weighted[count:])
    added = _added(spheres, others, is_solvent & (density > 0))
    line = density - np.outer(_ALONG, added)
    slopes = _second_derivative(spheres, line) @ added
    pressure, potentials = _above(others, density - added)
    return float(added.sum() + _SHARES @ (line * slopes).sum(axis=1) + pressure), _SHARES @ slopes + potentials


def _above(others: Terms, pure: Array) -> tuple[float, Array]:
    """The other terms' pressure and chemical potentials, less those at these densities. A user's may act there too."""
    both = np.array([others.fluid.density, pure])
    energies, potentials = others.uniform_excess(both)
    pressures = (both * potentials).sum(axis=1) - energies
    return pressures[0] - pressures[1], potentials[0] - potentials[1]


def _added(spheres: Terms, others: Terms, is_solvent: np.ndarray) -> Array:
    """The solution's densities less the pure solvent's, by Newton's method on the logarithm of their ratio."""
    density, volumes = spheres.fluid.density, np.pi / 6 * spheres.fluid.diameter**3

    def compared(logs: Array) -> tuple[Array, Array]:
        """The difference of the densities, and the mismatch of the solvent's chemical potentials that it leaves."""
        added = density.copy()
        with np.errstate(over="ignore"):
            added[is_solvent] *= -np.expm1(logs)
            if spheres.weighted and volumes @ (density - added) >= 1:
                return added, np.full(len(logs), np.inf)
        rise = _SHARES @ (_second_derivative(spheres, density - np.outer(_ALONG, added)) @ added)
        return added, (rise + _above(others, density - added)[1])[is_solvent] - logs

    logs = np.zeros(np.count_nonzero(is_solvent))
    added, mismatch = compared(logs)
    for _ in range(_MOST_STEPS):
        pure = density - added
        slope = np.eye(len(pure)) + sum(_second_derivative(each, pure[None])[0] for each in (spheres, others)) * pure
        step = np.linalg.solve(slope[np.ix_(is_solvent, is_solvent)], mismatch)
        if np.linalg.norm(step) <= _LAST_STEP * (np.linalg.norm(logs) + _LAST_STEP):
            return compared(logs + step)[0]
        while np.linalg.norm((trial := compared(logs + step))[1]) > np.linalg.norm(mismatch):
            step /= 2
        logs, (added, mismatch) = logs + step, trial
    raise NoSolutionError("No pure solvent was found that is in equilibrium with this solution.")


def _second_derivative(spheres: Terms, densities: Array) -> Array:
    """∂μ_i/∂ρ_j as [fluid, i, j], from densities[fluid, species]."""
    count = densities.shape[1]
    total = np.zeros((len(densities), count, count))
    for term in spheres.weighted:
        by_species = np.concatenate([term.uniform(alone) for alone in np.eye(count)])
        _, _, hessian = term.energy_density(densities @ by_species)
        total += by_species @ hessian() @ by_species.T
    return total
