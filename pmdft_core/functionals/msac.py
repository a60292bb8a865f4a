"""MSAc (Roth and Gillespie 2016): inside the core, ions interact as charged shells of radius b_i = R_i + 1/2Γ.

Δv/(λ_B Z_i Z_j) = −(b_i + b_j − r)²/(4 b_i b_j r),   and 1/max(b_i, b_j) − 1/r for r < |b_i − b_j|
"""

from functools import partial

import numpy as np

from ..model import Array, Fluid
from .blum import shell_offset
from .terms import PairTerm, core_correction


def msac(fluid: Fluid) -> PairTerm:
    return core_correction(fluid, partial(_plane_integral, offset=shell_offset(fluid)), degree=3, nested=True)


def own_shells(fluid: Fluid) -> PairTerm:
    """Return LMSA's pair term, which is MSAc's with b_i = R_i."""
    return core_correction(fluid, _plane_integral, degree=3, nested=True)


def _plane_integral(s: Array, first_radius: float, second_radius: float, offset: float = 0.0) -> Array:
    first, second = first_radius + offset, second_radius + offset
    contact, nested = first_radius + second_radius, abs(first_radius - second_radius)
    start = np.maximum(s, nested)
    near, far = first + second - start, 2 * offset
    crossing = -(contact - start) * (near**2 + near * far + far**2) / (12 * first * second)
    inside = (start - s) * ((start + s) / (2 * max(first, second)) - 1)
    return 2 * np.pi * (crossing + inside)
