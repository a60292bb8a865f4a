import numpy as np
import pytest
from scipy.signal import lfilter

from tools.sampler.statistics import block_means, doubts_about, independent_samples, mean_and_error


def correlated(memory, shape):
    """Its autocorrelation time is (1 + memory) / (1 − memory) / 2, and its mean's error 1 / (1 − memory) / √n."""
    return lfilter([1], [1, -memory], np.random.default_rng(1).standard_normal(shape), axis=0)


def test_block_errors_allow_for_correlation():
    errors = mean_and_error(block_means(correlated(0.8, (4007, 200))))[1]
    assert errors.mean() == pytest.approx(5 / np.sqrt(4000), rel=0.06)


def test_independent_samples_of_a_known_process():
    assert independent_samples(correlated(0.8, 90_000)) == pytest.approx(10_000, rel=0.1)


def test_a_settled_series_raises_no_doubt():
    assert doubts_about("energy", correlated(0.5, 2000)) == []


@pytest.mark.parametrize("series", [correlated(0.99, 2000), np.ones(2000)], ids=["slow", "stuck"])
def test_a_slow_series_is_doubted(series):
    assert "independent samples" in doubts_about("energy", series)[0]


def test_a_drift_is_doubted():
    assert "drifts" in doubts_about("energy", correlated(0, 2000) + np.linspace(0, 1, 2000))[-1]
