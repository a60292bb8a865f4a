"""The potential of charge spread over meshes, for λ_B = 1 and with the conductors grounded.

The Green's function is summed over the nodes by two running totals. That is exact but for the panel in which it has
its kink, and each point gets a correction from there. At the centre of a pore it is singular, so the panels there are
integrated with more care.
"""

from collections.abc import Sequence

import numpy as np

from ..geometry import Geometry
from ..geometry.quadrature import crowded_at_start
from ..model import Array, powers
from .convolution import Rows
from .mesh import Stack, basis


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
        self._central = counts[:: stack.order] & (geometry.to_centre(2 * stack.high - stack.low) < 0)
        if len(central := np.flatnonzero(self._central)):
            self.inner_source.reshape(-1, stack.order)[central] = self._moments(central, stack.high[central])[0]
            # It now matters in which total a node on an edge counts.
            nodes = self.x.reshape(-1, stack.order)
            nodes[central, 0], nodes[central, -1] = stack.low[central], np.nextafter(stack.high[central], 0)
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
        """The potential at some `places`, by plain sums over the nodes."""
        totals = np.zeros((2, self._stack.size + 1))
        (self._sources * charge[self._nodes]).cumsum(axis=1, out=totals[:, 1:])
        below, above = factors * totals.take(places)
        return below + above

    def corrections(self, x: Array) -> list[Rows]:
        """What `nodal` misses in the panel that holds each point: one map for each charged size class."""
        stack, parts = self._stack, []
        inner, outer = self._geometry.inner(x)[:, None], self._geometry.outer(x)[:, None]
        for size in self._charged:
            mesh = stack.parts[size].mesh
            panel, t = mesh.locate(x)
            panel += stack.starts[size] // stack.order
            blocks = mesh.basis.shares(t) - (mesh.basis.nodes < t[:, None])
            inner_source, outer_source = (mesh.by_panel(each) for each in (self.inner_source, self.outer_source))
            blocks *= outer * inner_source.take(panel, axis=0) - inner * outer_source.take(panel, axis=0)
            if len(central := np.flatnonzero(self._central[panel])):
                own, here = panel[central], np.minimum(x[central], stack.high[panel[central]])
                below, above = self._moments(own, here)
                passed = mesh.by_panel(self.x)[own] < here[:, None]
                nodal = np.where(passed, inner_source[own], inner[central] * outer_source[own])
                blocks[central] = below + inner[central] * above - nodal
            parts.append(Rows(np.arange(len(x)), panel, blocks[:, None], True))
        return parts

    def _moments(self, panel: np.ndarray, x: Array) -> tuple[Array, Array]:
        """What each node's polynomial adds to the inner total below x and to the outer one above, as [x, node]."""
        stack, geometry = self._stack, self._geometry
        low, high, (places, shares) = stack.low[panel], stack.high[panel], crowded_at_start(2 * stack.order)
        totals = []
        for end, green in (low, geometry.inner), (high, geometry.outer):
            nodes = x + (end - x) * places[:, None]
            sources = 4 * np.pi * np.abs(end - x) * shares[:, None] * geometry.measure(nodes) * green(nodes)
            monomials = powers((2 * nodes - low - high) / (high - low), stack.order)
            totals.append(np.einsum("gx,ngx->xn", sources, monomials) @ basis(stack.order, True).to_powers)
        return totals[0], totals[1]

    def potential(self, charge: Array, x: Array) -> Array:
        """The potential of a stack of charge densities at any points, from the two totals there."""
        stack, totals = self._stack, np.zeros((2, len(x)))
        sources = np.array([self.inner_source * charge, self.outer_source * charge]).reshape(2, -1, stack.order)
        for size in self._charged:
            mesh, first = stack.parts[size].mesh, stack.starts[size] // stack.order
            own, (panel, t) = sources[:, first : first + len(mesh.half)], mesh.locate(x)
            sums, coefficients = own.sum(axis=2), mesh.basis.to_share @ own.swapaxes(1, 2)
            below, above = sums[0].cumsum() - sums[0], sums[1, ::-1].cumsum()[::-1]
            coefficients[1] *= -1
            coefficients[:, 0] += below, above
            values = np.einsum("snx,nx->sx", coefficients.take(panel, axis=2), powers(t, stack.order + 1))
            if len(central := np.flatnonzero(self._central[first + panel])):
                at = panel[central]
                moments = self._moments(first + at, np.minimum(x[central], stack.high[first + at]))
                within = (np.array(moments) * mesh.by_panel(charge)[first + at]).sum(axis=2)
                values[:, central] = within + np.array([below, np.append(above[1:], 0)])[:, at]
            totals += values
        return self._geometry.outer(x) * totals[0] + self._geometry.inner(x) * totals[1]
