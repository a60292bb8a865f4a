"""Convolutions with a weight, integrated over just the part of each panel that is within reach."""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.sparse import bsr_array

from ..functionals.terms import Weight
from ..geometry import Geometry
from ..model import Array, powers
from .mesh import Basis, Mesh


class Rows(NamedTuple):
    """A linear map from panels to points, as one small dense block for each pair that is within reach."""

    point: np.ndarray
    panel: np.ndarray
    blocks: Array  # [pair, output, input]
    repeats: bool  # whether a pair may come more than once

    def moved(self, points: int, panels: int) -> "Rows":
        return Rows(self.point + points, self.panel + panels, self.blocks, self.repeats)

    def matrix(self, points: int, panels: int) -> bsr_array:
        """The map as a sparse matrix. The points must be sorted."""
        _, outputs, inputs = self.blocks.shape
        starts = self.point.searchsorted(np.arange(points + 1))
        return bsr_array((self.blocks, self.panel, starts), shape=(points * outputs, panels * inputs))

    def dense(self, row: np.ndarray, column: np.ndarray, shape: tuple[int, int], kind: type) -> Array:
        """A part of the map, as [row, output, column, input]. Each point has a row and each panel a column, or −1."""
        row, column = row[self.point], column[self.panel]
        chosen = np.flatnonzero(np.minimum(row, column) >= 0)
        row, column, blocks = row[chosen], column[chosen], self.blocks.take(chosen, axis=0)
        _, outputs, inputs = blocks.shape
        whole = shape[0], outputs, shape[1], inputs
        if self.repeats:
            within = np.arange(outputs)[:, None] * (shape[1] * inputs) + np.arange(inputs)
            places = ((row * (outputs * shape[1]) + column) * inputs)[:, None, None] + within
            return np.bincount(places.ravel(), blocks.ravel(), math.prod(whole)).astype(kind, copy=False).reshape(whole)
        dense: Array = np.zeros(whole, kind)
        dense[row, :, column] = blocks
        return dense


def joined(parts: Sequence[Rows]) -> Rows:
    if len(parts) == 1:
        return parts[0]
    point, panel, blocks = (np.concatenate([part[field] for part in parts]) for field in range(3))
    return Rows(point, panel, blocks, any(part.repeats for part in parts))


def convolution(weight: Weight, mesh: Mesh, x: Array, geometry: Geometry, backward: bool = False) -> Rows:
    """The map from values on a mesh to their convolution with a weight, at sorted points.

    Forward, the points are the centres of the weights, and each gets one output per kernel. Backward, the mesh holds
    the centres, and each node has one input per kernel.
    """
    edges, order, count = mesh.edges, mesh.basis.order, len(weight.integrals)
    x, ends = geometry.pieces(weight, x)
    lows, highs = ends[:, :-1].ravel(), ends[:, 1:].ravel()
    first = edges[1:].searchsorted(lows, "right")
    counts = np.maximum(edges[:-1].searchsorted(highs, "left") - first, 0) * (lows < highs)
    piece = np.arange(len(lows)).repeat(counts)
    panel = np.arange(len(piece)) + (first - counts.cumsum() + counts)[piece]
    point = piece // (ends.shape[1] - 1)

    low, target = np.maximum(lows[piece], edges[panel]), x[point]
    half = (np.minimum(highs[piece], edges[1:][panel]) - low) / 2
    blocks = np.empty((len(panel), count * order))
    for some, nodes, weights in geometry.rules(weight, order, target, low, half):
        source = low[some] + half[some] * (1 + nodes[:, None])
        if not source.size:
            continue
        kernels = geometry.kernels(weight, target[some], source, backward)
        kernels *= half[some] * weights[:, None]
        monomials = powers((source - mesh.centre[panel[some]]) / mesh.half[panel[some]], order)
        moments = np.einsum("kgq,ngq->knq", kernels, monomials)
        blocks[some] = moments.reshape(count * order, -1).T @ _to_block(mesh.basis, count, backward)
    return Rows(point, panel, blocks[:, None] if backward else blocks.reshape(-1, count, order), ends.shape[1] > 2)


@cache
def _to_block(basis: Basis, kernels: int, backward: bool) -> Array:
    """The matrix from moments[kernel · power] to [kernel · node], or backward to [node · kernel]."""
    layout = "kl,pn->kpnl" if backward else "kl,pn->kpln"
    return np.einsum(layout, np.eye(kernels), basis.to_powers).reshape(kernels * basis.order, -1)
