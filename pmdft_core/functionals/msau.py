"""What MSAu adds to MSAc: the MSA's free energy density, of the densities averaged over each ion's shell."""

import numpy as np

from ..model import Fluid
from .automatic import automatic
from .blum import EMPTY, energy, shell_offset
from .terms import Weight, WeightedTerm, species_channels


def msau(fluid: Fluid) -> WeightedTerm:
    offset = shell_offset(fluid)
    return WeightedTerm(
        weights=[_shell_average(radius + offset) for radius in fluid.radii],
        channels=species_channels(fluid, [np.eye(1)] * len(fluid.radii)),
        energy_density=automatic(energy, fluid, least=np.full(len(fluid.density), EMPTY)),
        singular_when_empty=True,
        packing=np.pi / 6 * fluid.diameter**3,
    )


def _shell_average(radius: float) -> Weight:
    return Weight((-radius, radius), lambda s, _: np.full((1, *s.shape), 1 / (2 * radius)), degree=0)
