"""Axis ranges that follow the curves, in round steps so that they hold still during a drag."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from pmdft_core.model import Array

from .description import Curve, Plot, Span

_ROUND_NUMBERS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
_LEAST_SHARE = 1e-5  # of a linear plot's height, below which its logarithm might show the solver's error


def round_up(value: float) -> float:
    """Return the next round number at or above a positive value."""
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in _ROUND_NUMBERS if step * decade >= value * (1 - 1e-9))


def reach(x: Array, y: Array, threshold: float) -> float:
    """Return the largest x at which |y| exceeds the threshold, or 0."""
    return float(x[np.abs(y) > threshold].max(initial=0.0))


def largest(y: Array) -> float:
    return float(np.fmax.reduce(np.abs(y), initial=0.0))


def values_between(curves: Iterable[Curve], start: float = -np.inf, end: float = np.inf) -> Array:
    values = np.concatenate([[], *(curve.y[(curve.x >= start) & (curve.x <= end)] for curve in curves)])
    return values[np.isfinite(values)]


def linear_range(values: Array, least_span: float) -> Span:
    """Return a range that holds the values with a margin, and is at least `least_span` long."""
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)
    span = max(high - low, least_span)
    margin = (span - (high - low)) / 2 + 0.04 * span
    step = round_up(span) / 20
    return math.floor((low - margin) / step) * step, math.ceil((high + margin) / step) * step


def log_range(values: Array) -> Span:
    values = values[values > 0]
    if not len(values):
        return 0.1, 10.0
    return 1 / round_up(1.15 / values.min()), round_up(1.15 * values.max())


def rescaled(plot: Plot) -> Plot:
    """Switch the y axis between linear and logarithmic. A logarithmic one shows |y|."""
    if plot.y.log:
        return replace(plot, y=replace(plot.y, log=False, range=(0.0, plot.y.range[1])))
    lines = [curve for curve in plot.curves if not curve.marker]
    sizes = np.abs(values_between(lines or plot.curves, *plot.x.range))
    least_top = max(map(abs, plot.y.range))
    floor = _LEAST_SHARE * least_top
    axis = replace(plot.y, log=True, range=log_range(np.append(sizes[sizes > floor], [least_top, least_top / 10])))
    if any((curve.y < 0).any() for curve in plot.curves):
        axis, plot = replace(axis, symbol=f"|{axis.symbol}|"), replace(plot, help="Its size, without the sign")
    curves = tuple(replace(each, y=np.where(np.abs(each.y) > floor, np.abs(each.y), np.nan)) for each in plot.curves)
    return replace(plot, y=axis, curves=curves)
