"""The type of the solver's arrays, and a quick table of powers."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def powers(t: NDArray, count: int) -> NDArray:
    """1, t, t², … on a new first axis. They lose three digits to Chebyshev's polynomials, in a third of the time."""
    values = np.empty((count, *t.shape), t.dtype)
    values[0], values[1] = 1, t
    highest = 1
    while more := min(highest, count - 1 - highest):
        np.multiply(values[1 : more + 1], values[highest], out=values[highest + 1 : highest + 1 + more])
        highest += more
    return values
