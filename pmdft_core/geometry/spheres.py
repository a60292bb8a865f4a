"""Around a sphere and within one. There r·ρ(r) is convolved as at a wall, less what lies across the centre."""

import numpy as np

from ..functionals.terms import Ball, Terms, Weight, gauss
from ..model import Array
from .quadrature import Rule
from .radial import Pore, Radial

_BESIDE_CENTRE = 1e-7  # of the radius. The kernels divide by r, and the fields are even in it.


class _Spherical(Radial):
    tensors = 1

    def measure(self, x: Array) -> Array:
        return (self.r(x) / self.radius) ** 2

    def rules(self, weight: Weight, order: int, target: Array, low: Array, half: Array) -> list[Rule]:
        return [Rule(slice(None), *gauss(order // 2 + max(4, weight.degree // 2 + 2)))]

    def kernels(self, weight: Weight, target: Array, source: Array, backward: bool) -> Array:
        at_target, at_source = self.r(target), self.r(source)
        centre, distance = (at_source, source - target) if backward else (at_target, target - source)
        kernels, ratio = weight.kernels(distance, self.outwards / centre), at_source / at_target
        across = at_target + at_source
        if (enclosed := across < weight.reach).any():  # the weight holds the source's whole sphere
            if isinstance(weight, Ball):
                kernels *= ~enclosed
                np.copyto(kernels[Ball.VOLUME], 4 * np.pi * at_source * at_target, where=enclosed)
            else:
                kernels[:, enclosed] -= weight.kernels(across[enclosed], 0.0)
        kernels *= ratio
        return kernels


class Sphere(_Spherical):
    """A spherical electrode. Unlike a plane or a cylinder, it has a capacitance even without ions."""

    place = "on the sphere"

    def inner(self, x: Array) -> Array:
        return x * self.outer(x)

    def outer(self, x: Array) -> Array:
        return self.radius / self.r(x)

    def vacuum_capacitance(self, bjerrum_length: float) -> Array:
        return np.array([[1 / (4 * np.pi * bjerrum_length * self.radius)]])


class SphericalPore(Pore, _Spherical):
    def adapted(self, terms: Terms) -> Terms:
        return terms.curved(self.tensors, cavity_radius=self.radius)

    def inner(self, x: Array) -> Array:
        return x * self.radius / self.r(x)

    def pieces(self, weight: Weight, x: Array) -> tuple[Array, Array]:
        beside = min(_BESIDE_CENTRE * self.radius, (self.radius - x[-2]) / 30)
        return super().pieces(weight, np.minimum(x, self.radius - beside))


class FixedIon(_Spherical):
    """Percus's test ion, with x = r. Its "potential" is λ_B Z, the strength of its 1/r."""

    place = "around an ion"
    conducting = False

    @property
    def surface(self) -> float:
        return self.radius

    def measure(self, x: Array) -> Array:
        return x * x

    def inner(self, x: Array) -> Array:
        return np.ones_like(x)

    def outer(self, x: Array) -> Array:
        return 1 / x

    def magnification(self, x: Array) -> Array:
        return np.maximum(x, 1)
