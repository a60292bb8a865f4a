"""The potential of a unit charge and all its periodic images, in a box of unit width.

Ewald's sum is exact but slow. What is left of it without the nearest image's 1/r is smooth, so it is fitted once by

    slope / t + Σ c[m, n] · lateral_m(x², y²) · tⁿ,      t = 1 / √(z² + SOFTENING),

which needs no table look-up and no branch, and so runs in vector registers.
"""

from functools import cache
from itertools import product

import numpy as np
from scipy.special import erf, erfc, erfcx

from pmdft_core.model.arrays import Array

SOFTENING = 0.3
POWERS = 6
LATERAL_TERMS = 9

_SPLIT = 2.0
_IMAGES = range(-3, 4)


def smooth_part(x: Array, y: Array, z: Array, slab: bool) -> Array:
    """Ewald's sum less 1/r, for a cube (conducting surroundings) or a slab that repeats in x and y only."""
    r = np.maximum(np.sqrt(x**2 + y**2 + z**2), 1e-12)
    total = -erf(_SPLIT * r) / r
    if slab:
        total -= 2 * np.pi * z * erf(_SPLIT * z) + 2 * np.sqrt(np.pi) / _SPLIT * np.exp(-((_SPLIT * z) ** 2))
    for i, j, m in product(_IMAGES, _IMAGES, [0] if slab else _IMAGES):
        if i == j == m == 0:
            continue
        r = np.sqrt((x + i) ** 2 + (y + j) ** 2 + (z + m) ** 2)
        k = 2 * np.pi * np.sqrt(i**2 + j**2 + m**2)
        amplitude = _slab_wave(k, np.abs(z)) if slab else 4 * np.pi / k**2 * np.exp(-((k / 2 / _SPLIT) ** 2))
        total += erfc(_SPLIT * r) / r + amplitude * np.cos(2 * np.pi * (i * x + j * y + m * z))
    return total


def _slab_wave(k: float, z: Array) -> Array:
    """Parry's amplitude of a lateral wave at height z ≥ 0, written so that it cannot overflow."""
    a, b = k / 2 / _SPLIT, _SPLIT * z
    return np.pi / k * (erfcx(a + b) * np.exp(-(a**2) - b**2) + erfc(a - b) * np.exp(-k * z))


@cache
def fitted_coefficients(slab: bool) -> tuple[np.float32, ...]:
    """Return the fit's c[m, n] row by row, then its slope, as a tuple that the compiler can keep out of loops."""
    nodes = (1 - np.cos(np.pi * (np.arange(24) + 0.5) / 24)) / 2
    lateral = np.sqrt(nodes[::2]) / 2
    heights = np.sqrt(SOFTENING * (1 / nodes**2 - 1)) if slab else np.sqrt(nodes) / 2
    x, y, z = (axis.ravel() for axis in np.meshgrid(lateral, lateral, heights))
    p, q, t = x**2 + y**2, (x * y) ** 2, 1 / np.sqrt(z**2 + SOFTENING)
    terms = (p**0, p, p**2, p**3, p**4, q, q * p, q * p**2, q**2)
    basis = np.array([term * t**n for term in terms for n in range(POWERS)]).T
    slope = -2 * np.pi if slab else 0.0  # from afar, the images are a charged sheet
    # The cut-off keeps the coefficients small enough for single precision.
    fit = np.linalg.lstsq(basis, smooth_part(x, y, z, slab) - slope / t, rcond=1e-8)[0]
    return tuple(np.array([*fit, slope], dtype=np.float32))
