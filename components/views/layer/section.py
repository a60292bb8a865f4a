"""Where a curved wall lies in the sketch, and how much of each ring around its centre is in view. Lengths are in nm."""

from dataclasses import dataclass

import numpy as np

from pmdft_core.model import PORES, SPHERES, Array

WIDTH, HEIGHT, DEPTH = 6.5, 2.4, 1.0
_LEAST_WALL, _BODY = 0.5, 2.5  # from the left edge to a pore's surface, and to a convex one


@dataclass(frozen=True)
class Section:
    """The cut through the centre of a sphere, or across the axis of a cylinder."""

    radius: float
    outwards: int  # 1 if the fluid is outside, and −1 in a pore
    centre: float  # from the left edge, at half the height
    is_round: bool  # in depth too

    @classmethod
    def of(cls, shape: str, radius: float) -> "Section":
        centre = max(WIDTH / 2, _LEAST_WALL + radius) if shape in PORES else _BODY - radius
        return cls(radius, -1 if shape in PORES else 1, centre, shape in SPHERES)

    @property
    def deepest(self) -> float:
        """The furthest from the surface that anything in view can be."""
        return min(self.radius, WIDTH) if self.outwards < 0 else float(np.hypot(WIDTH - _BODY, HEIGHT))

    def arcs(self, z: Array) -> Array:
        """Return the angles to the horizontal between which a ring is in view: [z, right or left, first or last]."""
        r = np.maximum(self.radius + self.outwards * z, 1e-12)[:, None]
        far = np.array([WIDTH - self.centre, self.centre])
        first, last = (np.arccos(np.clip(edge / r, 0, 1)) for edge in (far, -far[::-1]))
        return np.stack([first, np.maximum(first, np.minimum(last, np.arcsin(np.minimum(HEIGHT / 2 / r, 1))))], axis=2)

    def area(self, z: Array) -> Array:
        """Return the area in view at this distance from the surface, in nm². A small sphere lies in the slice whole."""
        r = np.maximum(self.radius + self.outwards * z, 0)
        return 2 * r * np.diff(self.arcs(z)).sum(axis=(1, 2)) * (np.minimum(2 * r, DEPTH) if self.is_round else DEPTH)
