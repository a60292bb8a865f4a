"""The Euler–Lagrange equations at the nodes: u_i + Z_i φ + Δμ_i = 0, with u = ln(ρ/ρ_bulk).

Everything is written in deviations from the bulk, so that a tail keeps its relative accuracy as it dies away. Where
an ion cannot be, its deviation is −ρ_bulk: these "holes" add constant terms.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..functionals.terms import Derivatives, Functional, PairTerm, Weight, WeightedTerm
from ..results import Array
from .convolution import Convolution
from .coulomb import Coulomb
from .geometry import Geometry
from .mesh import Mesh, basis


@dataclass(frozen=True)
class Meshes:
    density: Sequence[Mesh]  # one per size class, from its contact on
    weighted: Sequence[Mesh]  # one per weighted term


@dataclass(frozen=True, eq=False)
class Iterate:
    """One trial of Newton's method, and all that the equations derive from it."""

    u: Array  # the species one after another
    potentials: Array  # of the conductors, in kT/e
    density: Array
    excess: Array  # ρ − ρ_bulk
    weighted: list[Array]
    headroom: Array
    derivatives: list[Derivatives]
    residual: Array
    charges: Array  # of the conductors, in e/nm²

    @cached_property
    def hessians(self) -> list[Array]:
        return [hessian() for _, _, hessian in self.derivatives]


class WeightedOperators:
    """One weighted term on its mesh."""

    def __init__(self, term: WeightedTerm, mesh: Mesh, equations: "Equations") -> None:
        self.term, self.mesh = term, mesh
        spherical, density = equations.geometry.spherical, equations.fluid.density
        classes = list(zip(term.weights, equations.meshes.density, strict=True))
        self.forward = [Convolution(weight, source, mesh.x, spherical) for weight, source in classes]
        self.backward = [Convolution(weight, mesh, target.x, spherical, backward=True) for weight, target in classes]
        self.bulk = term.uniform(density)
        self.bulk_energy, self.bulk_gradient, _ = term.energy_density(self.bulk)
        holes = [equations.hole_integral(weight, size, mesh.x) for size, weight in enumerate(term.weights)]
        self.offset = self.bulk - sum(
            density[list(channel.species)].sum() * holes[channel.size_class] @ channel.mixing.T
            for channel in term.channels
        )

    def weigh(self, densities: list[Array]) -> Array:
        """The weighted densities of these, one array per species, as [node, a]."""
        parts = []
        for channel in self.term.channels:
            total = sum((densities[species] for species in channel.species[1:]), densities[channel.species[0]])
            parts.append(self.forward[channel.size_class].spread(total) @ channel.mixing.T)
        return sum(parts[1:], parts[0])

    def add_chemical_potential(self, gradient: Array, potentials: list[Array]) -> None:
        for channel in self.term.channels:
            part = self.backward[channel.size_class].gather(channel.mixing.T @ gradient.T)
            for species in channel.species:
                potentials[species] += part


class Equations:
    def __init__(self, functional: Functional, geometry: Geometry, meshes: Meshes) -> None:
        self.functional, self.geometry, self.meshes = functional, geometry, meshes
        self.fluid = fluid = functional.fluid
        sizes = [len(meshes.density[size].x) for size in fluid.size_class]
        self.spans = [slice(*ends) for ends in pairwise(np.cumsum([0, *sizes]).tolist())]
        self.x = np.concatenate([meshes.density[size].x for size in fluid.size_class])
        self.volumes = np.concatenate([meshes.density[size].weights for size in fluid.size_class])
        self.volumes *= geometry.measure(self.x)
        self.valency, self.bulk_density = np.repeat(fluid.valency, sizes), np.repeat(fluid.density, sizes)
        self.scarcity = np.repeat(fluid.scarcity, sizes)
        self.influence = geometry.influence(self.x) * self.valency
        self.vacuum_capacitance = geometry.vacuum_capacitance(fluid.bjerrum_length)
        self.class_charge = [fluid.valency[list(members)] @ fluid.density[list(members)] for members in fluid.members]
        self.charged_classes = [size for size, ions in enumerate(fluid.members) if fluid.valency[list(ions)].any()]

        self.weighted = [
            WeightedOperators(term, mesh, self) for term, mesh in zip(functional.weighted, meshes.weighted, strict=True)
        ]
        couples = [(target, source) for target in self.charged_classes for source in self.charged_classes]
        self.coulomb = {couple: self._coulomb(*couple) for couple in couples}
        self.pairs = {couple: [self._pair(term, *couple) for term in functional.pairs] for couple in couples}
        self._charged_holes = self._find_charged_holes()
        felt = [self._hole_potential(size) for size in range(len(fluid.radii))]
        self._hole_energies = self.valency * np.concatenate([felt[size] for size in fluid.size_class])
        self.hole_charges = np.zeros(len(self.vacuum_capacitance))
        for hole, charge in self._charged_holes:
            self.hole_charges += geometry.influence(hole.x) @ (hole.weights * geometry.measure(hole.x) * charge)

    def split(self, values: Array) -> list[Array]:
        """One view per species."""
        return [values[span] for span in self.spans]

    def charge_density(self, excess: list[Array], size: int) -> Array:
        first, *others = (self.fluid.valency[species] * excess[species] for species in self.fluid.members[size])
        return sum(others, first)

    def evaluate(self, u: Array, potentials: Array, least_headroom: Array | float = 0.0) -> Iterate | None:
        """None if the spheres would be packed too densely."""
        deviation = self.bulk_density * np.expm1(u)
        excess = self.split(deviation)
        weighted = [operators.offset + operators.weigh(excess) for operators in self.weighted]
        limits = [term.headroom(n) for term, n in zip(self.functional.weighted, weighted, strict=True) if term.headroom]
        headroom = np.concatenate([np.ones(1), *limits])
        if not (headroom > least_headroom).all():
            return None

        total = u + potentials @ self.influence + self._hole_energies
        residual = self.split(total)
        derivatives = [term.energy_density(n) for term, n in zip(self.functional.weighted, weighted, strict=True)]
        for operators, (_, gradient, _) in zip(self.weighted, derivatives, strict=True):
            operators.add_chemical_potential(gradient - operators.bulk_gradient, residual)
        self._add_electrostatics(excess, residual)
        if not np.isfinite(total).all():
            return None
        charges = self.vacuum_capacitance @ potentials - self.influence @ (self.volumes * deviation) - self.hole_charges
        density = self.bulk_density * np.exp(u)
        return Iterate(u, potentials, density, deviation, weighted, headroom, derivatives, total, charges)

    def derivative(self, state: Iterate, change: Array) -> Array:
        """The Jacobian times a change in u."""
        total = change.copy()
        densities, potentials = self.split(state.density * change), self.split(total)
        for operators, hessian in zip(self.weighted, state.hessians, strict=True):
            operators.add_chemical_potential(np.einsum("xab,xb->xa", hessian, operators.weigh(densities)), potentials)
        self._add_electrostatics(densities, potentials)
        return total

    def _add_electrostatics(self, densities: list[Array], potentials: list[Array]) -> None:
        fluid = self.fluid
        charge = {size: self.charge_density(densities, size) for size in self.charged_classes}
        for target in self.charged_classes:
            felt = sum(self.coulomb[target, source].potential(charge[source]) for source in self.charged_classes)
            for source in self.charged_classes:
                for pair in self.pairs[target, source]:
                    felt += fluid.bjerrum_length * pair.spread(charge[source])[:, 0]
            for species in fluid.members[target]:
                potentials[species] += fluid.valency[species] * felt

    def potential(self, state: Iterate, x: Array) -> Array:
        """The mean electrostatic potential at any points outside the conductors."""
        excess, length = self.split(state.excess), self.fluid.bjerrum_length
        sources = [(self.meshes.density[size], self.charge_density(excess, size)) for size in self.charged_classes]
        total = state.potentials @ self.geometry.influence(x)
        for mesh, charge in sources + self._charged_holes:
            total += Coulomb(self.geometry, length, mesh, x).potential(charge)
        return total

    def hole_integral(self, weight: Weight, size: int, x: Array) -> Array:
        """A weight's integral over where this size class cannot be, as [x, kernel]."""
        geometry, edges = self.geometry, self.meshes.density[size].edges
        beyond = 3 * weight.reach + 2 * self.fluid.radii[-1]
        spans = [(-edges[0] if geometry.spherical else -beyond, edges[0])]
        if np.isfinite(geometry.far_surface):
            spans.append((edges[-1], geometry.far_surface + beyond))
        first, *others = (
            Convolution(weight, Mesh(np.array(span), basis(2, False)), x, geometry.spherical).spread(np.ones(2))
            for span in spans
        )
        return sum(others, first)

    def _coulomb(self, target: int, source: int) -> Coulomb:
        meshes = self.meshes.density
        return Coulomb(self.geometry, self.fluid.bjerrum_length, meshes[source], meshes[target].x)

    def _pair(self, term: PairTerm, target: int, source: int) -> Convolution:
        meshes = self.meshes.density
        return Convolution(term.weights[target][source], meshes[source], meshes[target].x, self.geometry.spherical)

    def _find_charged_holes(self) -> list[tuple[Mesh, Array]]:
        """Closer to a surface than the smallest ion comes, the holes' charges cancel."""
        holes = []
        for size in self.charged_classes[1:]:
            smallest, own = (self.meshes.density[index].edges for index in (self.charged_classes[0], size))
            spans = [(smallest[0], own[0])]
            if np.isfinite(self.geometry.far_surface):
                spans.append((own[-1], smallest[-1]))
            charge = np.full(3, -self.class_charge[size])
            holes += [(Mesh(np.array(span), basis(3, False)), charge) for span in spans if span[1] > span[0]]
        return holes

    def _hole_potential(self, target: int) -> Array:
        x, length = self.meshes.density[target].x, self.fluid.bjerrum_length
        total = np.zeros_like(x)
        for hole, charge in self._charged_holes:
            total += Coulomb(self.geometry, length, hole, x).potential(charge)
        for term in self.functional.pairs:
            for source in self.charged_classes:
                if self.class_charge[source]:
                    integral = self.hole_integral(term.weights[target][source], source, x)[:, 0]
                    total -= length * self.class_charge[source] * integral
        return total
