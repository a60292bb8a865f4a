"""LU factors of a block-tridiagonal matrix."""

from collections.abc import Iterable

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from ..results import Array


class BlockLU:
    """Takes the rows of blocks one at a time, each as (left, diagonal, right), and keeps only their factors."""

    def __init__(self, rows: Iterable[tuple[Array, Array, Array]]) -> None:
        self._factors: list[tuple[Array, np.ndarray, Array, np.ndarray, Array, np.ndarray]] = []
        self.positive = True  # every leading group of blocks has a positive determinant
        for left, diagonal, right in rows:
            # Only the unknowns near a cut couple across it.
            coupled_rows, coupled_columns = np.flatnonzero(left.any(axis=1)), np.flatnonzero(right.any(axis=0))
            left = left[coupled_rows]
            if self._factors:
                *_, eliminated, columns = self._factors[-1]
                diagonal[coupled_rows[:, None], columns] -= left @ eliminated
            lu, pivots, _ = dgetrf(diagonal.T, overwrite_a=True)
            swaps = np.count_nonzero(pivots != np.arange(len(pivots))) + np.count_nonzero(lu.diagonal() <= 0)
            self.positive &= swaps % 2 == 0
            right = right[:, coupled_columns]
            eliminated = dgetrs(lu, pivots, right, trans=1)[0] if right.size else right
            self._factors.append((lu, pivots, left, coupled_rows, eliminated, coupled_columns))

    def solve(self, parts: list[Array]) -> list[Array]:
        """The right-hand side, block by block; it is overwritten."""
        for index, (lu, pivots, left, rows, _, _) in enumerate(self._factors):
            if index:
                parts[index][rows] -= left @ parts[index - 1]
            parts[index] = dgetrs(lu, pivots, parts[index], trans=1)[0]
        for index in reversed(range(len(parts) - 1)):
            *_, eliminated, columns = self._factors[index]
            parts[index] -= eliminated @ parts[index + 1][columns]
        return parts
