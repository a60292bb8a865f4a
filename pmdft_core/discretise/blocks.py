"""LU factors of a block-tridiagonal matrix."""

from collections.abc import Iterable
from itertools import starmap

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from ..model import Array


class BlockLU:
    """Takes one row of blocks at a time, and keeps only its factors.

    Each comes as (its rows, the columns that are not zero, their entries).
    """

    def __init__(self, block_rows: Iterable[tuple[slice, slice, Array]]) -> None:
        self._forward: list[tuple[slice, slice, Array, Array, np.ndarray]] = []
        self._backward: list[tuple[slice, slice, Array]] = []
        self.negatives = 0  # blocks at which the leading determinant changes sign: each shows a negative eigenvalue
        for _ in starmap(self._eliminate, block_rows):  # which lets go of each row before the next is made
            pass

    def _eliminate(self, rows: slice, columns: slice, matrix: Array) -> None:
        first, stop = rows.start - columns.start, rows.stop - columns.start
        left, diagonal, right = matrix[:, :first].copy(), matrix[:, first:stop].copy(), matrix[:, stop:]
        if first:
            eliminated = self._backward[-1][2]
            diagonal[:, : eliminated.shape[1]] -= left @ eliminated[-first:]
        lu, pivots, _ = dgetrf(diagonal.T, overwrite_a=True)
        swaps = np.count_nonzero(pivots != np.arange(len(pivots))) + np.count_nonzero(lu.diagonal() <= 0)
        self.negatives += int(swaps % 2)
        self._forward.append((rows, slice(columns.start, rows.start), left, lu, pivots))
        if right.size:
            self._backward.append((rows, slice(rows.stop, columns.stop), dgetrs(lu, pivots, right, trans=1)[0]))

    def solve(self, values: Array) -> None:
        """Replaces a right-hand side by the solution."""
        for rows, before, left, lu, pivots in self._forward:
            values[rows] = dgetrs(lu, pivots, values[rows] - left @ values[before], 1)[0]
        for rows, after, eliminated in reversed(self._backward):
            values[rows] -= eliminated @ values[after]
