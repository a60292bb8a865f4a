"""The points at which the page computes its long curves."""

import numpy as np

from pmdft_core import Electrolyte
from pmdft_core.results import Array

from ..plots.electrode import forces_shown_from

_HALF_A_PIXEL = 0.002  # of a plot's height
POTENTIALS = np.arange(-50, 51) / 100


def force_gaps(electrolyte: Electrolyte) -> Array:
    """From wide to narrow, where a solution is most likely to be lost; closer together where ions form layers."""
    diameter = max(ion.diameter for ion in electrolyte.ions)
    widest = min(max(7 * diameter, diameter + 6 * electrolyte.debye_length), 120)
    steps = np.linspace(1, 0, 60)
    return np.round(1.05 * diameter + 3 * diameter * steps + (widest - 4.05 * diameter) * steps**4, 6)


def gaps_to_add(gaps: Array, solved: np.ndarray, forces: Array) -> np.ndarray:
    """The indices halfway between solved ones, wherever a straight line might miss the curve by half a pixel."""
    x = gaps[solved]
    chords = forces[:-2] + (forces[2:] - forces[:-2]) * (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
    # A line across one interval misses a parabola by a quarter of what a line across two does.
    misses = np.pad(np.abs(forces[1:-1] - chords) / 4, 1)
    height = np.ptp(np.append(forces[x >= forces_shown_from(gaps[-1], gaps[0])], 0))
    bent = np.maximum(misses[:-1], misses[1:]) > _HALF_A_PIXEL * height
    return ((solved[:-1] + solved[1:]) // 2)[bent & (np.diff(solved) > 1)]


def decay_concentrations(highest: float) -> Array:
    """In mol/L: even on a logarithmic axis, with three times as many over the last two decades, where modes cross."""
    lowest = 0.001
    knee = max(highest / 100, lowest)
    dilute = np.geomspace(lowest, knee, round(8 * np.log10(knee / lowest)), endpoint=False)
    return np.append(dilute, np.geomspace(knee, highest, 49))
