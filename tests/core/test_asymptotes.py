import numpy as np
import pytest
from scipy.ndimage import maximum_filter1d

from pmdft_core import Electrolyte, decay_modes, solve_capacitor, solve_pair_correlations
from pmdft_core.observe.asymptotes import asymptote


@pytest.mark.parametrize(
    ("salt", "functional", "gap"),
    [
        (Electrolyte.salt(2, 4.25), "delta", 12),
        (Electrolyte.salt(2, 4.25), "mf", 12),
        (Electrolyte.salt(0.05, 0.7), "delta", 60),
        (Electrolyte.salt(0.1, 0.7), "pb", 60),
        (Electrolyte.salt(10, 0.726), "delta", 12),
        (Electrolyte.salt(3, 3, (0.25, 0.45)), "delta", 20),
    ],
    ids=["oscillating", "mean field", "dilute", "no number pole", "dense", "mixed modes"],
)
def test_every_tail_follows_its_pole(salt, functional, gap):
    modes = decay_modes(salt, functional)
    cell, pairs = solve_capacitor(salt, functional, voltage=0.5, gap=gap), solve_pair_correlations(salt, functional)
    for result, quantity in ((cell, "rho_z"), (cell, "rho_n"), (pairs, "h_cc"), (pairs, "h_dd")):
        predicted, values = asymptote(salt, modes, result, quantity), getattr(result, quantity)
        envelope = maximum_filter1d(np.abs(values), 21)
        tail = np.isfinite(predicted) & (envelope < 1e-4) & (envelope > 1e-6)
        assert tail.sum() > 5
        assert (np.abs(predicted - values)[tail] / envelope[tail]).max() < 0.15, quantity


def test_in_dilute_salt_the_number_tail_has_half_the_charge_length():
    salt = Electrolyte.salt(0.05, 0.7)
    cell, modes = solve_capacitor(salt, "delta", voltage=0.2, gap=60), decay_modes(salt, "delta")
    line = np.log(asymptote(salt, modes, cell, "rho_n"))
    assert np.interp(2, cell.z, line) - np.interp(3, cell.z, line) == pytest.approx(2 / modes.charge.length)


def test_overlapping_layers_have_no_tail():
    salt = Electrolyte.salt(0.001, 0.7)
    assert asymptote(salt, decay_modes(salt, "mf"), solve_capacitor(salt, "mf", voltage=0.2), "rho_z") is None
