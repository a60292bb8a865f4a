import math

import numpy as np
import pytest

from pmdft_core import (
    Electrolyte,
    Ion,
    NoSolutionError,
    ParameterError,
    decay_curve,
    decay_modes,
    salt_curve,
    solve_capacitor,
    solve_pair_correlations,
)
from pmdft_core.model.units import MOLAR


def at(kappa_d):
    return Electrolyte.salt((kappa_d / 0.4) ** 2 / (8 * math.pi * 5 * MOLAR), 5, (0.4, 0.4))


@pytest.mark.parametrize(("name", "point"), [("delta", 1.641732), ("theta", 1.031719), ("msac", 1.228740)])
def test_kirkwood_points(name, point):
    assert decay_modes(at(point - 1e-5), name).charge.wavelength == math.inf
    assert decay_modes(at(point + 1e-5), name).charge.wavelength < math.inf
    curve = decay_curve(at(1), name, [0.01, 0.1, 0.3])
    assert curve.kirkwood_point == pytest.approx(at(point).ionic_strength, rel=1e-5)


def test_the_kirkwood_point_of_msau():
    assert decay_modes(at(0.675), "msau").charge.wavelength == math.inf
    assert decay_modes(at(0.685), "msau").charge.wavelength < math.inf


@pytest.mark.parametrize(("name", "point"), [("delta", 9.176052), ("theta", 2.791544)])
def test_an_unstable_bulk_is_refused_everywhere(name, point):
    assert decay_modes(at(point - 1e-5), name).charge.length > 10
    for call in (decay_modes, solve_pair_correlations, lambda *state: solve_capacitor(*state, voltage=0.1, gap=1)):
        with pytest.raises(NoSolutionError, match="uniform fluid is unstable"):
            call(at(point + 1e-5), name)


@pytest.mark.parametrize("name", ["mf", "pb"])
def test_mean_field_keeps_the_debye_length(name):
    curve = decay_curve(at(1), name, np.geomspace(1e-4, 10, 6))
    assert curve.charge_length == pytest.approx(curve.debye_length, rel=1e-8)
    assert np.isinf(curve.charge_wavelength).all()
    assert curve.kirkwood_point is None


def test_modes_that_do_not_exist():
    assert decay_modes(at(1), "pb").number is None
    assert decay_modes(Electrolyte([Ion(0, 0.3, 10)], 1), "delta").charge is None


def test_a_curve_goes_on_past_the_instability():
    curve = decay_curve(at(1), "theta", [0.1, 0.5, 2, 0.2])
    assert curve.ionic_strength.tolist() == [0.1, 0.5, 0.2]
    assert curve.missing == (2,) and "at 2 mol/L" in curve.note and "unstable" in curve.note


def test_a_curve_lists_where_a_length_jumps_but_not_where_it_only_bends():
    def salt(concentration):
        return Electrolyte.salt(concentration, 0.7264, (0.6, 0.3), (2, -1))

    curve = decay_curve(salt(1), "mf", np.geomspace(1, 12, 20))
    (jump,) = curve.charge_jumps
    assert curve.number_jumps == pytest.approx((jump,), rel=1e-4)
    below, above = (decay_modes(salt(jump / 3 * factor), "mf") for factor in (0.999, 1.001))
    assert below.charge.length == pytest.approx(above.number.length, rel=0.01)
    assert below.charge.length > 1.3 * above.charge.length
    across_a_cusp = decay_curve(at(1), "delta", at(1).ionic_strength * np.geomspace(1, 30, 20))
    assert across_a_cusp.kirkwood_point and across_a_cusp.charge_jumps == across_a_cusp.number_jumps == ()


@pytest.mark.parametrize(
    ("salt", "kind"),
    [
        (Electrolyte.salt(10, 0.715, 0.35), "charge"),
        (Electrolyte.salt(10, 0.715, (0.35, 0.3500001)), "charge"),
        (Electrolyte.salt(1, 0.715, (0.5, 0.3)), "charge"),
        (Electrolyte.salt(4, 0.715, (0.5, 0.3)), "number"),
    ],
)
def test_the_charges_tail_is_the_mode_that_shows_in_it_and_not_always_the_slowest(salt, kind):
    modes, pairs = decay_modes(salt, "mf"), solve_pair_correlations(salt, "mf")
    assert modes.charge_tail == getattr(modes, kind)
    tail = pairs.h_cc[(pairs.r > 1) & (np.abs(pairs.r * pairs.h_cc) > 1e-7)]
    assert np.diff(np.sign(tail)).any() == modes.charge_tail.oscillates


def test_a_salt_curve_leaves_the_other_species_as_they_are():
    mixture = Electrolyte([Ion(1, 0.3, 1), Ion(-1, 0.3, 1.2), Ion(2, 0.3, 0.1)], 0.715)
    curve = salt_curve(mixture, "pb", [1, 0.01])
    assert curve.concentration == pytest.approx([0.01, 1]) and curve.ionic_strength == pytest.approx([0.31, 1.3])
    assert curve.charge_length[1] == pytest.approx(mixture.debye_length)
    assert curve.to_frame().columns[0] == "concentration (mol/L)"
    with pytest.raises(ParameterError, match=r"concentrations = -1 mol/L .* 1e-09 to 100"):
        salt_curve(mixture, "pb", [-1])
