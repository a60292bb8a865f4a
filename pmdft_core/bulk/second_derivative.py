"""The functional's second derivative in the bulk, in real space: its direct correlation function."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from ..arrays import Array
from ..discretise.convolution import convolution
from ..discretise.mesh import Mesh, basis
from ..functionals.terms import Weight
from ..geometry import Wall
from .response import Response

_ORDER = 12  # two weights convolve to a polynomial of degree nine at most


def short_range_correlation(response: Response, r: Array) -> Array:
    """c_ij(r) + λ_B Z_iZ_j/r, as [i, j, r]."""
    fluid, terms = response.fluid, response.terms
    total = np.zeros((len(fluid.density), len(fluid.density), len(r)))
    for term, hessian in zip(terms.weighted, response.hessians, strict=True):
        for left in term.channels:
            for right in term.channels:
                weights = term.weights[left.size_class], term.weights[right.size_class]
                total[np.ix_(left.species, right.species)] -= _overlap(
                    *weights, left.mixing.T @ hessian @ right.mixing, r
                )
    for pair in terms.pairs:
        by_size = np.array([[_scalar(weight, r) for weight in row] for row in pair.weights])
        charges = fluid.bjerrum_length * np.outer(fluid.valency, fluid.valency)
        total -= charges[:, :, None] * by_size[np.ix_(fluid.size_class, fluid.size_class)]
    return total


def _overlap(first: Weight, second: Weight, coupling: Array, r: Array) -> Array:
    source = Mesh(np.array(second.breaks), basis(6, False))
    values = coupling @ second.kernels(source.x, 0.0)
    breaks = np.add.outer(first.breaks, second.breaks).ravel()

    def plane_integral(s: Array) -> Array:
        return convolution(first, source, s, Wall(), backward=True).matrix(len(s), len(source.half)) @ values.T.ravel()

    return _radial(plane_integral, breaks, r)


def _scalar(weight: Weight, r: Array) -> Array:
    return _radial(lambda s: weight.kernels(s, 0.0)[0], np.array(weight.breaks), r)


def _radial(plane_integral: Callable[[Array], Array], breaks: Array, r: Array) -> Array:
    """The radial function with this integral over a plane at distance s: −(1/2πr) d/ds."""
    mesh = Mesh(np.unique(np.append(np.abs(breaks), 0.0)), basis(_ORDER, False))
    slopes = legendre.legder(mesh.basis.to_legendre @ mesh.by_panel(plane_integral(mesh.x)).T) / mesh.half
    panel, t = mesh.locate(r)
    return np.where(r < mesh.edges[-1], legendre.legval(t, slopes[:, panel], tensor=False) / (-2 * np.pi * r), 0.0)
