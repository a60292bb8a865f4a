"""The θ functional: inside the core, Coulomb is switched off. Δv/(λ_B Z_i Z_j) = −1/r."""

import numpy as np

from ..model import Array, Fluid
from .terms import PairTerm, core_correction


def theta(fluid: Fluid) -> PairTerm:
    return core_correction(fluid, _plane_integral, degree=1)


def _plane_integral(s: Array, first_radius: float, second_radius: float) -> Array:
    return -2 * np.pi * (first_radius + second_radius - s)
