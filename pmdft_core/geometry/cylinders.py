"""Around a cylinder and within one, where the kernels are elliptic integrals.

A sphere of radius a, centred at r, cuts the cylinder of radius r′ along a curve. With s = r − r′, and with A and B the
lesser and the greater of a² − s² and 4rr′, a point of that curve lies at

    s + A sin²ψ/2r  along the radius,        z² = a² − s² − A sin²ψ  along the axis,

and the sphere's area per dr′ is 2πa (2r′/√B) J₀, where J_k = (2/π) ∫ sin²ᵏψ dψ/√(1 − (A/B) sin²ψ) up to π/2.
J_k has a logarithm at r + r′ = a, where the curve begins to go round the axis.
"""

from itertools import pairwise

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval
from scipy.special import binom, ellipe, ellipk

from ..functionals.terms import Ball, Weight, gauss
from ..model import Array, powers
from .quadrature import Rule, crowded_at_both_ends, crowded_at_start
from .radial import Pore, Radial

_SERIES_BELOW = 0.06  # A/B, where the closed forms cancel
_MEANS = binom(np.arange(10) - 0.5, np.arange(10))  # of sin²ᵏψ, and also the series of 1/√(1 − m)
_SERIES = np.array([_MEANS[:8] * _MEANS[k : k + 8] for k in range(3)])
_BESIDE_AXIS = 0.2  # √(4rr′) over the reach, below which the logarithm turns into an inverse square root


class _Cylindrical(Radial):
    tensors = 2

    def measure(self, x: Array) -> Array:
        return self.r(x) / self.radius

    def rules(self, weight: Weight, order: int, target: Array, low: Array, half: Array) -> list[Rule]:
        singular = np.maximum(np.array([end for end in weight.breaks if end > 0])[:, None] - self.r(target), 0)
        distance = np.abs(self.r(low + half) - singular).min(axis=0) / half
        order += 2 * _more_nodes(weight)
        if abs(weight.edge) < 1e-12:  # without a shell of its own it has only x ln x, and a cusp on the axis
            at_axis = (self.r(target) < _BESIDE_AXIS * half) & (self.r(low + half) < 1.3 * half)
            near = (distance < 1.3) | at_axis
            return [Rule(~near, *gauss(order // 2 + 3)), Rule(near, *crowded_at_both_ends(order + 4, power=2))]
        near = distance < 2
        on_axis = 4 * self.r(target) < _BESIDE_AXIS**2 * weight.reach
        return [
            Rule(~near, *gauss(order // 2 + 4)),
            Rule(near & ~on_axis, *crowded_at_both_ends(2 * order + 4)),
            Rule(near & on_axis, *crowded_at_both_ends(8 * order)),
        ]

    def kernels(self, weight: Weight, target: Array, source: Array, backward: bool) -> Array:
        at_target, at_source = self.r(target), self.r(source)
        s = target - source if (self.outwards > 0) != backward else source - target
        if isinstance(weight, Ball):
            kernels = _of_ball(weight, s, at_source if backward else at_target, 4 * at_target * at_source)
        else:
            kernels = _of_shells(weight, np.abs(s), 4 * at_target * at_source)[None]
        kernels *= 2 * at_source
        return kernels


class Cylinder(_Cylindrical):
    place = "on the cylinder"

    def inner(self, x: Array) -> Array:
        return self.radius * np.log1p(x / self.radius)


class CylindricalPore(Pore, _Cylindrical):
    work_at_centre = 0.3

    def inner(self, x: Array) -> Array:
        return self.radius * np.log1p(x / self.r(x))


def _more_nodes(weight: Weight) -> int:
    """Return how many nodes Gauss's rule needs beyond those that serve a weight of degree four."""
    return max(weight.degree - 3, 0) // 2


def _of_ball(ball: Ball, s: Array, centre: Array, product: Array) -> Array:
    """Return a hard sphere's kernels, divided by 2r′. `product` is 4rr′."""
    a, count = ball.reach, len(ball.integrals)
    disc, lesser, greater = _cut(a, s, product)
    j0, j1, j2 = _sine_moments(lesser / greater) * (2 * np.pi / np.sqrt(greater))
    bend = lesser / (2 * centre)
    surface, volume, vector = a * j0, disc * j0 - lesser * j1, s * j0 + bend * j1
    if count == 3:
        return np.array([surface, volume, vector])
    radial = (s * vector + bend * (s * j1 + bend * j2)) / a - surface / 3
    axial = volume / a - surface / 3
    return np.array([surface, volume, vector, radial, -axial - radial / 2])


def _of_shells(weight: Weight, s: Array, product: Array) -> Array:
    """Return a scalar weight's kernel over 2r′: a sum of shells, each as strong as the plane integral falls there."""
    total = weight.edge * _of_shell(weight.reach, s, product)
    logarithm, more = np.sqrt(s * s + product), _more_nodes(weight)
    on_axis = product < (_BESIDE_AXIS * weight.reach) ** 2
    for (start, end), (polynomial,) in zip(pairwise(weight.breaks), weight.polynomials, strict=True):
        if start < 0:
            continue
        half = (end - start) / 2
        slope = polyder(polynomial) / half
        low = np.minimum(np.maximum(s, start), end)
        near = np.abs(2 * logarithm - low - end) < 3 * (end - low)
        split = np.where(near, np.clip(logarithm, low, end), low)
        below, above = low < split, split < end
        for chosen, last, (places, shares) in (
            (above & ~near, np.full_like(s, end), crowded_at_start(6 + more, power=1)),
            (below, low, crowded_at_start(10 + 2 * more)),
            (above & near & ~on_axis, np.full_like(s, end), crowded_at_start(12 + 2 * more)),
            (above & near & on_axis, np.full_like(s, end), crowded_at_start(32 + 2 * more, power=8)),
        ):
            if len(first := split[chosen]):
                width = last[chosen] - first
                a = first + width * places[:, None]
                fall = _of_shell(a, s[chosen], product[chosen])
                fall *= polyval((a - start) / half - 1, slope, tensor=False)
                total[chosen] -= np.abs(width) * (shares @ fall)
    return total


def _of_shell(a: Array | float, s: Array, product: Array) -> Array:
    _, lesser, greater = _cut(a, s, product)
    return ellipk(lesser / greater) / (np.pi / 2 * np.sqrt(greater))


def _cut(a: Array | float, s: Array, product: Array) -> tuple[Array, Array, Array]:
    """Return a² − s², A and B. Rounding must not put a point on the logarithm, or beyond the sphere."""
    disc = np.maximum((a - s) * (a + s), 1e-16 * a * a)
    return disc, np.minimum(disc, product), np.maximum(disc, product) * (1 + 1e-15)


def _sine_moments(m: Array) -> Array:
    """Return J₀, J₁ and J₂ at m = A/B."""
    moments = np.tensordot(_SERIES, powers(m, _SERIES.shape[1]), 1)
    large = m > _SERIES_BELOW
    m = m[large]
    j0 = ellipk(m) / (np.pi / 2)
    j1 = (j0 - ellipe(m) / (np.pi / 2)) / m
    for moment, value in zip(moments, (j0, j1, (2 * (1 + m) * j1 - j0) / (3 * m)), strict=True):
        moment[large] = value
    return moments
