"""The panel edges of every mesh: placed by a guess, then split and extended where the solution asks for it."""

from collections.abc import Callable, Iterable
from copy import copy

import numpy as np

from ..functionals.terms import Functional
from ..results import Array
from .equations import Meshes
from .geometry import Geometry
from .kinks import find_kinks
from .mesh import Mesh, basis
from .scales import Scales

_GRADING = 2.2  # a panel's width over its distance from the pole of a thin layer's profile


class Layout:
    """A slit's meshes are mirror symmetric, and only their left halves are kept here."""

    def __init__(self, functional: Functional, geometry: Geometry, scales: Scales) -> None:
        self._functional, self.geometry, self.scales, self.resolution = functional, geometry, scales, scales.resolution
        self._classes = len(functional.fluid.radii)
        self._kinks = find_kinks(functional, geometry)
        self._sliver = 1e-3 * min(scales.first_layer, functional.fluid.radii[0])
        self.closed = bool(np.isfinite(geometry.far_surface))
        self.end = geometry.far_surface / 2 if self.closed else scales.reach
        # The density meshes share their edges from here on, which is where the Jacobian can be cut into blocks.
        shared_from = min(geometry.surface + 3 * functional.fluid.radii[-1], self.end)
        if self.end - shared_from < self._sliver:
            shared_from = self.end
        shared = self._fill(self._classes - 1, shared_from, self.end)
        starts = self._kinks.starts
        self.edges = [
            np.append(self._fill(size, starts[size], shared_from), shared[1:]) for size in range(self._classes)
        ]
        self.edges += [self._fill(mesh, starts[mesh], self.end) for mesh in range(self._classes, len(starts))]
        self.end = min(edges[-1] for edges in self.edges)
        self.edges = [np.append(edges[edges < self.end], self.end) for edges in self.edges]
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
            weighted = zip(edges[self._classes :], self._functional.weighted, strict=True)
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
        more = _march(self.end, self.end + length, lambda _: self.scales.width(self.end - length), room)
        layout.edges = [np.append(edges, more) for edges in self.edges]
        layout.end = layout.edges[0][-1]
        return layout

    def _fill(self, mesh: int, start: float, end: float) -> Array:
        generations, own_start = self._kinks.generations[mesh], self._kinks.starts[mesh]
        layer = self.scales.first_layer
        # A thin first layer shows again, less sharply, wherever a weight's edge passes over it.
        sharp = [(own_start, layer), *((kink, 3 * layer) for kink in generations[0].tolist())]
        if any(term.singular_when_empty for term in self._functional.weighted):
            sharp.append((own_start, 0.02 * min(layer, self._functional.fluid.radii[0])))

        # A weight wider than its ion shows the layers at the wall twice, that much before and after.
        overreach = 0.0
        if mesh >= self._classes:
            overreach = (
                self._functional.weighted[mesh - self._classes].weights[0].reach - self._functional.fluid.radii[0]
            )

        def width(x: float) -> float:
            graded = min(
                _GRADING * (x - place + thickness) for place, thickness in sharp if place < x + 2 * self._sliver
            )
            return min(graded, self.scales.width(x + overreach if x < overreach else x - overreach))

        followed = generations[: 3 if self._classes == 1 else 1]
        edges = [start]
        for kink in _distinct(np.sort(np.concatenate(followed)).tolist(), start, end, self._sliver):
            steps = _march(edges[-1], kink, width, self.resolution.panels)
            edges += steps
            if steps[-1] < kink:
                break
        return np.array(edges if end > start else edges[:1])


def _cut(low: float, high: float, generations: list[Array]) -> float:
    middle, margin = (low + high) / 2, 0.02 * (high - low)
    for kinks in generations:
        inside = kinks[(kinks > low + margin) & (kinks < high - margin)]
        if len(inside):
            return inside[np.abs(inside - middle).argmin()]
    return middle


def _distinct(points: Iterable[float], start: float, end: float, sliver: float) -> list[float]:
    """Those between start and end that leave no slivers, and the end."""
    kept = [start]
    for point in points:
        if kept[-1] + sliver < point < end - sliver:
            kept.append(point)
    return [*kept[1:], end]


def _march(start: float, end: float, width: Callable[[float], float], most: int) -> list[float]:
    """The edges after start, up to end; they stop short if there would be too many."""
    edges = [start + min(width(start), end - start)]
    while edges[-1] < end - 0.1 * (edges[-1] - (edges[-2] if len(edges) > 1 else start)):
        if len(edges) >= most:
            return edges
        edges.append(edges[-1] + width(edges[-1]))
    if len(edges) == 1:
        return [end]
    shrink = (end - start) / (edges[-1] - start)
    return [start + shrink * (edge - start) for edge in edges[:-1]] + [end]
