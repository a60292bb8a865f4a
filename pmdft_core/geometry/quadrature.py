"""Rules of integration, as nodes and weights."""

from functools import cache
from typing import NamedTuple

import numpy as np

from ..arrays import Array

gauss = cache(np.polynomial.legendre.leggauss)


class Rule(NamedTuple):
    """On [−1, 1], for some of a list of intervals."""

    intervals: np.ndarray | slice
    nodes: Array
    weights: Array


@cache
def gauss_from_zero(count: int) -> tuple[Array, Array]:
    """On [0, 1]."""
    nodes, weights = gauss(count)
    return (nodes + 1) / 2, weights / 2


@cache
def crowded_at_start(count: int, power: int = 4) -> tuple[Array, Array]:
    """On [0, 1], for a logarithm or an inverse square root at or beside 0: Gauss's rule in a root of x."""
    t, weights = gauss_from_zero(count)
    return t**power, power * t ** (power - 1) * weights


@cache
def crowded_at_both_ends(count: int, power: int = 4) -> tuple[Array, Array]:
    """The same on [−1, 1]."""
    t, weights = gauss(count)
    slope = np.polynomial.Polynomial([1, 0, -1]) ** (power - 1)
    x = slope.integ()
    return x(t) / x(1), slope(t) / x(1) * weights
