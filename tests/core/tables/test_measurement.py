"""From columns to a distance from the theory."""

import math
from dataclasses import replace

import numpy as np
import pytest

from pmdft_core import Electrolyte, ParameterError
from pmdft_core.results import CapacitanceCurve
from pmdft_core.tables import Selection, convert, deviation, read_table, suggest

SALT = Electrolyte.salt(0.5, 0.7, diameters=(0.4, 0.3), valencies=(2, -1), temperature=300)


def table_headed(heading):
    row = ";".join(["1.5"] * len(heading.split(";")))
    return read_table(f"{heading}\n{row}\n".encode())


@pytest.mark.parametrize(
    ("heading", "expected"),
    [
        ("a;b;c;d", ("profile", 0, (1, 2), "nm", "mol/L")),
        ("z;density", ("profile", 0, (1, None), "nm", "mol/L")),
        ("z;rho(z) (run 1);rho(z) (MC)", ("profile", 0, (1, 2), "nm", "mol/L")),
        ("z [Å];Na (mM);Cl (mM)", ("profile", 0, (1, 2), "angstrom", "mmol/L")),
        ("z（Å）;Na（mM）;Cl（mM）", ("profile", 0, (1, 2), "angstrom", "mmol/L")),
        ("z_nm;rho_plus;rho_minus", ("profile", 0, (1, 2), "nm", "mol/L")),
        ("anions (nm⁻³);cations (nm⁻³);z (pm)", ("profile", 2, (1, 0), "pm", "1/nm3")),
        ("z/d;Cl-/rho0;Na+/rho0", ("profile", 0, (2, 1), "diameter", "bulk")),
        ("z;cation;cation error;anion;anion error", ("profile", 0, (1, 3), "nm", "mol/L")),
        ("z;anions;std", ("profile", 0, (None, 1), "nm", "mol/L")),
        ("z-;rho-;z+;rho+", ("profile", 0, (None, 1), "nm", "mol/L")),
        ("z;Na+;Cl", ("profile", 0, (1, 2), "nm", "mol/L")),
        ("z;counter-ions;co-ions", ("profile", 0, (1, 2), "nm", "mol/L")),
        ("z (nm);potential (mV)", ("potential", 0, (1,), "nm", "mV")),
        ("r (Å);g+-;g++;g--", ("pairs", 0, (2, 1, 3), "angstrom", "g")),
        ("r;g_pm", ("pairs", 0, (None, 1, None), "nm", "g")),
        ("r;h₊₊;h₊₋;h₋₋", ("pairs", 0, (1, 2, 3), "nm", "h")),
        ("r (nm);g_1_1;g_1_2;g_2_2;g_2_1", ("pairs", 0, (1, 2, 3), "nm", "g")),
        ("E (mV);charge;C (µF/cm²)", ("capacitance", 0, (2,), "mV", "uF/cm2")),
        ("capacitance (F/m2);potential / V", ("capacitance", 1, (0,), "V", "F/m2")),
    ],
)
def test_headings_say_what_a_table_holds(heading, expected):
    assert suggest(table_headed(heading)) == Selection(*expected)


@pytest.mark.parametrize(
    "heading",
    ["z (bohr);a;b", "z/a;b;c", "z (µm);a;b", "z;a (kg/m3);b (kg/m3)", "z;a (kg m\\S-3\\N)", "z;a (M);b (mM)"],
)
def test_a_foreign_unit_is_never_taken_for_the_default(heading):
    table = table_headed(heading)
    with pytest.raises(ParameterError, match=r"the unit of “.*pick the [xy] unit"):
        convert(table, suggest(table), SALT)
    assert convert(table, replace(suggest(table), x_unit="nm", y_unit="mol/L"), SALT).series["cations"][1] == [1.5]


@pytest.mark.parametrize(
    ("selection", "series", "x", "y"),
    [
        (Selection("profile", 0, (1, 1), "angstrom", "mmol/L"), "cations", 0.2, 0.003),
        (Selection("profile", 0, (1, 1), "pm", "1/nm3", shift=0.15), "cations", 0.152, 4.981617),
        (Selection("profile", 0, (1, 1), "m", "1/angstrom3"), "cations", 2e9, 4981.617),
        (Selection("profile", 0, (1, 1), "diameter", "bulk"), "cations", 0.8, 1.5),
        (Selection("profile", 0, (1, 1), "diameter", "bulk"), "anions", 0.8, 3),
        (Selection("potential", 0, (1,), "nm", "kT/e"), "potential", 2, 0.077556),
        (Selection("pairs", 0, (None, 1, None), "nm", "h"), "+-", 2, 4),
        (Selection("capacitance", 0, (1,), "mV", "uF/cm2"), "capacitance", 0.002, 0.03),
    ],
)
def test_units(selection, series, x, y):
    measurement = convert(read_table(b"2 3"), selection, SALT)
    assert np.ravel(measurement.series[series]) == pytest.approx([x, y], rel=1e-6)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"x": 7}, "no column 8"),
        ({"y": (None, None)}, "pick a column"),
        ({"y_unit": "V"}, "y_unit = 'V' is not one of mol/L"),
        ({"kind": "other"}, "kind = 'other'"),
        ({"shift": math.nan}, "shift = nan"),
    ],
)
def test_a_bad_selection(change, message):
    table = table_headed("z;a;b")
    with pytest.raises(ParameterError, match=message):
        convert(table, replace(suggest(table), **change), SALT)


LINE = CapacitanceCurve(
    np.array([1.0, 0.0]), np.zeros(2), np.array([3.0, 1.0]), None, electrolyte=SALT, functional="mf"
)


def measured(rows):
    table = read_table(f"E (V),C (F/m2)\n{rows}".encode())
    return convert(table, suggest(table), SALT)


def test_the_deviation_is_the_root_mean_square_over_the_points_in_range():
    found = deviation(measured("0.5,5\n0,5\n2,9\n0.7,\n"), LINE)
    assert (found.points, found.points_outside) == (2, 1)
    assert found.rms == pytest.approx(math.sqrt((3**2 + 4**2) / 2))
    assert found.relative == pytest.approx(found.rms / 5)


def test_data_outside_the_solution_are_refused():
    with pytest.raises(ParameterError, match="runs from 100 to 200 V, all outside"):
        deviation(measured("100,1\n200,1\n"), LINE)
