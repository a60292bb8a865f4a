"""What spheres and cylinders share: a centre, across which a weight can reach."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ...functionals.terms import Weight
from ...results import Array
from .base import Geometry


@dataclass(frozen=True)
class Radial(Geometry):
    """The fluid is outside. x starts at the surface, not at the centre, so that a large radius costs no digits."""

    radius: float

    outwards: ClassVar[float] = 1.0  # dr/dx

    @property
    def centre(self) -> float:
        return self.surface - self.outwards * self.radius

    def r(self, x: Array) -> Array:
        """Never quite 0, so that it can divide."""
        return np.maximum(np.abs(x - self.centre), 1e-15 * self.radius)

    def folded(self, x: float) -> float:
        return x if self.outwards * (x - self.centre) > 0 else 2 * self.centre - x

    def pieces(self, weight: Weight, x: Array) -> tuple[Array, Array]:
        ends, covers = x[:, None] + np.array(weight.breaks), self.r(x) < weight.reach
        if not covers.any():
            return x, ends
        ends = np.where(self.outwards * (ends - self.centre) > 0, ends, 2 * self.centre - ends)
        return x, np.sort(np.column_stack([ends, np.where(covers, self.centre, ends[:, 0])]))


class Pore(Radial):
    """The fluid is inside, and x runs inwards."""

    place = "in the pore"
    outwards = -1.0

    @property
    def middle(self) -> float:
        return self.radius

    @property
    def pore_radius(self) -> float:
        return self.radius
