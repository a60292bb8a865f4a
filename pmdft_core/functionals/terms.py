"""What a functional is made of. Mean-field Coulomb is always there and is not a term."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..fluid import Fluid
from ..results import Array

Derivatives = tuple[Array, Array, Callable[[], Array]]
"""Φ[point], ∂Φ[point, a], and a function that gives ∂²Φ[point, a, b]."""


@dataclass(frozen=True)
class Weight:
    """Radial weight functions, each integrated over a plane at signed distance s from its centre.

    `kernels(s, curvature)` stacks them on a new first axis. They are polynomials of degree four at most between
    `breaks`, and zero outside. `curvature` is 1/r of the centre in a sphere and 0 at a wall; scalar weights ignore it.
    """

    breaks: tuple[float, ...]
    kernels: Callable[[Array, Array | float], Array]

    @property
    def reach(self) -> float:
        return self.breaks[-1]

    @cached_property
    def integrals(self) -> Array:
        """The integral of each weight over all space."""
        edges = np.array(self.breaks)
        half = np.diff(edges)[:, None] / 2
        values = self.kernels(edges[:-1, None] + half * (1 + _NODES), 0.0)
        return (values * half * _WEIGHTS).sum(axis=(1, 2))


_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True, eq=False)
class Channel:
    """Adds mixing · (weight ∗ Σρ of these species) to a term's weighted densities."""

    size_class: int
    species: tuple[int, ...]
    mixing: Array


@dataclass(frozen=True, eq=False)
class WeightedTerm:
    """F = ∫Φ(n) d³r, with n the sum of the channels."""

    weights: Sequence[Weight]  # one per size class
    channels: Sequence[Channel]
    energy_density: Callable[[Array], Derivatives]  # of n[point, a]
    headroom: Callable[[Array], Array] | None = None  # must stay positive at every point
    singular_when_empty: bool = False  # Φ is not smooth at n = 0

    def uniform(self, density: Array) -> Array:
        """n[1, a] in a uniform fluid."""
        parts = [
            channel.mixing @ self.weights[channel.size_class].integrals * density[list(channel.species)].sum()
            for channel in self.channels
        ]
        return sum(parts[1:], parts[0])[None]


@dataclass(frozen=True, eq=False)
class PairTerm:
    """F = ½ λ_B ΣΣ Z_i Z_j ∬ ρ_i ρ_j v_ij, with one scalar weight v per pair of size classes."""

    weights: Sequence[Sequence[Weight]]

    def uniform(self, fluid: Fluid) -> Array:
        """∫Δv_ij d³r for each pair of species."""
        integrals = np.array([[weight.integrals[0] for weight in row] for row in self.weights])
        charges = fluid.bjerrum_length * np.outer(fluid.valency, fluid.valency)
        return charges * integrals[np.ix_(fluid.size_class, fluid.size_class)]


def core_correction(
    fluid: Fluid, plane_integral: Callable[[Array, float, float], Array], breaks_at_difference: bool = False
) -> PairTerm:
    """The pair term whose v_ij, inside the core, has the given integral(|s|, R_i, R_j) over a plane."""

    def weight(first: float, second: float) -> Weight:
        ends = {0.0, first + second, abs(first - second) if breaks_at_difference else 0.0}
        breaks = tuple(sorted(ends | {-end for end in ends}))
        return Weight(breaks, lambda s, _: plane_integral(np.abs(s), first, second)[None])

    return PairTerm([[weight(first, second) for second in fluid.radii] for first in fluid.radii])


class Uniform:
    """A weighted term in the bulk. Its arrays have one point."""

    def __init__(self, term: WeightedTerm, density: Array) -> None:
        self.n = term.uniform(density)
        energy, self.gradient, self.hessian = term.energy_density(self.n)
        self.pressure = float(self.gradient[0] @ self.n[0] - energy[0])


@dataclass(frozen=True, eq=False)
class Functional:
    """The excess free energy of one fluid, beyond mean-field Coulomb."""

    name: str
    fluid: Fluid
    weighted: tuple[WeightedTerm, ...]
    pairs: tuple[PairTerm, ...]

    @property
    def reach(self) -> float:
        """Of the widest weight, or the largest radius if that is more."""
        return max([self.fluid.radii[-1]] + [term.weights[-1].reach for term in self.weighted])

    @cached_property
    def bulk(self) -> list[Uniform]:
        return [Uniform(term, self.fluid.density) for term in self.weighted]

    @cached_property
    def pressure(self) -> float:
        """Of the bulk, in kT/nm³."""
        density = self.fluid.density
        pressure = density.sum() + sum(density @ term.uniform(self.fluid) @ density / 2 for term in self.pairs)
        return float(pressure + sum(term.pressure for term in self.bulk))
