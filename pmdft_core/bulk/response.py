"""The functional's second derivative in the bulk, at real or complex wavenumber."""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.special import factorial, perm

from ..functionals.terms import KEPT_WEIGHTS, Ball, Terms, Weight
from ..model import powers

Complex = NDArray[np.complex128]

_MOST_KEPT = 1024  # wavenumbers


def fourier(weight: Weight, k: NDArray) -> Complex:
    """Return ∫ kernel(s) exp(iks) ds as [kernel, k]: exact, by parts or, where that cancels, by its Taylor series."""
    half, centre, at_ends, taylor = _expansions(weight)
    x = half * k
    small = np.abs(x) < _taylor_below(weight.degree)
    upper, lower = at_ends @ powers(1 / np.where(small, 1, x), weight.degree + 2)[1:].swapaxes(0, 1)
    rise = np.exp(x)[:, None]
    integrals = upper * rise - lower / rise
    if len(some := small.any(axis=0).nonzero()[0]):
        series = taylor @ powers(x[:, some], taylor.shape[2]).swapaxes(0, 1)
        integrals[..., some] = np.where(small[:, None, some], series, integrals[..., some])
    return (integrals * np.exp(centre * k)[:, None]).sum(axis=0)


def _taylor_below(degree: int) -> float:
    return max(1.5, degree / 3)


@lru_cache(maxsize=KEPT_WEIGHTS)
def _expansions(weight: Weight) -> tuple[Complex, Complex, Complex, Complex]:
    """Return for each piece of a weight i·half its width, i·its centre, and the terms of the two ways to integrate."""
    edges = np.array(weight.breaks)[:, None]
    half = (edges[1:] - edges[:-1]) / 2
    by_parts, moments = _of_monomials(weight.degree)
    monomials = half[:, None] * weight.polynomials + 0j
    return 1j * half, 1j * (edges[:-1] + half), monomials @ by_parts[:, None], monomials @ moments


@cache
def _of_monomials(degree: int) -> tuple[NDArray, NDArray]:
    """Return (−d/dt)ⁿ tᵐ at t = ±1 as [end, m, n], and ∫tᵐ⁺ⁿ dt/n! from −1 to 1 as [m, n]."""
    m, n = np.arange(degree + 1.0)[:, None], np.arange(16.0 + int(4 * _taylor_below(degree)))
    by_parts = np.array([perm(m, m.T) * end ** (m + m.T) * (-1) ** m.T for end in (1, -1)])
    return by_parts, (1 + (-1) ** (m + n)) / (m + n + 1) / factorial(n)


def kept_fourier(weight: Weight, k: Complex) -> Complex:
    """Return `fourier`, remembered: for wavenumbers that follow from the radii, and recur at every concentration."""
    return _kept_fourier(weight, k.tobytes()) if len(k) <= _MOST_KEPT else fourier(weight, k)


@lru_cache(maxsize=64)
def _kept_fourier(weight: Weight, k: bytes) -> Complex:
    return fourier(weight, np.frombuffer(k, complex))


class Response:
    """The linear response of one bulk fluid. Wavenumbers are in nm⁻¹."""

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.fluid = terms.fluid
        self.hessians = [term.hessian()[0] for term in terms.bulk]
        self.searched: dict[tuple[float, float], Complex | None] = {}  # the roots in each row of tiles, from `poles`
        fluid, count = self.fluid, len(self.fluid.density)
        self._couplings = []  # of each pair of channels: their weights, and what couples them, as [kernel, kernel]
        species, every_pair = [], list(product(range(count), repeat=2))
        for term, hessian in zip(terms.weighted, self.hessians, strict=True):
            for left in term.channels:
                first = term.weights[left.size_class]
                mirrored = left.mixing.T @ hessian
                if isinstance(first, Ball):  # its vector is the only odd kernel
                    mirrored[Ball.VECTOR] *= -1
                for right in term.channels:
                    self._couplings.append((first, mirrored @ right.mixing + 0j, term.weights[right.size_class]))
                    species.append([i in left.species and j in right.species for i, j in every_pair])
        self._pairs: list[Weight] = []
        classes, charges = np.array(fluid.size_class), fluid.bjerrum_length * fluid.valency[:, None] * fluid.valency
        larger, smaller = np.maximum.outer(classes, classes), np.minimum.outer(classes, classes)
        for pair in terms.pairs:
            for size, row in enumerate(pair.weights):
                self._pairs += row[: size + 1]
                species += [(charges * ((larger == size) & (smaller == other))).ravel() for other in range(size + 1)]
        self._shares = np.array(species, complex).reshape(-1, count * count)  # of each of these in each ĉ_ij
        root = np.sqrt(fluid.density)
        self._roots, self._ideal = root[:, None] * root, np.eye(count + 1, dtype=complex)
        border = math.sqrt(4 * math.pi * fluid.bjerrum_length) * root * fluid.valency
        self._ideal[:count, count] = self._ideal[count, :count] = border

    def short_range(self, k: NDArray, transform: Callable = fourier) -> Complex:
        """Return −ĉ_ij(k) without its Coulomb part, as [k, i, j]."""
        own = {weight: transform(weight, k) for term in self.terms.weighted for weight in term.weights}
        parts = [(own[left] * (coupling @ own[right])).sum(axis=0) for left, coupling, right in self._couplings]
        parts += [transform(weight, k)[0] for weight in self._pairs]
        return (np.array(parts).reshape(len(parts), len(k)).T @ self._shares).reshape(len(k), *self._roots.shape)

    def bordered(self, k: NDArray, transform: Callable = fourier) -> Complex:
        """Return 1 − √ρ ĉ √ρ with the potential as one more unknown, which keeps it finite at k = 0."""
        matrix = self._ideal[None].repeat(len(k), axis=0)
        matrix[:, :-1, :-1] += self.short_range(k, transform) * self._roots
        matrix[:, -1, -1] = -k * k if self.fluid.charged else -1
        return matrix

    def structure_matrix(self, k: NDArray) -> NDArray:
        """Return S_ij = δ_ij + √(ρ_iρ_j) ĥ_ij at real k, as [k, i, j]."""
        return np.linalg.inv(self.bordered(k).real)[:, :-1, :-1]
