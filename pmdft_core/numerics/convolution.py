"""Convolutions with a weight, integrated over just the part of each panel that is within reach."""

from functools import cache

import numpy as np

from ..functionals.terms import Weight
from ..results import Array
from .mesh import Mesh, chebyshev

_gauss = cache(np.polynomial.legendre.leggauss)


class Convolution:
    """From values on a mesh to sorted points: one dense row for each pair of a point and a panel within its reach.

    Forward, the points are the centres of the weights. Backward, the mesh holds the centres.
    """

    def __init__(self, weight: Weight, mesh: Mesh, x: Array, spherical: bool, backward: bool = False) -> None:
        self._mesh = mesh
        self._count = len(x)
        self._point, self._panel, self._rows = _integrate(weight, mesh, x, spherical, backward)
        self._start = self._point.searchsorted(np.arange(len(x) + 1))
        self._reached = np.flatnonzero(self._start[1:] > self._start[:-1])

    def _sum_by_point(self, parts: Array) -> Array:
        total = np.zeros((self._count, *parts.shape[1:]))
        if len(parts):
            total[self._reached] = np.add.reduceat(parts, self._start[self._reached])
        return total

    def spread(self, values: Array) -> Array:
        """values[node] with each kernel, as [point, kernel]."""
        return self._sum_by_point(np.einsum("qkn,qn->qk", self._rows, self._mesh.by_panel(values)[self._panel]))

    def gather(self, values: Array) -> Array:
        """values[kernel, node], each with its own kernel, summed."""
        by_panel = self._mesh.by_panel(values).transpose(1, 0, 2)[self._panel]
        return self._sum_by_point(np.einsum("qkn,qkn->q", self._rows, by_panel))

    def window(self, points: slice) -> tuple[Array, slice]:
        """The dense matrix [point, kernel, node] of some points, and the nodes that it covers."""
        pairs = slice(self._start[points.start], self._start[points.stop])
        panel = self._panel[pairs]
        first, stop = (int(panel.min()), int(panel.max()) + 1) if len(panel) else (0, 0)
        count, (_, kernels, order) = points.stop - points.start, self._rows.shape
        dense = np.zeros((count, kernels, stop - first, order))
        dense[self._point[pairs] - points.start, :, panel - first] = self._rows[pairs]
        return dense.reshape(count, kernels, (stop - first) * order), slice(first * order, stop * order)


def _integrate(
    weight: Weight, mesh: Mesh, x: Array, spherical: bool, backward: bool
) -> tuple[np.ndarray, np.ndarray, Array]:
    edges, breaks = mesh.edges, np.array(weight.breaks)
    # In a sphere, r·f(r) is convolved as an odd function on the whole line: a point's mirror image can reach the mesh.
    mirrored = spherical and edges[0] >= 0 and x[0] + edges[0] < weight.reach
    centres = np.column_stack([-x, x]).ravel() if mirrored else x
    lows, highs = (centres[:, None] + breaks[:-1]).ravel(), (centres[:, None] + breaks[1:]).ravel()
    first = edges[1:].searchsorted(lows, "right")
    counts = np.maximum(edges[:-1].searchsorted(highs, "left") - first, 0)
    piece = np.repeat(np.arange(len(lows)), counts)
    panel = np.arange(len(piece)) + (first - counts.cumsum() + counts)[piece]
    which = piece // (len(breaks) - 1)

    nodes, weights = _gauss(mesh.basis.order // 2 + (4 if spherical else 2))
    low = np.maximum(lows[piece], edges[panel])[:, None]
    half = (np.minimum(highs[piece], edges[panel + 1])[:, None] - low) / 2
    source, target = low + half * (1 + nodes), centres[which, None]
    centre, distance = (source, source - target) if backward else (target, target - source)
    kernels = weight.kernels(distance, 1 / centre if spherical else 0.0)
    kernels *= half * weights * (source / target) if spherical else half * weights
    polynomials = chebyshev((source - mesh.centre[panel, None]) / mesh.half[panel, None], mesh.basis.order)
    moments = kernels.transpose(1, 0, 2) @ polynomials.transpose(1, 2, 0)
    rows = (moments.reshape(-1, mesh.basis.order) @ mesh.basis.to_chebyshev).reshape(moments.shape)

    point = which // 2 if mirrored else which
    if (mirrored or len(breaks) > 2) and len(point):
        key = point * len(edges) + panel
        order = key.argsort(kind="stable")
        distinct = np.flatnonzero(np.diff(key[order], prepend=-1))
        return point[order[distinct]], panel[order[distinct]], np.add.reduceat(rows[order], distinct)
    return point, panel, rows
