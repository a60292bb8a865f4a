"""Blum's mean spherical approximation (MSA) at densities n_i, which need not be neutral. With y_i = 1 + Γd_i:

η = Σ n_iZ_id_i/y_i / [2/π + Σ n_id_i³(1/y_i − 1/3)]        Γ² = πλ_B Σ n_i ((Z_i − ηd_i²)/y_i)²
Φ = Γ³/3π − λ_B Σ n_iZ_i(Z_iΓ + ηd_i)/y_i
"""

from typing import Any

import numpy as np
from numpy import pi

from ..model import Fluid
from .automatic import Ions, automatic
from .symbols import positive_root

EMPTY = 1e-30  # nm⁻³: the least n_i. It keeps Γ above zero, where Φ has no second derivative.


def screening(n: np.ndarray, ions: Ions) -> Any:
    """Return the screening parameter Γ, in nm⁻¹."""
    z, d, bjerrum = ions

    def equation(gamma: Any) -> Any:
        return gamma**2 - pi * bjerrum * (n @ ((z - _eta(gamma, n, ions) * d**2) / (1 + gamma * d)) ** 2)

    strength = n @ z**2
    kappa, mean_diameter = np.sqrt(4 * pi * bjerrum * strength), (n * z**2) @ d / strength
    return positive_root(equation, kappa / (1 + np.sqrt(1 + 2 * kappa * mean_diameter)))  # exact if η = 0


def _eta(gamma: Any, n: np.ndarray, ions: Ions) -> Any:
    z, d, _ = ions
    y = 1 + gamma * d
    return (n * z) @ (d / y) / (2 / pi + (n * d**3) @ (1 / y - 1 / 3))


def energy(n: np.ndarray, ions: Ions) -> Any:
    """Return Φ, in kT/nm³."""
    z, d, bjerrum = ions
    gamma = screening(n, ions)
    return gamma**3 / (3 * pi) - bjerrum * ((n * z) @ ((z * gamma + _eta(gamma, n, ions) * d) / (1 + gamma * d)))


def shell_offset(fluid: Fluid) -> float:
    """Return 1/2Γ of the bulk, in nm: how far each ion's shell of charge lies outside its surface."""
    gamma, _, _ = automatic(screening, fluid, np.full(len(fluid.density), EMPTY))(fluid.density[None])
    return float(0.5 / gamma[0])
