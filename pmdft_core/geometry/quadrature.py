"""Rules of integration, as nodes and weights."""

from functools import cache
from typing import NamedTuple

import numpy as np

from ..functionals.terms import gauss
from ..model import Array


class Rule(NamedTuple):
    """Nodes and weights on [−1, 1], and the intervals that they are to be used for."""

    intervals: np.ndarray | slice
    nodes: Array
    weights: Array


@cache
def crowded_at_start(count: int, power: int = 4) -> tuple[Array, Array]:
    """Return a rule on [0, 1] for a logarithm or an inverse square root at or beside 0: Gauss's, in a root of x."""
    nodes, weights = gauss(count)
    t = (nodes + 1) / 2
    return t**power, power * t ** (power - 1) * weights / 2


@cache
def crowded_at_both_ends(count: int, power: int = 4) -> tuple[Array, Array]:
    """Return a rule on [−1, 1] for a logarithm or an inverse square root at or beside either end."""
    t, weights = gauss(count)
    slope = np.polynomial.Polynomial([1, 0, -1]) ** (power - 1)
    x = slope.integ()
    return x(t) / x(1), slope(t) / x(1) * weights
