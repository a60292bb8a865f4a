"""The panel edges of every mesh: split and extended where the solution asks for it."""

from copy import copy

import numpy as np

from ..functionals.terms import Functional
from ..results import Array
from .geometry import Geometry
from .kinks import find_kinks
from .mesh import Mesh, basis
from .operators import Meshes
from .placement import first_edges, march
from .scales import Scales


class Layout:
    """A slit's meshes are mirror symmetric, and only their left halves are kept here."""

    def __init__(self, functional: Functional, geometry: Geometry, scales: Scales) -> None:
        self.functional, self.geometry, self.scales, self.resolution = functional, geometry, scales, scales.resolution
        self._classes = len(functional.fluid.radii)
        self._kinks = find_kinks(functional, geometry)
        self.closed = bool(np.isfinite(geometry.far_surface))
        self.edges = first_edges(functional, geometry, scales, self._kinks)
        self.end = self.edges[0][-1]
        self._cuts = [np.empty(0)] * len(self.edges)

    @property
    def complete(self) -> bool:
        """False if a slit needs more panels than are allowed."""
        return not self.closed or self.end == self.geometry.far_surface / 2

    def meshes(self) -> Meshes:
        edges, order = self.edges, self.resolution.order
        if self.closed:
            edges = [np.append(half, self.geometry.far_surface - half[-2::-1]) for half in edges]
        else:
            weighted = zip(edges[self._classes :], self.functional.weighted, strict=True)
            edges = edges[: self._classes] + [
                np.append(own, self.end + term.weights[-1].reach) for own, term in weighted
            ]
        meshes = [Mesh(own, basis(order, index < self._classes)) for index, own in enumerate(edges)]
        return Meshes(meshes[: self._classes], meshes[self._classes :])

    def split(self, once: list[np.ndarray], twice: list[np.ndarray]) -> "Layout":
        """Cuts the flagged panels of each mesh at the sharpest kink inside them, or else in half."""
        cuts = []
        for edges, generations, *flags in zip(self.edges, self._kinks.generations, once, twice, strict=True):
            first, second = ((own | own[::-1] if self.closed else own)[: len(edges) - 1] for own in flags)
            places = []
            for panel in np.flatnonzero(first):
                low, high = edges[panel : panel + 2]
                places.append(cut := _cut(low, high, generations))
                if second[panel]:
                    places += [_cut(low, cut, generations), _cut(cut, high, generations)]
            cuts.append(np.array(places))
        return self._with(cuts)

    def with_cuts_of(self, other: "Layout") -> "Layout":
        """What another layout of the same problem has learnt, but for cuts that would only leave a sliver."""
        cuts = []
        for edges, places in zip(self.edges, other._cuts, strict=True):
            places = places[places < self.end]
            after = edges.searchsorted(places)
            position = (places - edges[after - 1]) / (edges[after] - edges[after - 1])
            cuts.append(places[np.abs(position - 0.5) < 0.45])
        return self._with(cuts)

    def _with(self, cuts: list[Array]) -> "Layout":
        layout = copy(self)
        layout.edges = [np.union1d(edges, places) for edges, places in zip(self.edges, cuts, strict=True)]
        layout._cuts = [np.append(before, places) for before, places in zip(self._cuts, cuts, strict=True)]
        return layout

    def extended(self, length: float) -> "Layout":
        layout = copy(self)
        room = self.resolution.panels - len(self.edges[0])
        if room < 1:
            return self
        more = march(self.end, self.end + length, lambda _: self.scales.width(self.end - length), room)
        layout.edges = [np.append(edges, more) for edges in self.edges]
        layout.end = layout.edges[0][-1]
        return layout


def _cut(low: float, high: float, generations: list[Array]) -> float:
    middle, margin = (low + high) / 2, 0.02 * (high - low)
    for kinks in generations:
        inside = kinks[(kinks > low + margin) & (kinks < high - margin)]
        if len(inside):
            return inside[np.abs(inside - middle).argmin()]
    return middle
