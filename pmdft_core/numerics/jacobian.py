"""The equations' exact derivative, in a time and memory that grow linearly with the size of the system.

The nodes are cut into blocks that are wider than the functional's range, so that only neighbours couple. Coulomb has
no range, but all the charge to the left of a block acts on it through one number, as does all the charge to its
right. With these two as further unknowns of each block, the matrix is block tridiagonal.
"""

from collections.abc import Iterator
from functools import reduce
from itertools import accumulate, pairwise

import numpy as np

from ..functionals.terms import Functional
from ..results import Array
from .blocks import BlockLU
from .equations import Equations, Iterate, Meshes

_LEAST_BLOCK = 80  # unknowns; below this the interpreter costs more than the arithmetic
_FROM_LEFT, _FROM_RIGHT = -2, -1
_PADDING = np.zeros(2)


def cut_into_blocks(functional: Functional, meshes: Meshes) -> np.ndarray:
    """Each block's first node and the end of the last block, as [size class, cut]."""
    shared = reduce(np.intersect1d, (mesh.edges[1:-1] for mesh in meshes.density))
    nodes = np.array([mesh.edges.searchsorted(shared) * mesh.basis.order for mesh in meshes.density])
    ends = np.array([len(mesh.x) for mesh in meshes.density])
    members = np.array([len(members) for members in functional.fluid.members])
    before, total = (members @ nodes).tolist(), members @ ends

    pair_reach = max((term.weights[-1][-1].reach for term in functional.pairs), default=0.0)
    left, right = shared - pair_reach, shared + pair_reach
    for term, mesh in zip(functional.weighted, meshes.weighted, strict=True):
        reach, inner = term.weights[-1].reach, mesh.edges[1:-1]
        left = np.minimum(left, mesh.edges[inner.searchsorted(shared - reach, "left")] - reach)
        right = np.maximum(right, mesh.edges[inner.searchsorted(shared + reach, "right") + 1] + reach)

    cuts: list[int] = []
    for cut, place in enumerate(shared):
        roomy = min(before[cut] - (before[cuts[-1]] if cuts else 0), 2 * (total - before[cut])) >= _LEAST_BLOCK
        if roomy and (not cuts or (place > right[cuts[-1]] and left[cut] > shared[cuts[-1]])):
            cuts.append(cut)
    return np.column_stack([np.zeros_like(ends), nodes[:, cuts], ends])


class Jacobian:
    """∂residual/∂u at fixed potentials of the conductors."""

    def __init__(self, equations: Equations, cuts: np.ndarray, work: float) -> None:
        self.equations, self.work = equations, work
        self._cuts = cuts.tolist()
        size_class = equations.fluid.size_class
        counts = np.diff(cuts)[size_class]
        self._starts = (counts.cumsum(axis=0) - counts).T.tolist()
        self._unknowns = [
            np.concatenate(
                [
                    span.start + np.arange(*cuts[size, block : block + 2])
                    for span, size in zip(equations.spans, size_class, strict=True)
                ]
            )
            for block in range(cuts.shape[1] - 1)
        ]
        geometry, valency = equations.geometry, equations.valency
        self._inner, self._outer = valency * geometry.inner(equations.x), valency * geometry.outer(equations.x)
        self._constant = [list(self._electrostatics(block)) for block in range(len(self._unknowns))]

    def factor(self, state: Iterate, damping: float) -> "Factors":
        """`damping` is added to the diagonal."""
        couplings = []
        for operators, hessian in zip(self.equations.weighted, state.hessians, strict=True):
            mixing = np.hstack([channel.mixing for channel in operators.term.channels])
            couplings.append(mixing.T @ hessian @ mixing)
        density = [np.concatenate([state.density[unknowns], _PADDING + 1]) for unknowns in self._unknowns]
        rows = (self._block_row(block, density, couplings, damping) for block in range(len(self._unknowns)))
        return Factors(BlockLU(rows), self._unknowns)

    def _nodes(self, size: int, block: int) -> slice:
        return slice(*self._cuts[size][block : block + 2])

    def _electrostatics(self, block: int) -> Iterator[tuple[int, int, Array, slice]]:
        """Between unit charges of two size classes: Coulomb within the block, and the pair terms."""
        equations = self.equations
        for (target, source), coulomb in equations.coulomb.items():
            rows, own = self._nodes(target, block), self._nodes(source, block)
            windows = [pair.window(rows) for pair in equations.pairs[target, source]]
            parts = [(equations.fluid.bjerrum_length * matrix[:, 0], nodes) for matrix, nodes in windows if matrix.size]
            parts.append((coulomb.matrix(rows, own), own))
            first, stop = min(nodes.start for _, nodes in parts), max(nodes.stop for _, nodes in parts)
            total = np.zeros((rows.stop - rows.start, stop - first))
            for matrix, nodes in parts:
                total[:, nodes.start - first : nodes.stop - first] += matrix
            yield target, source, total, slice(first, stop)

    def _block_row(
        self, block: int, density: list[Array], couplings: list[Array], damping: float
    ) -> tuple[Array, Array, Array]:
        equations, fluid, unknowns = self.equations, self.equations.fluid, self._unknowns
        neighbours = [near for near in (block - 1, block, block + 1) if 0 <= near < len(unknowns)]
        own = unknowns[block]
        matrices = {near: np.zeros((len(own) + 2, len(unknowns[near]) + 2)) for near in neighbours}

        def add(matrix: Array, nodes: slice, targets: tuple[int, ...], sources: tuple[int, ...], charged: bool) -> None:
            cuts = self._cuts[fluid.size_class[sources[0]]]
            for near in neighbours:
                first, stop = max(nodes.start, cuts[near]), min(nodes.stop, cuts[near + 1])
                if first >= stop:
                    continue
                part = matrix[:, first - nodes.start : stop - nodes.start]
                for target in targets:
                    row = self._starts[block][target]
                    for source in sources:
                        column = self._starts[near][source] + first - cuts[near]
                        view = matrices[near][row : row + len(part), column : column + stop - first]
                        view += fluid.valency[target] * fluid.valency[source] * part if charged else part

        for target, source, matrix, nodes in self._constant[block]:
            add(matrix, nodes, fluid.members[target], fluid.members[source], True)
        for operators, coupling in zip(equations.weighted, couplings, strict=True):
            channels = operators.term.channels
            spans = [slice(*ends) for ends in pairwise(accumulate((c.mixing.shape[1] for c in channels), initial=0))]
            for left, left_span in zip(channels, spans, strict=True):
                backward, points = operators.backward[left.size_class].window(self._nodes(left.size_class, block))
                if not backward.size:
                    continue
                backward = backward.reshape(len(backward), -1)
                for right, right_span in zip(channels, spans, strict=True):
                    forward, nodes = operators.forward[right.size_class].window(points)
                    coupled = np.empty((left_span.stop - left_span.start, *forward.shape[::2]))
                    np.matmul(coupling[points, left_span, right_span], forward, out=coupled.transpose(1, 0, 2))
                    add(
                        backward @ coupled.reshape(backward.shape[1], forward.shape[2]),
                        nodes,
                        left.species,
                        right.species,
                        False,
                    )

        strength = 4 * np.pi * fluid.bjerrum_length
        for near, moment, side in ((block - 1, self._inner, _FROM_LEFT), (block + 1, self._outer, _FROM_RIGHT)):
            if near in matrices:
                matrices[near][side, :-2] = -strength * moment[unknowns[near]] * equations.volumes[unknowns[near]]
                matrices[near][side, side] = -1
        for near, matrix in matrices.items():
            matrix *= density[near]
        diagonal = matrices[block]
        diagonal[:-2, _FROM_LEFT], diagonal[:-2, _FROM_RIGHT] = self._outer[own], self._inner[own]
        identity = diagonal.ravel()[:: len(diagonal) + 1]
        identity += 1
        identity[:-2] += damping
        nothing = np.zeros((len(diagonal), 0))
        return matrices.get(block - 1, nothing), diagonal, matrices.get(block + 1, nothing)


class Factors:
    def __init__(self, lu: BlockLU, unknowns: list[np.ndarray]) -> None:
        self._lu, self._unknowns = lu, unknowns
        self.positive = lu.positive

    def solve(self, right: Array) -> Array:
        padding = np.zeros((2, *right.shape[1:]))
        parts = self._lu.solve([np.concatenate([right[unknowns], padding]) for unknowns in self._unknowns])
        solution = np.empty_like(right)
        for unknowns, part in zip(self._unknowns, parts, strict=True):
            solution[unknowns] = part[:-2]
        return solution
