"""Where the fluid is. Each geometry has one coordinate x and a Green's function 4πλ_B inner(x<) outer(x>)."""

import math
from dataclasses import dataclass

import numpy as np

from ..results import Array


@dataclass
class Wall:
    """One electrode at x = 0, with no field far from it."""

    spherical = False
    surface = 0.0  # an ion of radius R stops at surface + R
    far_surface = math.inf

    def inner(self, x: Array) -> Array:
        return x

    def outer(self, x: Array) -> Array:
        return np.ones_like(x)

    def measure(self, x: Array) -> Array:
        return np.ones_like(x)

    def influence(self, x: Array) -> Array:
        """The potential in vacuum of each conductor held at 1, as [conductor, x]."""
        return self.outer(x)[None]

    def vacuum_capacitance(self, bjerrum_length: float) -> Array:
        return np.zeros((1, 1))


@dataclass
class Slit(Wall):
    """Plates at x = 0 and x = far_surface."""

    far_surface: float

    def outer(self, x: Array) -> Array:
        return 1 - x / self.far_surface

    def influence(self, x: Array) -> Array:
        return np.array([self.outer(x), x / self.far_surface])

    def vacuum_capacitance(self, bjerrum_length: float) -> Array:
        return np.array([[1, -1], [-1, 1]]) / (4 * np.pi * bjerrum_length * self.far_surface)


@dataclass
class Sphere(Wall):
    """A test ion of radius `surface`. Its "potential" is λ_B Z, the strength of its 1/r."""

    surface: float
    spherical = True

    def inner(self, x: Array) -> Array:
        return np.ones_like(x)

    def outer(self, x: Array) -> Array:
        return 1 / x

    def measure(self, x: Array) -> Array:
        return x * x


Geometry = Wall
