"""What a functional is made of. Mean-field Coulomb is always there and is not a term."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from ..arrays import Array
from ..model.fluid import Fluid

Derivatives = tuple[Array, Array, Callable[[], Array]]
"""Φ[point], ∂Φ[point, a], and a function that gives ∂²Φ[point, a, b]."""

KEPT_WEIGHTS = 128  # a weight that is made once for its radii tells `Terms.operator_key` that nothing has changed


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
    def heights(self) -> Array:
        """The size of each kernel, judged by its centre and its edge."""
        return np.abs(self.kernels(np.array([0.0, self.reach]), 0.0)).max(axis=1)

    @cached_property
    def integrals(self) -> Array:
        """The integral of each weight over all space."""
        edges = np.array(self.breaks)
        half = np.diff(edges)[:, None] / 2
        values = self.kernels(edges[:-1, None] + half * (1 + _NODES), 0.0)
        return (values * half * _WEIGHTS).sum(axis=(1, 2))

    @cached_property
    def edge(self) -> float:
        """The first kernel at its reach."""
        return float(self.kernels(np.array([self.reach]), 0.0)[0, 0])

    @cached_property
    def slopes(self) -> list[Array]:
        """The first kernel's derivative between the breaks from 0 on, in powers of the distance from the lower one."""
        slopes = []
        for start, end in pairwise(each for each in self.breaks if each >= 0):
            values = self.kernels(start + (end - start) * _FIVE_PLACES, 0.0)[0]
            slope = np.polynomial.polynomial.polytrim(_TO_SLOPE @ values, 1e-11 * np.abs(values).max())
            slopes.append(slope / (end - start) ** np.arange(1, len(slope) + 1))
        return slopes


class Ball(Weight):
    """A hard sphere's surface, volume and vector, and perhaps one or two components of its tensor, in that order."""

    VOLUME = 1


_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)
_FIVE_PLACES = np.linspace(0, 1, 5)
_TO_SLOPE = np.polynomial.polynomial.polyder(np.linalg.inv(np.vander(_FIVE_PLACES, increasing=True)))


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
    packing: Array | None = None  # times n, that of the fluid which Φ describes; beyond 1 it has no meaning
    curved: Callable[[int, float], "WeightedTerm"] | None = None  # see `Terms.curved`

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
        classes = fluid.size_class
        integrals = np.array([[self.weights[one][other].integrals[0] for other in classes] for one in classes])
        return fluid.bjerrum_length * fluid.valency[:, None] * fluid.valency * integrals


def core_correction(
    fluid: Fluid, plane_integral: Callable[[Array, float, float], Array], breaks_at_difference: bool = False
) -> PairTerm:
    """The pair term whose v_ij, inside the core, has the given integral(|s|, R_i, R_j) over a plane."""
    radii = fluid.radii
    return PairTerm([[_in_core(plane_integral, one, other, breaks_at_difference) for other in radii] for one in radii])


@lru_cache(maxsize=KEPT_WEIGHTS)
def _in_core(plane_integral: Callable, first: float, second: float, breaks_at_difference: bool) -> Weight:
    ends = {0.0, first + second, abs(first - second) if breaks_at_difference else 0.0}
    breaks = tuple(sorted(ends | {-end for end in ends}))
    return Weight(breaks, lambda s, _: plane_integral(np.abs(s), first, second)[None])


class Uniform:
    """A weighted term in the bulk. Its arrays have one point."""

    def __init__(self, term: WeightedTerm, density: Array) -> None:
        self.n = term.uniform(density)
        energy, self.gradient, self.hessian = term.energy_density(self.n)
        self.pressure = float(self.gradient[0] @ self.n[0] - energy[0])

    def is_near(self, change: Array) -> np.ndarray:
        """The points whose ∂Φ − ∂Φ_bulk is so small that first order in n is more exact than that difference."""
        return np.abs(change).max(axis=1) < 1e-8 * np.abs(self.gradient).max()


@dataclass(frozen=True, eq=False)
class Terms:
    """The excess free energy of one fluid, beyond mean-field Coulomb."""

    name: str
    fingerprint: str  # the functional's, when these were made
    has_ion_size: bool
    has_msa_bulk: bool
    fluid: Fluid
    weighted: tuple[WeightedTerm, ...]
    pairs: tuple[PairTerm, ...]
    condenses_beyond: float = math.inf  # as in `Theory`
    collapses: bool = False
    # In one geometry, from `jumps.with_jumps`:
    may_jump: bool = False  # the state may have several stable solutions
    may_stack: bool = False  # a pair term may be the cause, by binding layers of alternating sign
    may_fold: bool = False  # the lowest is then the answer, and a potential may fall back as a given charge rises

    @property
    def reach(self) -> float:
        """Of the widest weight, or the largest radius if that is more."""
        return max([self.fluid.radii[-1]] + [term.weights[-1].reach for term in self.weighted])

    @cached_property
    def operator_key(self) -> object:
        """All that the operators on a mesh depend on."""
        mixings = [(one.species, one.mixing.tobytes()) for term in self.weighted for one in term.channels]
        weights = [term.weights for term in self.weighted], [term.weights for term in self.pairs]
        return self.fluid.radii, self.fluid.size_class, self.fluid.valency.tolist(), weights, mixings

    def curved(self, tensors: int, cavity_radius: float) -> "Terms":
        """For a sphere or a cylinder, whose hard spheres differ from a plane's. See `Geometry.tensors`."""
        weighted = tuple(term.curved(tensors, cavity_radius) if term.curved else term for term in self.weighted)
        curved = replace(self, weighted=weighted)
        if tensors == 1:  # the same weighted densities as at a plane
            vars(curved)["bulk"] = self.bulk
        return curved

    @cached_property
    def bulk(self) -> list[Uniform]:
        return [Uniform(term, self.fluid.density) for term in self.weighted]

    def uniform_excess(self, densities: Array) -> tuple[Array, Array]:
        """The excess free energy density and chemical potentials of neutral fluids, from densities[fluid, species]."""
        potentials = sum((densities @ term.uniform(self.fluid) for term in self.pairs), 0 * densities)
        energy = (densities * potentials).sum(axis=1) / 2
        for term in self.weighted:
            by_species = np.concatenate([term.uniform(alone) for alone in np.eye(densities.shape[1])])
            local, gradient, _ = term.energy_density(densities @ by_species)
            energy, potentials = energy + local, potentials + gradient @ by_species.T
        return energy, potentials

    @cached_property
    def pair_potentials(self) -> Array:
        """What the pair terms add to each species' chemical potential in the bulk."""
        return sum((term.uniform(self.fluid) @ self.fluid.density for term in self.pairs), 0 * self.fluid.density)

    @cached_property
    def pressure(self) -> float:
        """Of the bulk, in kT/nm³."""
        return float(self.fluid.density @ (1 + self.pair_potentials / 2) + sum(term.pressure for term in self.bulk))
