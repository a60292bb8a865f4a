"""What the solver asks of a geometry."""

import math
from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from ...functionals.terms import Weight
from ...results import Array
from ..quadrature import Rule


class Geometry(ABC):
    """The fluid varies along one coordinate x, which rises away from the (first) surface.

    With the conductors grounded, the Green's function is 4πλ_B inner(x<) outer(x>). Unless a subclass says otherwise,
    there is one conductor, and no field far from it.
    """

    place: ClassVar[str] = "at the wall"  # of the layer, in a refusal
    conducting: ClassVar[bool] = True  # or else the surface hides a point charge
    tensors: ClassVar[int] = 0  # components of the hard spheres' tensor that their scalar weights do not give
    work_at_centre: ClassVar[float] = 0.0  # of the kernels between two nodes there, if that is worth counting

    @property
    def surface(self) -> float:
        """An ion of radius R stops at surface + R."""
        return 0.0

    @property
    def far_surface(self) -> float:
        """Of a second conductor, which mirrors the first."""
        return math.inf

    @property
    def middle(self) -> float:
        """Of an enclosed fluid."""
        return self.far_surface / 2

    @property
    def pore_radius(self) -> float:
        return math.inf

    @property
    def centre(self) -> float:
        """Of curvature. There x ends: within a convex body, or in the middle of a pore."""
        return -math.inf

    @property
    def deepest(self) -> float:
        """The least x that there is."""
        return self.centre if self.centre < self.surface else -math.inf

    @abstractmethod
    def folded(self, x: float) -> float:
        """The place that symmetry makes the same, on the near side of a centre or of the middle."""

    @abstractmethod
    def measure(self, x: Array) -> Array:
        """The volume per dx, and per area of a conductor."""

    def volume(self, x: Array) -> Array:
        """From the surface to x. Simpson's rule is exact for every measure."""
        start = np.full_like(x, self.surface)
        return (x - start) * ((self.measure(start) + 4 * self.measure((start + x) / 2) + self.measure(x)) / 6)

    @abstractmethod
    def inner(self, x: Array) -> Array: ...

    def outer(self, x: Array) -> Array:
        return np.ones_like(x)

    def influence(self, x: Array) -> Array:
        """The potential in vacuum of each conductor held at 1, as [conductor, x]."""
        return self.outer(x)[None]

    def vacuum_capacitance(self, bjerrum_length: float) -> Array:
        return np.zeros((1, 1))

    def magnification(self, x: Array) -> Array | float:
        """Of a tail, as the plots show it."""
        return 1.0

    @abstractmethod
    def pieces(self, weight: Weight, x: Array) -> tuple[Array, Array]:
        """The points at which to convolve, and for each the ends of the pieces on which its kernels are smooth."""

    @abstractmethod
    def rules(self, weight: Weight, order: int, target: Array, low: Array, half: Array) -> list[Rule]:
        """To integrate the kernels times a polynomial with `order` terms, over each interval low … low + 2 half."""

    @abstractmethod
    def kernels(self, weight: Weight, target: Array, source: Array, backward: bool) -> Array:
        """What a source adds at a target, per dx and on a new first axis.

        The weight is centred on the target, or `backward` on the source.
        """
