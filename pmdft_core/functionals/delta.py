"""The δ functional: inside the core, Coulomb is held at its contact value. Δv/(λ_B Z_i Z_j) = 1/d_ij − 1/r."""

import numpy as np

from ..model import Array, Fluid
from .terms import PairTerm, core_correction


def delta(fluid: Fluid) -> PairTerm:
    return core_correction(fluid, _plane_integral, degree=2)


def _plane_integral(s: Array, first_radius: float, second_radius: float) -> Array:
    contact = first_radius + second_radius
    return -np.pi * (contact - s) ** 2 / contact
