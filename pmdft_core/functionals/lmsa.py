"""LMSA's weighted term: the MSA made local, on the hard spheres' own weights. Its pair term is `msac.own_shells`.

Each species has three weighted densities: the shell average n_i, the integral over the ball φ_i, and the vector v_i.
They are fundamental measure theory's n₀, n₃ and vector n₂/4πR_i². Γ is Blum's at the n_i, and y_i = 1 + Γd_i.

    q = Σ Z_in_i                        p = Σ Z_iv_i
    A = Σ (Z_in_i − qφ_i) d_i/y_i       V = Σ (Z_iv_i − pφ_i) d_i/y_i       B = (2/π)(1 − Σφ_i) + Σ n_id_i³/y_i

    Φ = Γ³/3π − λ_B [Σ Z_i²n_iΓ/y_i + 2q Σ Z_iφ_i/(d_iy_i) + (A² − V²)/B − (π/6)(q² − p²) Σ φ_id_i²(1/5 + 1/y_i)]
"""

from typing import Any

import numpy as np
from numpy import pi

from ..model import Fluid
from .automatic import Ions, automatic
from .blum import EMPTY, screening
from .hard_spheres import averages, sphere_weight
from .terms import WeightedTerm, species_channels


def lmsa(fluid: Fluid) -> WeightedTerm:
    return WeightedTerm(
        weights=[sphere_weight(radius, tensors=0) for radius in fluid.radii],
        channels=species_channels(fluid, [averages(radius) for radius in fluid.radii]),
        energy_density=automatic(_energy, fluid, least=np.array([EMPTY, -np.inf, -np.inf] * len(fluid.density))),
        singular_when_empty=True,
        packing=np.kron(pi / 6 * fluid.diameter**3, [1, 0, 0]),
    )


def _energy(weighted: np.ndarray, ions: Ions) -> Any:
    z, d, bjerrum = ions
    n, phi, v = weighted.reshape(-1, 3).T
    gamma = screening(n, ions)
    y = 1 + gamma * d
    q, p = z @ n, z @ v
    A = (z * n - q * phi) @ (d / y)
    V = (z * v - p * phi) @ (d / y)
    B = 2 / pi * (1 - phi.sum()) + n @ (d**3 / y)
    return gamma**3 / (3 * pi) - bjerrum * (
        (z**2 * n) @ (gamma / y)
        + 2 * q * ((z * phi) @ (1 / d / y))
        + (A**2 - V**2) / B
        - pi / 6 * (q**2 - p**2) * (phi @ (d**2 * (1 / 5 + 1 / y)))
    )
