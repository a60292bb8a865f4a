"""The potential of charge spread over a mesh, with the conductors grounded."""

import numpy as np

from ..results import Array
from .geometry import Geometry
from .mesh import Antiderivative, Mesh


class Coulomb:
    def __init__(self, geometry: Geometry, bjerrum_length: float, mesh: Mesh, x: Array) -> None:
        self._antiderivative = Antiderivative(mesh, x)
        self._weights = mesh.weights
        strength = 4 * np.pi * bjerrum_length * geometry.measure(mesh.x)
        self._inner_source, self._outer_source = strength * geometry.inner(mesh.x), strength * geometry.outer(mesh.x)
        self._inner, self._outer = geometry.inner(x), geometry.outer(x)

    def potential(self, charge: Array) -> Array:
        below = self._antiderivative(self._inner_source * charge)[0]
        above = self._antiderivative(self._outer_source * charge)[1]
        return self._outer * below + self._inner * above

    def matrix(self, rows: slice, columns: slice) -> Array:
        below = self._antiderivative.matrix(rows, columns)
        above = self._weights[columns] - below
        below *= self._outer[rows, None] * self._inner_source[columns]
        above *= self._inner[rows, None] * self._outer_source[columns]
        return below + above
