"""The points at which the page computes its long curves."""

import numpy as np

from pmdft_core import Electrolyte
from pmdft_core.results import Array

POTENTIALS = np.arange(-50, 51) / 100


def force_gaps(electrolyte: Electrolyte) -> Array:
    """From wide to narrow, where a solution is most likely to be lost; closer together where ions form layers."""
    diameter = max(ion.diameter for ion in electrolyte.ions)
    widest = min(max(7 * diameter, diameter + 6 * electrolyte.debye_length), 120)
    steps = np.linspace(1, 0, 60)
    return np.round(1.05 * diameter + 3 * diameter * steps + (widest - 4.05 * diameter) * steps**4, 6)


def decay_concentrations(highest: float) -> Array:
    """In mol/L: even on a logarithmic axis, with three times as many over the last two decades, where modes cross."""
    lowest = 0.001
    knee = max(highest / 100, lowest)
    dilute = np.geomspace(lowest, knee, round(8 * np.log10(knee / lowest)), endpoint=False)
    return np.append(dilute, np.geomspace(knee, highest, 49))
