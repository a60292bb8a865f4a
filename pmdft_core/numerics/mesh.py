"""Piecewise polynomials on panels, held by their values at each panel's nodes."""

from functools import cache

import numpy as np
from numpy.polynomial import legendre

from ..results import Array


class Basis:
    """Lagrange polynomials on [−1, 1]. Closed ones (Lobatto) have a node on each end, open ones (Gauss) do not."""

    def __init__(self, order: int, closed: bool) -> None:
        self.order = order
        if closed:
            # The roots are real, but from NumPy 2.5 on their type is complex.
            inner = legendre.legroots(legendre.legder([0] * (order - 1) + [1])).real
            self.nodes = np.concatenate([[-1], (inner - inner[::-1]) / 2, [1]])
        else:
            self.nodes = legendre.leggauss(order)[0]
        self.to_legendre = np.linalg.inv(legendre.legvander(self.nodes, order - 1))
        self.to_chebyshev = np.linalg.inv(chebyshev(self.nodes, order).T)
        self.weights = 2 * self.to_legendre[0]
        self._to_integral = np.polynomial.chebyshev.chebint(self.to_chebyshev, lbnd=-1)

    def values(self, t: Array) -> Array:
        """Each polynomial at t, as [t, node]."""
        return chebyshev(t, self.order).T @ self.to_chebyshev

    def integrals(self, t: Array) -> Array:
        """Each polynomial integrated from −1 to t, as [t, node]."""
        return chebyshev(t, self.order + 1).T @ self._to_integral


basis = cache(Basis)


def chebyshev(t: Array, count: int) -> Array:
    """The first Chebyshev polynomials, on a new first axis."""
    values = np.empty((count, *t.shape))
    values[0], values[1] = 1, t
    twice = 2 * t
    for degree in range(2, count):
        np.multiply(twice, values[degree - 1], out=values[degree])
        values[degree] -= values[degree - 2]
    return values


class Mesh:
    def __init__(self, edges: Array, basis: Basis) -> None:
        self.edges = edges
        self.basis = basis
        self.half = (edges[1:] - edges[:-1]) / 2
        self.centre = edges[:-1] + self.half
        self.x = (self.centre[:, None] + self.half[:, None] * basis.nodes).ravel()
        self.weights = (self.half[:, None] * basis.weights).ravel()

    def by_panel(self, values: Array) -> Array:
        return values.reshape(*values.shape[:-1], -1, self.basis.order)

    def locate(self, x: Array) -> tuple[np.ndarray, Array]:
        """The panel of each point and its place in it, from −1 to 1. Points outside move to the nearer end."""
        panel = self.edges[1:-1].searchsorted(x, "right")
        return panel, np.minimum(np.maximum((x - self.centre[panel]) / self.half[panel], -1), 1)

    def interpolate(self, values: Array, x: Array) -> Array:
        """values[..., node] at x."""
        panel, t = self.locate(x)
        return np.einsum("...xn,xn->...x", self.by_panel(values)[..., panel, :], self.basis.values(t))

    def error(self, values: Array) -> Array:
        """Per panel, the size of the first Legendre terms left out, extrapolated from the last ones kept."""
        last = np.abs(self.by_panel(values) @ self.basis.to_legendre[-4:].T)
        before, tail = last[..., 0] + last[..., 1], last[..., 2] + last[..., 3]
        return tail * tail / np.maximum(before, tail + 1e-300)


class Antiderivative:
    """∫ from a mesh's start to each of some points, as a linear map of the values at its nodes."""

    def __init__(self, mesh: Mesh, x: Array) -> None:
        self._mesh = mesh
        self._panel, t = mesh.locate(x)
        self._partial = mesh.basis.integrals(t) * mesh.half[self._panel, None]

    def __call__(self, values: Array) -> tuple[Array, Array]:
        """The integrals below and above each point."""
        mesh = self._mesh
        panels = mesh.by_panel(values)
        sums = panels @ mesh.basis.weights * mesh.half
        partial = np.einsum("xn,xn->x", panels[self._panel], self._partial)
        below, above = sums.cumsum() - sums, sums[::-1].cumsum()[::-1]
        return below[self._panel] + partial, above[self._panel] - partial

    def matrix(self, rows: slice, columns: slice) -> Array:
        """The map to the integral below, for some points and the nodes of some whole panels."""
        order = self._mesh.basis.order
        offset = np.arange(columns.start // order, columns.stop // order) - self._panel[rows, None]
        dense = (offset < 0)[:, :, None] * self._mesh.by_panel(self._mesh.weights[columns])
        row, panel = np.nonzero(offset == 0)
        dense[row, panel] = self._partial[rows][row]
        return dense.reshape(len(dense), columns.stop - columns.start)
