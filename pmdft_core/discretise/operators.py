"""The linear part of the equations. It depends on the meshes and the weights, not on concentrations or on λ_B."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from ..functionals.terms import Terms, WeightedTerm
from ..geometry import Geometry
from ..model import Array
from .convolution import Rows, convolution, joined
from .coulomb import Coulomb
from .mesh import Mesh, Padded, Stack


@dataclass(frozen=True)
class Meshes:
    density: Sequence[Mesh]  # one per size class, from its contact on
    weighted: Sequence[Mesh]  # one per weighted term


class Operators:
    """The convolutions and Coulomb's law on some meshes. The unknowns are the nodes of one species after another."""

    def __init__(self, terms: Terms, geometry: Geometry, meshes: Meshes) -> None:
        self.geometry, self.meshes = geometry, meshes
        fluid = terms.fluid
        own = [meshes.density[size] for size in fluid.size_class]
        self.counts = [len(mesh.x) for mesh in own]
        self.spans = [slice(*ends) for ends in pairwise(accumulate(self.counts, initial=0))]
        self.x = np.concatenate([mesh.x for mesh in own])
        self.volumes = np.concatenate([mesh.weights for mesh in own]) * geometry.measure(self.x)
        self.valency = fluid.valency.repeat(self.counts)
        self.influence = geometry.influence(self.x) * self.valency

        charged = [size for size, members in enumerate(fluid.members) if any(fluid.valency[one] for one in members)]
        smallest_ion = meshes.density[charged[0] if charged else -1]
        padded = [_padded(mesh, smallest_ion, geometry, 4 * terms.reach) for mesh in meshes.density]
        by_species = [padded[size] for size in fluid.size_class]
        classes = Stack(fluid.members, by_species)
        self.electrostatics = Electrostatics(terms, geometry, meshes, classes, charged) if charged else None
        self.weighted = []
        for term, mesh in zip(terms.weighted, meshes.weighted, strict=True):
            groups = [channel.species for channel in term.channels]
            stack = classes if groups == fluid.members else Stack(groups, by_species)
            self.weighted.append(WeightedOperators(term, mesh, stack, meshes, padded, geometry))


def _padded(mesh: Mesh, smallest_ion: Mesh, geometry: Geometry, depth: float) -> Padded:
    """The mesh with panels over its holes. Those end within the conductors, and have an edge where the ions begin."""
    shallow = int(smallest_ion.edges[0] < mesh.edges[0])
    before = [max(geometry.deepest, -depth), smallest_ion.edges[0]][: 1 + shallow]
    after = [smallest_ion.edges[-1], geometry.far_surface + depth][1 - shallow :]
    edges = np.concatenate([before, mesh.edges, after if geometry.far_surface < np.inf else []])
    first = len(before) * mesh.basis.order
    return Padded(Mesh(edges, mesh.basis), slice(first, first + len(mesh.x)))


class WeightedOperators:
    """One weighted term on its mesh. `stack` holds the densities of its channels."""

    def __init__(
        self, term: WeightedTerm, mesh: Mesh, stack: Stack, meshes: Meshes, padded: list[Padded], geometry: Geometry
    ) -> None:
        self.mesh, self.stack, self.reach = mesh, stack, term.weights[-1].reach
        self.mixing = np.concatenate([channel.mixing for channel in term.channels], axis=1)  # [a, channel · kernel]
        classes = list(zip(term.weights, meshes.density, padded, strict=True))
        forward = [convolution(weight, source.mesh, mesh.x, geometry) for weight, _, source in classes]
        backward = [convolution(weight, mesh, target.x, geometry, backward=True) for weight, target, _ in classes]
        points, panels, channels = len(mesh.x), len(mesh.half), len(term.channels)
        places = [(n, channel.size_class, stack.starts[n]) for n, channel in enumerate(term.channels)]
        self.forward = joined([forward[size].moved(n * points, start // stack.order) for n, size, start in places])
        self.backward = joined(
            [backward[size].moved(start + padded[size].fluid.start, n * panels) for n, size, start in places]
        )
        self._forward = self.forward.matrix(channels * points, stack.panels)
        self._backward = self.backward.matrix(stack.size, channels * panels)
        self._by_channel = np.array([channel.mixing for channel in term.channels])
        self._shape = (channels, points, -1)

    def weigh(self, densities: Array) -> Array:
        """The weighted densities of a stack, as [point, a]."""
        convolved = (self._forward @ densities).reshape(self._shape).transpose(0, 2, 1)
        return (self.mixing @ convolved.reshape(-1, len(self.mesh.x))).T

    def chemical_potential(self, gradient: Array) -> Array:
        """The term's chemical potential in kT at each unknown, from ∂Φ[point, a]."""
        return (self._backward @ (gradient @ self._by_channel).ravel())[self.stack.slots]


class Electrostatics:
    """Coulomb and the pair terms, for λ_B = 1. `stack` holds the charge of each size class."""

    def __init__(self, terms: Terms, geometry: Geometry, meshes: Meshes, stack: Stack, charged: list[int]) -> None:
        self.stack, self.reach = stack, max((term.weights[-1][-1].reach for term in terms.pairs), default=0.0)
        self.coulomb = Coulomb(geometry, stack, charged)
        self._places = self.coulomb.places(self.coulomb.x)
        parts = self.coulomb.corrections(self.coulomb.x)
        for term in terms.pairs:
            for source in charged:
                mesh, first_panel = stack.parts[source].mesh, stack.starts[source] // stack.order
                for target in charged:
                    rows = convolution(term.weights[target][source], mesh, meshes.density[target].x, geometry)
                    parts.append(rows.moved(stack.starts[target] + stack.parts[target].fluid.start, first_panel))
        point, panel, blocks, _ = joined(parts)
        order = point.argsort(kind="stable")
        self.near = Rows(point[order], panel[order], blocks.take(order, axis=0), True)
        self._near = self.near.matrix(stack.size, stack.panels)

    def felt(self, charge: Array) -> Array:
        """The energy of a unit charge in the place of each unknown, from a stack of charge densities."""
        return (self.coulomb.nodal(charge, *self._places) + self._near @ charge)[self.stack.slots]
