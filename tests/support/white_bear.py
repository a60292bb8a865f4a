"""The hard spheres with automatic derivatives, to hold the hand-written ones against."""

from dataclasses import replace

import numpy as np
from numpy import pi

from pmdft_core.functionals.automatic import automatic
from pmdft_core.functionals.hard_spheres import hard_spheres
from pmdft_core.functionals.terms import WeightedTerm
from pmdft_core.model.fluid import Fluid


def _white_bear(n: np.ndarray, _: object) -> object:
    """As Hansen-Goos and Roth give it, without the series that it needs where n₃ is small."""
    n0, n1, n2, n3, v1, v2, t = n
    log = np.log(1 - n3)
    phi2 = (2 * n3 - n3**2 + 2 * (1 - n3) * log) / n3
    phi3 = (2 * n3 - 3 * n3**2 + 2 * n3**3 + 2 * (1 - n3) ** 2 * log) / n3**2
    cubic = n2**3 - 3 * n2 * v2**2 + 9 / 2 * (v2**2 * t - 3 / 4 * t**3)
    quadratic = n1 * n2 - v1 * v2
    return -n0 * log + (1 + phi2 / 3) * quadratic / (1 - n3) + (1 - phi3 / 3) * cubic / (24 * pi * (1 - n3) ** 2)


def automatic_hard_spheres(fluid: Fluid) -> WeightedTerm:
    least = np.where(np.arange(7) == 3, 1e-5, -np.inf)
    return replace(hard_spheres(fluid), energy_density=automatic(_white_bear, fluid, least))
