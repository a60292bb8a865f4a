"""The potential of charge spread over meshes, for λ_B = 1 and with the conductors grounded.

The Green's function is summed over the nodes by two running totals. That is exact but for the panel in which it has
its kink, and each point gets a correction from there.
"""

from collections.abc import Sequence

import numpy as np

from ..results import Array
from .convolution import Rows, joined
from .geometry import Geometry
from .stack import Stack


class Coulomb:
    def __init__(self, geometry: Geometry, stack: Stack, charged_classes: Sequence[int]) -> None:
        self._geometry, self._stack, self._charged = geometry, stack, charged_classes
        # Closer to a surface than the smallest ion comes, the holes' charges cancel.
        smallest = stack.parts[charged_classes[0]]
        first, last = smallest.mesh.edges[[smallest.fluid.start // stack.order, smallest.fluid.stop // stack.order]]
        counts = ((stack.low >= first) & (stack.high <= last)).repeat(stack.order)
        self.x = np.minimum(np.maximum(np.concatenate([part.mesh.x for part in stack.parts]), first), last)
        self.volumes = np.concatenate([part.mesh.weights for part in stack.parts]) * geometry.measure(self.x) * counts
        self.inner, self.outer = geometry.inner(self.x), geometry.outer(self.x)
        self.inner_source, self.outer_source = (4 * np.pi * self.volumes * each for each in (self.inner, self.outer))
        outwards = self.x.argsort(kind="stable")
        self._sorted = self.x[outwards]
        self._nodes = np.array([outwards, outwards[::-1]])
        self._sources = np.array([self.inner_source[outwards], self.outer_source[outwards[::-1]]])

    def places(self, x: Array) -> tuple[np.ndarray, Array]:
        """Where these points find the running totals, and the factors of those."""
        below = self._sorted.searchsorted(x)
        factors = np.array([self._geometry.outer(x), self._geometry.inner(x)])
        return np.array([below, 2 * self._stack.size + 1 - below]), factors

    def nodal(self, charge: Array, places: np.ndarray, factors: Array) -> Array:
        totals = np.zeros((2, self._stack.size + 1))
        (self._sources * charge[self._nodes]).cumsum(axis=1, out=totals[:, 1:])
        below, above = factors * totals.take(places)
        return below + above

    def corrections(self, x: Array) -> list[Rows]:
        """One for each charged size class."""
        stack, parts = self._stack, []
        inner, outer = self._geometry.inner(x)[:, None], self._geometry.outer(x)[:, None]
        for size in self._charged:
            mesh = stack.parts[size].mesh
            panel, t = mesh.locate(x)
            panel += stack.starts[size] // stack.order
            blocks = mesh.basis.shares(t) - (mesh.basis.nodes < t[:, None])
            inner_source, outer_source = (mesh.by_panel(each) for each in (self.inner_source, self.outer_source))
            blocks *= outer * inner_source.take(panel, axis=0) - inner * outer_source.take(panel, axis=0)
            parts.append(Rows(np.arange(len(x)), panel, blocks[:, None], True))
        return parts

    def potential(self, charge: Array, x: Array) -> Array:
        near, by_panel = joined(self.corrections(x)), charge.reshape(-1, self._stack.order)
        corrections = np.einsum("xn,xn->x", near.blocks[:, 0], by_panel.take(near.panel, axis=0))
        return self.nodal(charge, *self.places(x)) + corrections.reshape(len(self._charged), len(x)).sum(axis=0)
