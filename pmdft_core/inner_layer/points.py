"""A measured curve's points, before any theory: their scatter, and those that belong to no curve."""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..model import Array
from ..tables import Measurement, Remark

_WINDOW = 7  # points
_WILD_STEPS = 8  # how many of its neighbourhood's usual steps a wild point lies from it
_WILD_SHARE = 0.1  # and what share of the curve's largest value, at least
_FEW = 0.1  # of the points: more than these are a part of the curve
_MOST_LISTED = 3


def without_wild_points(measurement: Measurement) -> tuple[Measurement, tuple[Remark, ...]]:
    """Leave out points far from the curve, and say so. One overload would outweigh all other points of a fit."""
    x, y = measurement.series[measurement.kind]
    if len(x) < _WINDOW:
        return measurement, ()
    wild = _is_apart(x)
    wild[~wild] = _is_spike(y[~wild])
    if not wild.any():
        return measurement, ()
    places = ", ".join(f"{each - measurement.shift:.4g}" for each in x[wild][:_MOST_LISTED])
    more = ", …" * bool(wild.sum() > _MOST_LISTED)
    text = f"left out {wild.sum()} of the {len(x)} points, far from the rest of the curve: at {places}{more} V"
    return replace(measurement, series={measurement.kind: (x[~wild], y[~wild])}), (Remark(text),)


def scatter(x: Array, y: Array) -> float:
    """The noise's standard deviation, from how far each point lies from the line between its neighbours."""
    before, after = np.diff(x)[:-1], np.diff(x)[1:]
    weight = np.divide(after, before + after, out=np.full(len(after), 0.5), where=before + after > 0)
    distances = (y[1:-1] - weight * y[:-2] - (1 - weight) * y[2:]) / np.sqrt(1 + weight**2 + (1 - weight) ** 2)
    return float(np.median(np.abs(distances))) / 0.6745  # the median of a normal variable's size


def averaged(x: Array, y: Array, most: int) -> tuple[Array, Array]:
    """Return the mean of y at each distinct x, or in `most` bins of equal width if there are more than that."""
    potentials, places = np.unique(x, return_inverse=True)
    if len(potentials) > most:
        _, places = np.unique(np.round((x - x[0]) / np.ptp(x) * (most - 1)), return_inverse=True)
        potentials = np.bincount(places, x) / np.bincount(places)
    return potentials, np.bincount(places, y) / np.bincount(places)


def charge_along(potential: Array, capacitance: Array) -> Array:
    """Return the charge ∫C dψ from the first point, in C/m²."""
    return np.append(0, np.cumsum(np.diff(potential) * (capacitance[1:] + capacitance[:-1]) / 2))


def _is_apart(x: Array) -> np.ndarray:
    """Mark the points that lie beyond a gap which is wider than the body of the curve."""
    few = max(1, int(_FEW * len(x)))
    runs = np.append(0, np.cumsum(np.diff(x) > x[-1 - few] - x[few]))
    return (runs != runs[len(x) // 2]) & (x[-1 - few] > x[few])


def _is_spike(y: Array) -> np.ndarray:
    if len(y) < _WINDOW:
        return np.zeros(len(y), bool)
    usual = np.median(sliding_window_view(np.pad(y, _WINDOW // 2, "edge"), _WINDOW), axis=1)
    steps = np.abs(np.diff(y))
    near = np.pad(np.median(sliding_window_view(steps, _WINDOW - 1), axis=1), _WINDOW // 2, "edge")
    for end, second, third in (0, 1, 2), (-1, -2, -3):  # a curve may rise steeply to its end
        usual[end], near[end] = usual[second], max(near[third], abs(y[second] - y[third]))
    allowed = np.maximum(_WILD_STEPS * np.maximum(near, np.median(steps)), _WILD_SHARE * np.abs(usual).max())
    return np.abs(y - usual) > allowed
