"""The functional's second derivative in the bulk, at real or complex wavenumber."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..functionals.terms import KEPT_WEIGHTS, Functional, Weight
from ..numerics.mesh import powers

Complex = NDArray[np.complex128]

_DEGREE = 4
_SAMPLES = np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)
_TO_MONOMIALS = np.linalg.inv(np.vander(_SAMPLES, increasing=True)).T
_TAYLOR_BELOW = 1.5
_MOST_KEPT = 1024  # wavenumbers
_MOMENTS = np.array(
    [[(1 + (-1) ** (m + n)) / (m + n + 1) / math.factorial(n) for n in range(22)] for m in range(_DEGREE + 1)]
)
_END_DERIVATIVES = {
    end: np.array(
        [[math.perm(m, n) * end ** (m + n) * (-1) ** n for n in range(_DEGREE + 1)] for m in range(_DEGREE + 1)]
    )
    for end in (1.0, -1.0)
}


def fourier(weight: Weight, k: NDArray) -> Complex:
    """∫ kernel(s) exp(iks) ds as [k, kernel]: exact, by parts or, where that cancels, by its Taylor series."""
    edges = np.array(weight.breaks)
    half = np.diff(edges) / 2
    centre = edges[:-1] + half
    monomials = weight.kernels(centre[:, None] + half[:, None] * _SAMPLES, 0.0) @ _TO_MONOMIALS
    total = np.zeros((len(k), len(monomials)), complex)
    for piece, polynomial in enumerate(monomials.transpose(1, 0, 2)):
        x = 1j * half[piece] * k
        small = np.abs(x) < _TAYLOR_BELOW
        inverse = 1 / np.where(small, 1, x)
        falling = powers(inverse, _DEGREE + 1).T
        rise = np.exp(x)
        upper, lower = (falling @ (polynomial @ _END_DERIVATIVES[end]).T for end in (1.0, -1.0))
        integral = (rise * inverse)[:, None] * upper - (inverse / rise)[:, None] * lower
        integral[small] = powers(x[small], _MOMENTS.shape[1]).T @ (polynomial @ _MOMENTS).T
        total += (half[piece] * np.exp(1j * centre[piece] * k))[:, None] * integral
    return total


def kept_fourier(weight: Weight, k: Complex) -> Complex:
    """For wavenumbers that depend on the radii alone, and so come again with every concentration."""
    return _kept_fourier(weight, k.tobytes()) if len(k) <= _MOST_KEPT else fourier(weight, k)


@lru_cache(maxsize=64)
def _kept_fourier(weight: Weight, k: bytes) -> Complex:
    return fourier(weight, np.frombuffer(k, complex))


class Response:
    def __init__(self, functional: Functional) -> None:
        self.functional = functional
        self.fluid = functional.fluid
        self.hessians = [term.hessian()[0] for term in functional.bulk]

    def short_range(self, k: NDArray, transform: Callable = fourier) -> Complex:
        """−ĉ_ij(k) without its Coulomb part, as [k, i, j]."""
        fluid = self.fluid
        count = len(fluid.density)
        total = np.zeros((len(k), count, count), complex)
        for term, hessian in zip(self.functional.weighted, self.hessians, strict=True):
            transforms = [transform(weight, k) for weight in term.weights]
            for left in term.channels:
                mirrored = transforms[left.size_class] * _parity(term.weights[left.size_class])
                for right in term.channels:
                    coupling = left.mixing.T @ hessian @ right.mixing
                    entry = ((mirrored @ coupling) * transforms[right.size_class]).sum(axis=1)
                    for i in left.species:
                        for j in right.species:
                            total[:, i, j] += entry
        charges = fluid.bjerrum_length * np.outer(fluid.valency, fluid.valency)
        for pair in self.functional.pairs:
            by_size = np.empty((len(k), len(fluid.radii), len(fluid.radii)), complex)
            for first, row in enumerate(pair.weights):
                for second in range(first + 1):
                    by_size[:, first, second] = by_size[:, second, first] = transform(row[second], k)[:, 0]
            total += charges * by_size[:, fluid.size_class][:, :, fluid.size_class]
        return total

    def bordered(self, k: NDArray, transform: Callable = fourier) -> Complex:
        """1 − √ρ ĉ √ρ with the potential as one more unknown, which keeps it finite at k = 0."""
        fluid = self.fluid
        count, root = len(fluid.density), np.sqrt(fluid.density)
        matrix = np.zeros((len(k), count + 1, count + 1), complex)
        matrix[:, :count, :count] = np.eye(count) + self.short_range(k, transform) * np.outer(root, root)
        matrix[:, :count, count] = matrix[:, count, :count] = (
            np.sqrt(4 * np.pi * fluid.bjerrum_length) * root * fluid.valency
        )
        matrix[:, count, count] = -k * k if fluid.charged else -1
        return matrix

    def structure_matrix(self, k: NDArray) -> NDArray:
        """S_ij = δ_ij + √(ρ_iρ_j) ĥ_ij at real k, as [k, i, j]."""
        return np.linalg.inv(self.bordered(k).real)[:, :-1, :-1]


@lru_cache(maxsize=KEPT_WEIGHTS)
def _parity(weight: Weight) -> NDArray:
    values = weight.kernels(np.array([weight.reach, -weight.reach]) / 3, 0.0)
    return np.sign(values[:, 0] * values[:, 1])
