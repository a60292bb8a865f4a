"""The panel edges of every mesh: split and extended where the solution asks for it."""

from collections.abc import Iterable
from copy import copy
from functools import cached_property

import numpy as np

from ..functionals.terms import Functional
from ..results import Array
from .budget import Partition
from .geometry import Geometry
from .kinks import Kinks
from .mesh import Mesh, basis
from .operators import Meshes
from .placement import end_beyond, first_edges, march
from .scales import Scales

_MOST_STRETCH = 3.0  # of a panel, in one move


class Layout:
    """A slit's meshes are mirror symmetric, and only their left halves are kept here."""

    def __init__(self, functional: Functional, geometry: Geometry, scales: Scales) -> None:
        self.functional, self.geometry, self.scales, self.resolution = functional, geometry, scales, scales.resolution
        self._classes = len(functional.fluid.radii)
        self._kinks = Kinks(functional, geometry)
        self._mirrored = geometry.far_surface < np.inf
        self.edges = first_edges(functional, geometry, scales, self._kinks)
        self.end = self.edges[0][-1]
        self._cuts = [np.empty(0)] * len(self.edges)

    @property
    def closed(self) -> bool:
        """Whether the meshes fill all the room that the fluid has."""
        return bool(self._mirrored or self.end == self.geometry.middle)

    @property
    def all_layer(self) -> bool:
        """Whether a slit or a pore is too narrow to have anything like a bulk in its middle."""
        return self.geometry.middle < 6 * self.functional.fluid.radii[-1]

    @property
    def complete(self) -> bool:
        """False if a slit or a pore needs more panels than are allowed."""
        return bool(self.end == end_beyond(self.end, self.functional, self.geometry))

    @property
    def nodes_at_centre(self) -> int:
        """Of a pore, within a diameter of it."""
        start = self.geometry.pore_radius - 2 * self.functional.fluid.radii[-1]
        return self.resolution.order * sum(int((edges[1:] > start).sum()) for edges in self.edges)

    @cached_property
    def partition(self) -> Partition:
        return Partition(self.functional, self._meshes(), self.geometry.pore_radius)

    def _meshes(self) -> Meshes:
        edges, order = self.edges, self.resolution.order
        if self._mirrored:
            edges = [np.append(half, self.geometry.far_surface - half[-2::-1]) for half in edges]
        elif not self.closed:
            weighted = zip(edges[self._classes :], self.functional.weighted, strict=True)
            edges = edges[: self._classes] + [
                np.append(own, self.end + term.weights[-1].reach) for own, term in weighted
            ]
        meshes = [Mesh(own, basis(order, index < self._classes)) for index, own in enumerate(edges)]
        return Meshes(meshes[: self._classes], meshes[self._classes :])

    def split(self, once: list[np.ndarray], twice: list[np.ndarray]) -> "Layout":
        """Cuts the flagged panels of each mesh at the sharpest kink inside them, or else in half."""
        cuts = []
        for mesh, (edges, *flags) in enumerate(zip(self.edges, once, twice, strict=True)):
            first, second = ((own | own[::-1] if self._mirrored else own)[: len(edges) - 1] for own in flags)
            places = []
            for panel in np.flatnonzero(first):
                low, high = edges[panel : panel + 2]
                places.append(cut := self._cut(mesh, low, high))
                if second[panel]:
                    places += [self._cut(mesh, low, cut), self._cut(mesh, cut, high)]
            cuts.append(np.array(places))
        return self._with(cuts)

    def with_cuts_of(self, other: "Layout") -> "Layout":
        """What another layout of the same problem has learnt, but for cuts that would only leave a sliver."""
        cuts = []
        for edges, places in zip(self.edges, other._cuts, strict=True):
            places = places[(places > edges[0]) & (places < self.end)]
            after = edges.searchsorted(places)
            position = (places - edges[after - 1]) / (edges[after] - edges[after - 1])
            cuts.append(places[np.abs(position - 0.5) < 0.45])
        layout = self._with(cuts)
        layout._cuts = self._cuts  # so that they do not pile up along a track
        return layout

    def extended(self, length: float) -> "Layout":
        room = self.resolution.panels - len(self.edges[0])
        if room < 1:
            return self
        end = end_beyond(self.end + length, self.functional, self.geometry)
        more = march(self.end, end, lambda _: self.scales.width(self.end - length), room)
        return self._changed([np.append(edges, more) for edges in self.edges])

    def moved(self, functional: Functional, geometry: Geometry, scales: Scales, in_place: bool) -> "Layout | None":
        """The same panels for a nearby problem, their edges following the kinks. None if those have changed order."""
        layout = copy(self)
        if not in_place:
            kinks = Kinks(functional, geometry)
            if not (anchors := self._anchors(kinks, geometry)):
                return None
            edges, cuts = ([_mapped(own, anchors) for own in each] for each in (self.edges, self._cuts))
            for before, after, start in zip(self.edges, edges, kinks.starts, strict=True):
                after[0], after[-1] = start, geometry.middle if self.closed else after[-1]
                stretch = (after[1:] - after[:-1]) / (before[1:] - before[:-1])
                if not 1 / _MOST_STRETCH < stretch.min() <= stretch.max() < _MOST_STRETCH:
                    return None
            layout = self._changed(edges)
            layout._kinks, layout._cuts = kinks, cuts
        layout.functional, layout.geometry, layout.scales = functional, geometry, scales
        return layout if layout.complete else None

    def _anchors(self, kinks: Kinks, geometry: Geometry) -> dict[float, float]:
        """Where each edge that lies on a kink has gone. The sharpest must all be there; the rest go to the nearest."""
        anchors = dict(zip(_rounded(self._kinks.starts), kinks.starts, strict=True))
        for mesh in range(len(self.edges)):
            before, after = (next(each.generations(mesh)) for each in (self._kinks, kinks))
            if len(before) != len(after):
                return {}
            anchors = dict(zip(_rounded(before), after, strict=True)) | anchors
        if self.closed:
            anchors[_rounded([self.end])[0]] = geometry.middle
        sharpest = dict(anchors)
        for mesh, edges in enumerate(self.edges):
            loose = set(_rounded(edges.tolist())) - anchors.keys()
            for generation, before in enumerate(self._kinks.generations(mesh, max(self._kinks.known, 3))):
                if found := sorted(loose.intersection(_rounded(before))):
                    after = list(kinks.generations(mesh, generation + 1))[-1]
                    for edge, expected in zip(found, _mapped(np.array(found), sharpest).tolist(), strict=True):
                        anchors[edge] = min(after, key=lambda kink: abs(kink - expected), default=expected)
        return anchors

    def _cut(self, mesh: int, low: float, high: float) -> float:
        middle, margin = (low + high) / 2, 0.02 * (high - low)
        for kinks in self._kinks.generations(mesh):
            if inside := [kink for kink in kinks if low + margin < kink < high - margin]:
                return min(inside, key=lambda kink: abs(kink - middle))
        # What crosses the centre of a pore leaves a logarithm or a root on the near side of its kink.
        reflected = any(abs(high - kink) < 1e-9 for kink in self._kinks.reflected)
        return high - (high - low) / 4 if reflected else middle

    def _with(self, cuts: list[Array]) -> "Layout":
        layout = self._changed([np.union1d(edges, places) for edges, places in zip(self.edges, cuts, strict=True)])
        layout._cuts = [np.append(before, places) for before, places in zip(self._cuts, cuts, strict=True)]
        return layout

    def _changed(self, edges: list[Array]) -> "Layout":
        layout = copy(self)
        layout.edges, layout.end = edges, edges[0][-1]
        vars(layout).pop("partition", None)
        return layout


def _rounded(places: Iterable[float]) -> list[float]:
    return [round(place * 1e12) / 1e12 for place in places]


def _mapped(places: Array, anchors: dict[float, float]) -> Array:
    """Stretched between the anchors, and shifted beyond them."""
    before, after = np.array(sorted(anchors.items())).T
    return places + np.interp(places, before, after - before)
