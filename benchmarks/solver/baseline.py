"""The usual method, for comparison: a uniform grid, FFT convolutions and Anderson mixing. Symmetric 1:1 salts only.

It shares the functional with pmdft, is second-order accurate, and like pmdft uses the mirror symmetry of the two ions.
"""

import numpy as np
from scipy import fft

from pmdft_core import Electrolyte
from pmdft_core.functionals import build_terms
from pmdft_core.functionals.terms import Weight
from pmdft_core.model.units import CHARGE_PER_NM2, thermal_voltage

GAP = 12.0


def surface_charge(salt: Electrolyte, voltage: float, cells_per_radius: int, mixing: float, history: int) -> float:
    """In C/m², with the δ functional; NaN if it does not converge."""
    functional = build_terms(salt, "delta")
    fluid, (spheres,), (core,) = functional.fluid, functional.weighted, functional.pairs
    bulk, length, step = fluid.density[0], fluid.bjerrum_length, fluid.radii[0] / cells_per_radius
    count = round(GAP / step)
    size, inside = fft.next_fast_len(count, real=True), slice(cells_per_radius, count - cells_per_radius)
    z = (np.arange(count)[inside] + 0.5) * step
    weights, correction = _spectrum(spheres.weights[0], step, size), _spectrum(core.weights[0][0], step, size)[0]
    mix, potential = spheres.channels[0].mixing, voltage / 2 / thermal_voltage(salt.temperature)
    bulk_potential = spheres.energy_density(spheres.uniform(fluid.density))[1][0] @ mix @ spheres.weights[0].integrals

    def residual(u):
        density = np.zeros((2, size))
        cations = bulk * np.exp(np.minimum(u, 30))
        charge = cations - cations[::-1]
        density[0, inside], density[1, inside] = cations + cations[::-1], charge
        number, signed = fft.rfft(density)
        n = fft.irfft(weights * number, size)[:, :count].T @ mix.T
        if spheres.headroom(n).min() <= 0:
            return None, 0.0
        gradient = fft.rfft((spheres.energy_density(n)[1] @ mix).T, size)
        excess = fft.irfft((weights.conj() * gradient).sum(axis=0) + length * correction * signed, size)[inside]
        sigma = potential / (2 * np.pi * length * GAP) - step * charge @ (1 - z / GAP)
        enclosed = z * (sigma + step * np.cumsum(charge)) - step * np.cumsum(charge * z) + charge * step**2 / 8
        return bulk_potential - excess - potential + 4 * np.pi * length * enclosed - u, sigma

    u = np.zeros(len(z))
    error, sigma = residual(u)
    moves, changes, products = np.zeros((history, len(z))), np.zeros((history, len(z))), np.zeros((history, history))
    for iteration in range(6000):
        if np.abs(error).max() < 1e-4:
            return sigma * CHARGE_PER_NM2
        known = min(iteration, history)
        gram = products[:known, :known] * (1 + 1e-12 * np.eye(known))
        shares = np.linalg.solve(gram, changes[:known] @ error)
        move = mixing * (error - shares @ changes[:known]) - shares @ moves[:known]
        move /= max(1, np.abs(move).max())
        while (found := residual(u + move))[0] is None:
            move /= 2
        slot = iteration % history
        moves[slot], changes[slot] = move, found[0] - error
        products[slot] = products[:, slot] = changes @ changes[slot]
        u, (error, sigma) = u + move, found
    return np.nan


def _spectrum(weight: Weight, step: float, size: int) -> np.ndarray:
    """Of the weight integrated exactly over each cell."""
    nodes, shares = np.polynomial.legendre.leggauss(3)
    reach = round(weight.reach / step)
    halves = np.arange(-2 * reach, 2 * reach)
    integrals = weight.kernels((halves[:, None] + (1 + nodes) / 2) * step / 2, 0.0) @ shares * step / 4
    cells = np.zeros((len(integrals), size))
    np.add.at(cells, (slice(None), (halves + 1) // 2), integrals)
    return fft.rfft(cells)
