"""Lines with no more points than their shape demands, for frames that are only seen in passing."""

from dataclasses import replace

import numpy as np

from pmdft_core.model import Array

from .description import Curve, Plot
from .tags import fraction

_TOLERANCE = 6e-4  # of the plot's height, in each round: about a sixth of a pixel
_ROUNDS = 5
_FEW = 16  # points


def thinned(plot: Plot) -> Plot:
    """Drop the points that the lines' shapes do not need. No point moves."""
    lines = [curve for curve in plot.curves if not curve.marker and len(curve.x) > _FEW]
    if not lines:
        return plot
    x, y = np.concatenate([line.x for line in lines]), np.concatenate([line.y for line in lines])
    starts = np.cumsum([0, *(len(line.x) for line in lines)])
    height = fraction(plot.y, y)
    height[starts[:-1]] = height[starts[1:] - 1] = np.inf  # which keeps the ends
    with np.errstate(invalid="ignore"):
        kept = _needed(fraction(plot.x, x), height)
    thin: dict[Curve, Curve] = {}
    for line, own in zip(lines, np.split(kept, kept.searchsorted(starts[1:-1])), strict=True):
        thin[line] = replace(line, x=x[own], y=y[own])
    return replace(plot, curves=tuple(thin.get(curve, curve) for curve in plot.curves))


def _needed(x: Array, y: Array) -> np.ndarray:
    """Return the indices to keep. Each round drops every other point that lies on the line between its neighbours."""
    missing = np.isnan(y)
    missing[1:-1] &= missing[:-2] & missing[2:]
    kept = np.flatnonzero(~missing)
    for _ in range(_ROUNDS):
        before, point, after = kept[:-2:2], kept[1:-1:2], kept[2::2]
        width = x[after] - x[before]
        miss = (y[point] - y[before]) * width - (y[after] - y[before]) * (x[point] - x[before])
        keep = np.ones(len(kept), bool)
        keep[1:-1:2] = ~(np.abs(miss) < _TOLERANCE * width)
        kept = kept[keep]
    return kept
