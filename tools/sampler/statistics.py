"""Errors of correlated series, and whether a series has settled. Time runs along the first axis."""

import numpy as np

from pmdft_core.model.arrays import Array

BLOCKS = 16
FEWEST_INDEPENDENT_SAMPLES = 50  # with fewer, neighbouring blocks are correlated and errors too small
SIGNIFICANT = 4.0  # standard errors


def block_means(series: Array) -> Array:
    """Return the mean of each block, without the few earliest samples that do not fill one."""
    return series[len(series) % BLOCKS :].reshape(BLOCKS, -1, *series.shape[1:]).mean(axis=1)


def mean_and_error(blocks: Array) -> tuple[Array, Array]:
    return blocks.mean(axis=0), blocks.std(axis=0, ddof=1) / np.sqrt(len(blocks))


def independent_samples(series: Array) -> float:
    """The length over twice the autocorrelation time, summed up to Geyer's initial positive sequence."""
    if np.ptp(series) == 0:
        return 1.0
    power = np.abs(np.fft.rfft(series - series.mean(), 2 * len(series))) ** 2
    covariance = np.fft.irfft(power)[: len(series) // 2 * 2]
    pairs = covariance.reshape(-1, 2).sum(axis=1) / covariance[0]
    return len(series) / max(2 * pairs[np.logical_and.accumulate(pairs > 0)].sum() - 1, 1.0)


def doubts_about(name: str, series: Array) -> list[str]:
    doubts = []
    if (samples := independent_samples(series)) < FEWEST_INDEPENDENT_SAMPLES:
        doubts.append(f"the {name} has only {samples:.0f} independent samples")
    (early, early_error), (late, late_error) = map(mean_and_error, np.split(block_means(series), 2))
    if abs(late - early) > SIGNIFICANT * np.hypot(early_error, late_error):
        doubts.append(f"the {name} drifts between the two halves of the run")
    return doubts
