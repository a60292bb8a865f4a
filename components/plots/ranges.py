"""Axis ranges that follow the curves, in round steps so that they hold still during a drag."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from pmdft_core.arrays import Array

from .description import Curve, Plot

_ROUND_NUMBERS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
_LEAST_SHARE = 1e-5  # of a linear plot's height, below which its logarithm might show the solver's error


def round_up(value: float) -> float:
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in _ROUND_NUMBERS if step * decade >= value * (1 - 1e-9))


def reach(x: Array, y: Array, threshold: float) -> float:
    """Where |y| last exceeds the threshold."""
    return float(x[np.abs(y) > threshold].max(initial=0.0))


def largest(y: Array) -> float:
    return float(np.fmax.reduce(np.abs(y), initial=0.0))


def peak_behind_contact(y: Array) -> float:
    """The highest value after a curve's first descent, which for most curves leaves out just the contact peak."""
    y = y[np.isfinite(y)]
    rising = np.flatnonzero(np.diff(y) > 0)
    return float(y[rising[0] :].max()) if len(rising) else 0.0


def values_between(curves: Iterable[Curve], start: float = -np.inf, end: float = np.inf) -> Array:
    values = np.concatenate([[], *(curve.y[(curve.x >= start) & (curve.x <= end)] for curve in curves)])
    return values[np.isfinite(values)]


def linear_range(values: Array, least_span: float) -> tuple[float, float]:
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)
    span = max(high - low, least_span)
    margin = (span - (high - low)) / 2 + 0.04 * span
    step = round_up(span) / 20
    return math.floor((low - margin) / step) * step, math.ceil((high + margin) / step) * step


def log_range(values: Array) -> tuple[float, float]:
    values = values[values > 0]
    if not len(values):
        return 0.1, 10.0
    return 1 / round_up(1.15 / values.min()), round_up(1.15 * values.max())


def rescaled(plot: Plot) -> Plot:
    """With the other kind of y axis. On a logarithmic one, curves that change sign give way to their size."""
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


def drawn(blank: Plot, curves: Iterable[Curve], x: tuple[float, float], y: tuple[float, float]) -> Plot:
    return replace(blank, curves=tuple(curves), x=replace(blank.x, range=x), y=replace(blank.y, range=y))
