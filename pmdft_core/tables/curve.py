"""A curve in a table, and the rules by which its numbers alone tell whether it is one."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..model import Array
from .selection import Remark
from .table import FileColumn
from .vocabulary.quantities import DENSITY, PAIRS

FEWEST_POINTS = 3
_NOISES = (0.03, 0.006, 0.001)  # of the interquartile range


@dataclass(frozen=True, eq=False)
class FileCurve:
    x: int  # the places of its columns
    y: int
    series: str | None  # None until the rows or the place tell
    rows: np.ndarray
    keys: tuple[FileColumn, ...] = ()  # the columns that pick those rows
    label: str = ""  # of its state, without the species
    concentration: float | None = None  # mol/L
    ions: tuple[tuple[str, int], ...] = ()  # that are named for it, with their valencies
    assumed: tuple[Remark, ...] = ()
    question: str = ""  # why it is not compared unless the user chooses it

    @classmethod
    def of(cls, columns: tuple[FileColumn, ...], x: int, y: int, series: str | None) -> "FileCurve":
        """Return the curve of all the rows that have numbers in both columns."""
        rows, heading = np.flatnonzero(np.isfinite(columns[x].values + columns[y].values)), columns[y].heading
        ions = heading.salt + heading.ions * bool(heading.meanings & {DENSITY, PAIRS} and series != "capacitance")
        concentration = heading.concentration or columns[x].heading.concentration
        return cls(x, y, series, rows, concentration=concentration, ions=ions)


class Course(NamedTuple):
    """How x runs. Unless the rows are one curve, `parts` has the curves that they may be."""

    words: str = ""  # none if it runs one way
    returns: bool = False  # whether it covers its range more than once
    parts: list[np.ndarray] | None = None


def ranks_of(x: Array) -> np.ndarray:
    """Return each value's rank. Values share one if their cluster is far narrower than the steps between clusters."""
    ordered = np.sort(x)
    gaps, spread = np.diff(ordered), ordered[3 * len(x) // 4] - ordered[len(x) // 4]
    for noise in spread * np.array(_NOISES):
        starts = np.flatnonzero(gaps > noise) + 1
        if 0 < len(starts) < 0.6 * len(x) - 1:
            width = (ordered[np.append(starts, len(x)) - 1] - ordered[np.append(0, starts)]).max()
            if width < min(2 * noise, gaps[starts - 1].min() / 3):
                return np.searchsorted(ordered[starts], x, side="right")
    return np.unique(x, return_inverse=True)[1]


def is_long_enough(x: Array) -> bool:
    return ranks_of(x).max() + 1 >= FEWEST_POINTS


def course_of(x: Array, y: Array) -> Course:
    ranks = ranks_of(x)
    steps, span, rows = np.diff(ranks), ranks.max(), np.arange(len(x))
    if _is_crowded(visits := np.cumsum(np.append(0, steps != 0))):
        means, firsts = np.bincount(visits, y) / np.bincount(visits), np.flatnonzero(np.append(1, steps))
        agree = np.abs(y - means[visits]).max() <= np.ptp(y) / 20 and course_of(x[firsts], means).parts is None
        return Course("repeats, with values that agree") if agree else _repeating(x, ranks)
    if min((np.maximum.accumulate(each) - each).max() for each in (ranks, -ranks)) <= span / 10:
        for n in range(2, min(len(x) // 4, 5) + 1):
            if 4 * np.median(np.abs(y[n:] - y[:-n])) < np.median(np.abs(np.diff(y))):
                return Course(f"has values that alternate between {n} curves", True, [rows[at::n] for at in range(n)])
        return Course()
    usual = np.median(np.abs(steps[steps != 0]))
    starts = np.append(0, np.flatnonzero(np.abs(steps) > max(span / 4, 1.5 * usual)) + 1)
    is_orderly = usual <= max(2, len(starts), span / 20)  # neighbouring rows are neighbours in x
    if is_orderly and len(starts) == 1:
        return Course("runs back and forth", True)
    returns = (np.maximum.reduceat(ranks, starts) - np.minimum.reduceat(ranks, starts)).sum() > 1.3 * span
    if returns and is_orderly and np.diff(starts).min() >= FEWEST_POINTS:
        return Course(f"starts again {len(starts) - 1} time(s)", True, np.split(rows, starts[1:]))
    if _is_crowded(ranks):
        return _repeating(x, ranks)
    if returns and np.abs(np.diff(y[x.argsort()])).sum() > np.abs(np.diff(y)).sum():
        return Course("is in no order, and sorting by it gives no smooth curve", True, [])
    return Course("is not in order")


def _is_crowded(ranks: np.ndarray) -> bool:
    """Whether x repeats more than here and there, as it may at a jump."""
    counts = np.bincount(ranks)
    return bool(counts.max() > max(2, len(ranks) / 20) or len(counts) < 0.75 * len(ranks))


def _repeating(x: Array, ranks: np.ndarray) -> Course:
    """Return the course of an x that repeats. Its parts are the first row at each x, the second, and so on."""
    counts, order = np.bincount(ranks), ranks.argsort(kind="stable")
    turn = np.arange(len(x)) - np.searchsorted(ranks[order], ranks[order])
    parts = [order[turn == each] for each in range(min(counts.max(), 100))]
    return Course(f"is {x[ranks == counts.argmax()][0]:.4g} in {counts.max()} of {len(x)} rows", True, parts)
