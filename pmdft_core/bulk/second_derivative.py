"""The functional's second derivative in the bulk, in real space: its direct correlation function."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from ..discretise.mesh import Mesh, basis
from ..functionals.terms import Weight, gauss
from ..model import Array, ParameterError
from .response import Response


def short_range_correlation(response: Response, r: Array) -> Array:
    """Return c_ij(r) + λ_B Z_iZ_j/r, as [i, j, r], with r in nm."""
    fluid, terms = response.fluid, response.terms
    total = np.zeros((len(fluid.density), len(fluid.density), len(r)))
    for term, hessian in zip(terms.weighted, response.hessians, strict=True):
        for left in term.channels:
            for right in term.channels:
                weights = term.weights[left.size_class], term.weights[right.size_class]
                coupling = left.mixing.T @ hessian @ right.mixing
                total[np.ix_(left.species, right.species)] -= _overlap(*weights, coupling, r)
    for pair in terms.pairs:
        by_size = np.array([[_scalar(weight, r) for weight in row] for row in pair.weights])
        charges = fluid.bjerrum_length * np.outer(fluid.valency, fluid.valency)
        total -= charges[:, :, None] * by_size[np.ix_(fluid.size_class, fluid.size_class)]
    return total


def _overlap(first: Weight, second: Weight, coupling: Array, r: Array) -> Array:
    """Return the overlap of two weights whose centres are r apart, summed over their kernels with this coupling."""
    nodes, shares = gauss((first.degree + second.degree) // 2 + 1)

    def plane_integral(s: Array) -> Array:
        ends = np.hstack([s[:, None] + first.breaks, np.tile(second.breaks, (len(s), 1))])
        ends = np.sort(ends.clip(np.maximum(s - first.reach, -second.reach)[:, None], second.reach))
        ends = np.minimum(ends, s[:, None] + first.reach)[..., None]
        half = np.diff(ends, axis=1) / 2
        x = ends[:, :-1] + half * (1 + nodes)
        left, right = first.kernels(x - s[:, None, None], 0.0), np.tensordot(coupling, second.kernels(x, 0.0), 1)
        return (left * right * half * shares).sum(axis=(0, 2, 3))

    return _radial(plane_integral, np.add.outer(first.breaks, second.breaks), first.degree + second.degree + 1, r)


def _scalar(weight: Weight, r: Array) -> Array:
    if abs(weight.edge) > 1e-7 * weight.heights[0]:
        raise ParameterError(
            f"core(d, d) = {weight.edge:.3g} nm at d = {weight.reach:g} nm puts a δ function into c(r) and h(r), which "
            "a curve cannot hold: for these two, the core must fall to 0 at s = d"
        )
    return _radial(lambda s: weight.kernels(s, 0.0)[0], np.array(weight.breaks), weight.degree, r)


def _radial(plane_integral: Callable[[Array], Array], breaks: Array, degree: int, r: Array) -> Array:
    """Return the radial function whose integral over a plane at distance s is this polynomial: −(1/2πr) d/ds."""
    mesh = Mesh(np.unique(np.append(np.abs(breaks), 0.0)), basis(degree + 2, False))
    slopes = legendre.legder(mesh.basis.to_legendre @ mesh.by_panel(plane_integral(mesh.x)).T) / mesh.half
    panel, t = mesh.locate(r)
    return np.where(r < mesh.edges[-1], legendre.legval(t, slopes[:, panel], tensor=False) / (-2 * np.pi * r), 0.0)
