"""The Jacobian's rows of blocks, put together from the parts of the operators that reach them."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..model import Array
from .mesh import Stack
from .operators import Operators, WeightedOperators

_ALMOST = 1 - 1e-9  # of a reach, so that rounding adds no panel to a window


class Order:
    """The rows' order. Each block has the total from the right, its unknowns by x, and the total from the left."""

    def __init__(self, operators: Operators, cuts: Array) -> None:
        widest = operators.meshes.density[0]
        block = cuts.searchsorted(widest.by_panel(operators.x)[:, 1]).repeat(widest.basis.order)
        self.places = np.lexsort((operators.x, block)).argsort() + 2 * block + 1  # of the unknowns
        self.blocks = [slice(*ends) for ends in pairwise([0, *(np.bincount(block) + 2).cumsum().tolist()])]
        self.size = self.blocks[-1].stop
        self.edges = [widest.edges[0], *cuts.tolist(), widest.edges[-1]]

    def spread(self, values: np.ndarray | float, for_totals: float) -> np.ndarray:
        spread = np.full(self.size, for_totals)
        spread[self.places] = values
        return spread


class _Window:
    """The nodes of a stack between two places, numbered from 0. All others are −1."""

    def __init__(self, stack: Stack, low: float, high: float) -> None:
        inside = (stack.high > low) & (stack.low < high) & ~stack.is_hole[:: stack.order]
        before = inside.cumsum()
        self.panels, self.panel_count = before * inside - 1, int(before[-1])
        self.nodes = np.flatnonzero(inside.repeat(stack.order))
        self.numbers = np.full(stack.size, -1)
        self.numbers[self.nodes] = np.arange(len(self.nodes))
        self.unknowns = self.numbers[stack.slots]
        self.groups = [slice(*ends) for ends in pairwise(self.nodes.searchsorted([*stack.starts, stack.size]).tolist())]


@dataclass(frozen=True)
class _WeightedBlock:
    points: slice
    backward: list[Array]  # per channel, as [node, point · kernel]
    forward: list[Array]  # per channel, as [point, kernel, node]
    rows: _Window
    columns: _Window

    @classmethod
    def of(cls, weighted: WeightedOperators, rows: _Window, low: float, high: float, kind: type) -> "_WeightedBlock":
        mesh, channels = weighted.mesh, len(weighted.stack.groups)
        reach, order = _ALMOST * weighted.reach, mesh.basis.order
        first, last = mesh.edges[1:-1].searchsorted([low - reach, high + reach]).tolist()
        points, panels = slice(first * order, (last + 1) * order), last + 1 - first
        columns = _Window(weighted.stack, mesh.x[points.start] - reach, mesh.x[points.stop - 1] + reach)
        panel, point = np.full((channels, len(mesh.half)), -1), np.full((channels, len(mesh.x)), -1)
        panel[:, first : last + 1], point[:, points] = np.arange(panels), np.arange(panels * order)
        backward = weighted.backward.dense(rows.numbers, panel.ravel(), (len(rows.nodes), panels), kind)
        forward = weighted.forward.dense(point.ravel(), columns.panels, (panels * order, columns.panel_count), kind)
        backward, forward = backward.reshape(len(backward), -1), forward.reshape(*forward.shape[:2], -1)
        return cls(points, [backward[n] for n in rows.groups], [forward[..., n] for n in columns.groups], rows, columns)

    def product(self, coupling: np.ndarray) -> np.ndarray:
        """backward · coupling · forward between the windows' nodes, with one more row and column of zeros."""
        points, kernels, _ = self.forward[0].shape
        width = len(self.columns.nodes) + 1
        coupled = np.zeros((points, kernels, width), coupling.dtype)
        product = np.zeros((len(self.rows.nodes) + 1, width), coupling.dtype)
        for left, (backward, rows) in enumerate(zip(self.backward, self.rows.groups, strict=True)):
            for right, (forward, columns) in enumerate(zip(self.forward, self.columns.groups, strict=True)):
                part = coupling[self.points, left * kernels :, right * kernels :][:, :kernels, :kernels]
                np.matmul(part, forward, out=coupled[..., columns])
            np.matmul(backward, coupled.reshape(-1, width), out=product[rows])
        return product


class BlockRow:
    """All of one row of blocks that stays the same from one factorisation to the next."""

    def __init__(self, operators: Operators, order: Order, block: int, precision: type) -> None:
        self.rows, (low, high) = order.blocks[block], order.edges[block : block + 2]
        electrostatics = operators.electrostatics
        stacks = {each.stack for each in (*operators.weighted, electrostatics) if each}
        own = {stack: _Window(stack, low, high) for stack in stacks}
        self._weighted = [_WeightedBlock.of(each, own[each.stack], low, high, precision) for each in operators.weighted]
        windows = [each.columns for each in self._weighted]
        if electrostatics:
            reach = _ALMOST * electrostatics.reach
            windows.append(_Window(electrostatics.stack, low - reach, high + reach))
        reached = np.concatenate([order.places[window.unknowns >= 0] for window in windows] + [[self.rows.start]])
        neighbours = order.blocks[max(block - 1, 0) : block + 2]
        self.columns = slice(
            max(min(int(reached.min()), self.rows.start - 1), neighbours[0].start),
            min(max(int(reached.max()), self.rows.stop) + 1, neighbours[-1].stop),
        )
        self._places = [self._placed(order, each.rows, each.columns) for each in self._weighted]
        if electrostatics:
            self._constant = self._electrostatic(operators, order, own[electrostatics.stack], windows[-1])
        else:
            self._constant = np.zeros((self.rows.stop - self.rows.start, self.columns.stop - self.columns.start))

    def filled(self, couplings: list[np.ndarray], scale: Array, diagonal: Array) -> tuple[slice, slice, Array]:
        matrix = self._constant.copy()
        for weighted, coupling, (rows, columns) in zip(self._weighted, couplings, self._places, strict=True):
            matrix += weighted.product(coupling).take(columns, axis=1).take(rows, axis=0)
        matrix *= scale[self.columns]
        matrix.ravel()[self.rows.start - self.columns.start :: matrix.shape[1] + 1] += diagonal[self.rows]
        return self.rows, self.columns, matrix

    def _placed(self, order: Order, rows: _Window, columns: _Window) -> tuple[np.ndarray, np.ndarray]:
        return order.spread(rows.unknowns, -1)[self.rows], order.spread(columns.unknowns, -1)[self.columns]

    def _electrostatic(self, operators: Operators, order: Order, own: _Window, window: _Window) -> Array:
        electrostatics = operators.electrostatics
        assert electrostatics
        coulomb, slots = electrostatics.coulomb, electrostatics.stack.slots
        shape = (len(own.nodes) + 1, window.panel_count + 1)
        matrix = electrostatics.near.dense(own.numbers, window.panels, shape, np.float64).reshape(shape[0], -1)
        rows, columns = self._placed(order, own, window)
        inner, outer = coulomb.inner[own.nodes, None], coulomb.outer[own.nodes, None]
        for nodes in filter(len, (own.nodes[group] for group in own.groups)):
            below = coulomb.x[nodes] < coulomb.x[own.nodes, None]
            green = np.where(below, outer * coulomb.inner_source[nodes], inner * coulomb.outer_source[nodes])
            matrix[:-1, window.numbers[nodes[0]] :][:, : len(nodes)] += green
        valency, matrix = order.spread(operators.valency, 0.0), matrix.take(columns, axis=1)
        matrix *= valency[self.columns]
        constant = matrix.take(rows, axis=0)
        constant *= valency[self.rows, None]

        nodes, valency = order.spread(slots, 0)[self.rows], valency[self.rows]
        first, stop = self.rows.start - self.columns.start, self.rows.stop - self.columns.start
        constant[0, first:stop] = -valency * coulomb.outer_source[nodes]
        constant[-1, first:stop] = -valency * coulomb.inner_source[nodes]
        if first:
            constant[:, first - 1], constant[-1, first - 1] = valency * coulomb.outer[nodes], -1
        if stop < constant.shape[1]:
            constant[:, stop], constant[0, stop] = valency * coulomb.inner[nodes], -1
        return constant
