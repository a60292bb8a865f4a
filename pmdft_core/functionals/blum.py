"""Blum's mean spherical approximation (MSA) at densities n_i. With y_i = 1 + Γd_i and X_i = (Z_i − ηd_i²)/y_i:

η (2/π − Σ n_i d_i³/3) = Σ n_i d_i X_i        Γ² = πλ_B Σ n_i X_i²
Φ = −λ_B Σ n_i Z_i (Z_i Γ + ηd_i)/y_i + Γ³/3π
"""

import numpy as np

from ..fluid import Fluid
from ..results import Array
from .terms import Derivatives

_EMPTY = 1e-30  # nm⁻³; keeps Γ above zero, where Φ has no second derivative


class MeanSpherical:
    """The MSA solved at each row of n[point, species]. Γ is NaN where the iteration fails."""

    def __init__(self, fluid: Fluid, n: Array) -> None:
        self._fluid = fluid
        self._n = np.maximum(n, _EMPTY)
        strength = self._n * fluid.valency**2
        kappa = np.sqrt(4 * np.pi * fluid.bjerrum_length * strength.sum(axis=1))
        mean_diameter = strength @ fluid.diameter / strength.sum(axis=1)
        self.gamma = kappa / (1 + np.sqrt(1 + 2 * kappa * mean_diameter))  # exact for equal diameters, if neutral
        for _ in range(40):
            step = self._linearise()
            unsettled = np.abs(step) > 1e-14 * self.gamma
            if not unsettled.any():
                return
            self.gamma = np.maximum(self.gamma - step, self.gamma / 2)
        self.gamma[np.abs(step) > 1e-11 * self.gamma] = np.nan

    def _linearise(self) -> Array:
        """Set η and the Jacobian of the two equations for the present Γ, and return Newton's step."""
        n, z, d = self._n, self._fluid.valency, self._fluid.diameter
        coupling = np.pi * self._fluid.bjerrum_length
        self._y = 1 + self.gamma[:, None] * d
        screened = n / self._y
        self._eta_by_eta = 2 / np.pi + (screened - n / 3) @ d**3
        self.eta = screened @ (z * d) / self._eta_by_eta
        self._x = (z - self.eta[:, None] * d**2) / self._y
        self._eta_by_gamma = (screened * self._x) @ d**2
        self._gamma_by_eta = 2 * coupling * self._eta_by_gamma
        self._gamma_by_gamma = 2 * self.gamma + 2 * coupling * (screened * self._x**2) @ d
        self._slope = self._gamma_by_gamma - self._gamma_by_eta * self._eta_by_gamma / self._eta_by_eta
        return (self.gamma**2 - coupling * (n * self._x**2).sum(axis=1)) / self._slope

    def energy_density(self) -> Derivatives:
        bjerrum, z, d = self._fluid.bjerrum_length, self._fluid.valency, self._fluid.diameter
        gamma, eta = self.gamma[:, None], self.eta[:, None]
        energy = -bjerrum * (self._n * z * (z * gamma + eta * d) / self._y).sum(axis=1) + self.gamma**3 / (3 * np.pi)
        gradient = -bjerrum * ((z**2 * gamma + eta * d * (2 * z - eta * d**2)) / self._y + eta**2 * d**3 / 3)

        def hessian() -> Array:
            eta_source = d * self._x + eta * d**3 / 3
            gamma_source = np.pi * bjerrum * self._x**2
            gamma_by_n = gamma_source - (self._gamma_by_eta / self._eta_by_eta)[:, None] * eta_source
            gamma_by_n /= self._slope[:, None]
            eta_by_n = (eta_source - self._eta_by_gamma[:, None] * gamma_by_n) / self._eta_by_eta[:, None]
            return -bjerrum * (
                self._x[:, :, None] ** 2 * gamma_by_n[:, None] + 2 * eta_source[:, :, None] * eta_by_n[:, None]
            )

        return energy, gradient, hessian


def shell_offset(fluid: Fluid) -> float:
    """1/2Γ of the bulk: how far each ion's shell of charge lies outside its surface."""
    return float(0.5 / MeanSpherical(fluid, fluid.density[None]).gamma[0])
