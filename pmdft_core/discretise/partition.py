"""The Jacobian's blocks, and the work and memory that they take."""

from functools import cached_property

import numpy as np

from .. import tuning
from ..functionals.terms import Terms
from ..geometry import Geometry
from ..model import Array
from .operators import Meshes


class Partition:
    """Where the Jacobian on these meshes is cut into blocks, and what its factors then cost."""

    def __init__(self, terms: Terms, meshes: Meshes, geometry: Geometry) -> None:
        self._terms, self.meshes = terms, meshes
        self._all_couple = geometry.reaches_centre(3 * terms.fluid.radii[-1])

    @cached_property
    def cuts(self) -> Array:
        """Edges of every density mesh, far enough apart that only neighbouring blocks couple."""
        terms, meshes = self._terms, self.meshes
        first, *others = (set(mesh.edges[1:-1].tolist()) for mesh in meshes.density)
        shared = np.array(sorted(first.intersection(*others)))
        *before, total = self._unknowns_below(shared).tolist()

        pair_reach = max((term.weights[-1][-1].reach for term in terms.pairs), default=0.0)
        left, right = shared - pair_reach, shared + pair_reach
        for term, mesh in zip(terms.weighted, meshes.weighted, strict=True):
            reach, inner = term.weights[-1].reach, mesh.edges[1:-1]
            left = np.minimum(left, mesh.edges[inner.searchsorted(shared - reach, "left")] - reach)
            right = np.maximum(right, mesh.edges[inner.searchsorted(shared + reach, "right") + 1] + reach)

        cuts: list[int] = []
        for cut, place in enumerate(shared):
            block = before[cut] - (before[cuts[-1]] if cuts else 0)
            roomy = min(block, 2 * (total - before[cut])) >= tuning.LEAST_BLOCK
            if roomy and (not cuts or (place > right[cuts[-1]] and left[cut] > shared[cuts[-1]])):
                cuts.append(cut)
        return shared[cuts]

    @cached_property
    def work(self) -> float:
        """The work of one factorisation, in about µs. A system that is not `small` also assembles its matrices."""
        channels = sum(len(term.channels) for term in self._terms.weighted)
        cubic = 4e-5 * (1 + 2 * channels * self._all_couple)
        work = sum(200 + 2 * (1 + channels) * size + 0.01 * size**2 + cubic * size**3 for size in self._sizes)
        return work if self.small else max(work, tuning.WORK_PER_BYTE * self.memory)

    @property
    def small(self) -> bool:
        """Whether the Jacobian's constant matrices and its factors are worth keeping."""
        return self.memory < tuning.SMALL_SYSTEM

    @cached_property
    def memory(self) -> float:
        """The bytes of the factors, the block being assembled, and the convolutions."""
        entries = 2.4 * sum(size**2 for size in self._sizes) + 0.5 * max(self._sizes) ** 2
        for term, mesh in zip(self._terms.weighted, self.meshes.weighted, strict=True):
            for weight, density in zip(term.weights, self.meshes.density, strict=True):
                first, last = (density.edges.searchsorted(mesh.x + end) for end in (-weight.reach, weight.reach))
                entries += 2 * int((last - first + 1).sum()) * len(weight.integrals) * mesh.basis.order
        return 8 * entries

    @cached_property
    def _sizes(self) -> list[int]:
        below = self._unknowns_below(self.cuts).tolist()
        return [stop - start for start, stop in zip([0, *below], below, strict=False)]

    def _unknowns_below(self, edges: Array) -> np.ndarray:
        """The number of unknowns below each edge, followed by their total."""
        edges, classes = np.append(edges, np.inf), zip(self._terms.fluid.members, self.meshes.density, strict=True)
        counts = [len(members) * mesh.basis.order * mesh.edges[:-1].searchsorted(edges) for members, mesh in classes]
        return sum(counts[1:], counts[0])
