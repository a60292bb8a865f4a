"""Made-up curves like mercury's in NaF, with zero charge at −0.47 V: a broad cathodic minimum, a hump, a steep rise."""

import numpy as np

from pmdft_core import Electrolyte

ZERO = -0.47


def water(concentration):
    return Electrolyte.salt(concentration, permittivity=78.4, temperature=298.15)


def mercury(concentration, low=-1.4, high=-0.05, points=136, noise=0.0, floor=0.16):
    """Potentials and F/m². The inner layer depends on the charge, and the diffuse one is Gouy and Chapman's."""
    charge = np.linspace(-0.3, 0.2, 2001)
    hump, rise = (0.3 - floor) * np.exp(-(((charge - 0.03) / 0.06) ** 2)), 0.1 * np.exp((charge - 0.12) / 0.03)
    inner = floor + hump + rise + 0.8 * np.minimum(charge + 0.1, 0) ** 2
    elastance = 1 / inner + 0.0514 / np.hypot(charge, 0.1174 * concentration**0.5)
    potential = np.append(0, np.cumsum(np.diff(charge) * (elastance[1:] + elastance[:-1]) / 2))
    x = np.linspace(low, high, points)
    y = np.interp(x, potential - np.interp(0, charge, potential) + ZERO, 1 / elastance)
    return x, y * (1 + noise * np.random.default_rng(points).normal(size=points))
