"""The points at which the page computes its long curves."""

import math

import numpy as np

from pmdft_core import CapacitanceCurve, Electrolyte, ForceCurve
from pmdft_core.limits import PORES
from pmdft_core.results import Array, RadiusCurve, WallCurve

from ..plots.ranges import largest, round_up

_HALF_A_PIXEL = 0.002  # of a plot's height


def potentials_up_to(window: float) -> Array:
    """From 0 V, every 0.01 V."""
    return np.arange(math.ceil(round(100 * window, 6)) + 1) / 100


def force_gaps(electrolyte: Electrolyte, at_least: float = 0.0) -> Array:
    """From wide to narrow; closer together where ions form layers."""
    diameter = max(ion.diameter for ion in electrolyte.ions)
    widest = min(max(7 * diameter, diameter + 6 * electrolyte.debye_length, at_least), 120)
    steps = np.linspace(1, 0, 60)
    return np.round(1.05 * diameter + 3 * diameter * steps + (widest - 4.05 * diameter) * steps**4, 6)


def next_gaps(gaps: Array, curve: ForceCurve | None) -> np.ndarray:
    """Every fourth, and then those where the curve bends or breaks off."""
    if curve is None:
        return np.union1d(np.arange(0, len(gaps), 4), len(gaps) - 1)
    x, y = _tried(curve, curve.disjoining_pressure)
    return _halfway(gaps, x, _bent(x, y, np.ptp(np.append(curve.disjoining_pressure, 0))))


def radii(electrolyte: Electrolyte, shape: str) -> Array:
    """From wide to narrow. A pore's are closest together where it holds a few layers."""
    diameter = max(ion.diameter for ion in electrolyte.ions)
    if shape not in PORES:
        return np.round(np.geomspace(100, 0.1, 61), 6)
    widest = round_up(min(max(10 * diameter, 6 * electrolyte.debye_length), 100))
    wide = np.geomspace(widest, 4 * diameter, 20, endpoint=False)
    return np.append(wide, np.geomspace(4 * diameter, 0.502 * diameter, 113)).round(6)


def next_radii(radii: Array, curve: RadiusCurve | None) -> np.ndarray:
    """Every fourth, and then those where a curve bends or breaks off."""
    if curve is None:
        return np.arange(0, len(radii), 4)
    (x, capacitance), (_, charge) = _tried(curve, curve.capacitance), _tried(curve, curve.surface_charge)
    return _halfway(radii, x, np.logical_or(*(_bent(np.log(x), y, largest(y)) for y in (capacitance, charge))))


def next_potentials(potentials: Array, curve: CapacitanceCurve | None) -> np.ndarray:
    """Of one side of 0 V: every other, and then those where the curve bends, peaks or breaks off."""
    if curve is None:
        return np.union1d(np.arange(0, len(potentials), 2), [1, len(potentials) - 1])  # 1 shows a bend at 0 V
    (x, y), (_, charge) = _tried(curve, curve.capacitance), _tried(curve, curve.surface_charge)
    span = np.ptp(curve.surface_charge) if len(curve.potential) else 0.0
    wanted = _bent(x, y, largest(y)) | _bent(x, charge, span)
    if 0 < (peak := np.nan_to_num(y).argmax()) < len(y) - 1:
        wanted[peak - 1 : peak + 1] = True
    return _halfway(potentials, x, wanted)


def _tried(curve: WallCurve, values: Array) -> tuple[Array, Array]:
    """All the points so far in rising order, with NaN for those without a solution."""
    x, order = np.unique(np.append(curve.points, curve.missing), return_index=True)
    return x, np.append(values, np.full(len(curve.missing), np.nan))[order]


def _bent(x: Array, y: Array, height: float) -> np.ndarray:
    """For each interval, whether a straight line might miss the curve by half a pixel, or has only one end."""
    chords = y[:-2] + (y[2:] - y[:-2]) * (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
    # A line across one interval misses a parabola by a quarter of what a line across two does.
    misses = np.pad(np.abs(y[1:-1] - chords) / 4, 1)
    return (np.fmax(misses[:-1], misses[1:]) > _HALF_A_PIXEL * height) | np.diff(np.isnan(y))


def _halfway(points: Array, solved: Array, wanted: np.ndarray) -> np.ndarray:
    """The indices in the middle of the wanted intervals, where there are any."""
    indices = np.abs(points - solved[:, None]).argmin(axis=1)
    return np.sort(((indices[:-1] + indices[1:]) // 2)[wanted & (np.abs(np.diff(indices)) > 1)])


def decay_concentrations(highest: float) -> Array:
    """In mol/L: even on a logarithmic axis, with three times as many over the last two decades, where modes cross."""
    lowest = 0.001
    knee = max(highest / 100, lowest)
    dilute = np.geomspace(lowest, knee, round(8 * np.log10(knee / lowest)), endpoint=False)
    return np.append(dilute, np.geomspace(knee, highest, 49))
