"""A block of sweeps, and what is counted during it."""

import numpy as np
from numpy.random import Generator

from pmdft_core.model.arrays import Array

from .energy import Box, Singles, X, Y, Z, all_potentials, compiled, squared_distances, total_energy
from .moves import new_scratch, sweep

BINS = 400
SWEEPS = 500
_SWEEPS_PER_PAIR_COUNT = 2  # counting all pairs costs about as much as a sweep
_SWEEPS_PER_REFRESH = 50  # rounding errors gather in the running potentials


def bin_edges(reach: float) -> Array:
    """Return the edges, in nm from contact. The bins start very narrow, since a first layer can be 0.01 nm thin."""
    return reach * np.linspace(0, 1, BINS + 1) ** 2


@compiled
def sample_block(box: Box, ions: Singles, random: Generator) -> tuple[Array, float, float, Array]:
    """Means over the block: counts [like, unlike; bin], energy, the left half's surplus of ions, accepted moves.

    Like and unlike refer to the charge of the nearer plate, or in a cube to that of the other ion of a pair.
    """
    scratch, potential = new_scratch(ions.shape[1]), np.zeros(ions.shape[1])
    counts, accepted, energy, surplus = np.zeros((2, BINS + 1)), np.zeros(3), 0.0, 0.0
    for n in range(SWEEPS):
        if n % _SWEEPS_PER_REFRESH == 0:
            potential = all_potentials(box, ions)
        sweep(box, ions, potential, scratch, random, accepted)
        energy += total_energy(box, ions, potential)
        if box.period == 0:
            surplus += _count_heights(box, ions, counts)
        elif n % _SWEEPS_PER_PAIR_COUNT == 0:
            _count_pairs(box, ions, counts, scratch.row)
    return counts[:, :BINS] / SWEEPS, energy / SWEEPS, surplus / SWEEPS, accepted / SWEEPS / box.ion_count


@compiled
def _count_heights(box: Box, ions: Singles, counts: Array) -> int:
    surplus = 0
    for i in range(box.ion_count):
        right = int(ions[Z, i] > box.height / 2)
        share = 2 * (box.height - ions[Z, i] if right else ions[Z, i]) / box.height
        counts[(i + right) % 2, min(int(BINS * np.sqrt(share)), BINS - 1)] += 1
        surplus += 1 - 2 * right
    return surplus


@compiled
def _count_pairs(box: Box, ions: Singles, counts: Array, row: Singles) -> None:
    """Count the pairs by distance. Those further apart than half the box go to the spare last bin."""
    contact, scale = np.float32(box.diameter), np.float32(BINS**2 / (0.5 - box.diameter))
    bins = np.empty(row.size, np.uint32)
    for i in range(box.ion_count):
        squared_distances(box, ions, ions[X, i], ions[Y, i], ions[Z, i], row)
        for j in range(i):
            bins[j] = np.uint32(min(np.sqrt(abs(np.sqrt(row[j]) - contact) * scale), np.float32(BINS)))
        for j in range(i):
            counts[(i + j) & 1, bins[j]] += _SWEEPS_PER_PAIR_COUNT
