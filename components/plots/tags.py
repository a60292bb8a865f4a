"""Words beside groups of curves, placed clear of all data, and the conversion from values to places in a frame."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pmdft_core.model import Array

from .description import Axis, Curve, Plot, Tag
from .style import INK

# Lengths are fractions of the plot's frame.
_X = np.linspace(0, 1, 81)
_LETTER_WIDTH, _HEIGHT, _CLEARANCE = 0.032, 0.11, 0.04


def place_tags(plot: Plot, functional: str = "") -> list[Tag]:
    """Place the plot's words, in one functional's column or in the overlay. A word without room is left out."""
    curves = [curve for curve in plot.curves if not functional or curve.functional in ("", functional)]
    traces = [(curve, heights_of(plot, curve, _X)) for curve in curves if len(curve.x) > 1 and not curve.guide]
    tags, taken = [], [trace for _, trace in traces]
    for series, word in plot.words.items():
        own = [(curve, trace) for curve, trace in traces if curve.series == series and not curve.pinned]
        others = np.array([trace for curve, trace in traces if curve.series != series and not curve.pinned])
        width = round(_LETTER_WIDTH * (len(word) + 1) * len(_X))
        if own and (place := _place(np.array([trace for _, trace in own]), others, np.array(taken), width)):
            index, bottom = place
            color = own[0][0].color if len({curve.color for curve, _ in own}) == 1 else INK
            tags.append(Tag(word, value_at(plot.x, _X[index]), value_at(plot.y, bottom), color, functional=functional))
            box = np.full(len(_X), np.nan)
            box[index : index + width] = bottom
            taken += [box, box + _HEIGHT]
    return tags


def heights_of(plot: Plot, curve: Curve, places: Array) -> Array:
    """Return the curve's heights at these places, both as fractions of the frame, and NaN beyond its ends."""
    return np.interp(places, fraction(plot.x, curve.x), fraction(plot.y, curve.y), left=np.nan, right=np.nan)


def _place(own: Array, others: Array, taken: Array, width: int) -> tuple[int, float] | None:
    """Return a word's index in `_X` and its bottom: close to its own curves, far from others, and crossing nothing."""
    windows = sliding_window_view(taken, width, axis=1)
    lows, highs = np.fmin.reduce(windows, axis=2), np.fmax.reduce(windows, axis=2)
    own_windows = sliding_window_view(own, width, axis=1)
    above = np.fmax.reduce(own_windows, axis=(0, 2)) + _CLEARANCE
    below = np.fmin.reduce(own_windows, axis=(0, 2)) - _CLEARANCE - _HEIGHT
    bottoms = np.array([above, below])
    crossed = ((highs[:, None] > bottoms) & (lows[:, None] < bottoms + _HEIGHT)).any(axis=0)
    centres = bottoms + _HEIGHT / 2
    rival = np.fmin(0.4, _gap(sliding_window_view(others, width, axis=1), centres)) if len(others) else 0.4
    scores = rival - _gap(own_windows, centres)
    scores[crossed | ~((bottoms > 0) & (bottoms + _HEIGHT < 1) & np.isfinite(scores))] = -np.inf
    side, index = np.unravel_index(scores.argmax(), scores.shape)
    return (int(index), float(bottoms[side, index])) if scores[side, index] > _CLEARANCE / 2 else None


def _gap(windows: Array, centres: Array) -> Array:
    """Return the distance from each centre to the nearest curve within its window."""
    heights = windows.transpose(0, 2, 1).reshape(-1, 1, centres.shape[1])
    return np.fmin.reduce(np.abs(heights - centres))


def fraction(axis: Axis, values: Array) -> Array:
    """Return where the values lie along the axis, from 0 at its start to 1 at its end."""
    low, high = axis.range
    if axis.log:
        return np.log(np.maximum(values, 1e-300) / low) / np.log(high / low)
    return (values - low) / (high - low)


def value_at(axis: Axis, fraction: float) -> float:
    low, high = axis.range
    return float(low * (high / low) ** fraction if axis.log else low + fraction * (high - low))
