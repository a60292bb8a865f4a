"""The exported Python, run as it is, gives the curves that the page shows."""

import re
from dataclasses import replace

import numpy as np
import pytest

from components.export import BIBTEX, CITATION, python_snippet
from components.state import State
from components.views.upload import Calibration, Upload
from pmdft_core import Electrolyte
from pmdft_core.tables import read_document

WATER = "concentration=0.5&bjerrum_length=0.7&functionals=pb"


def run(state):
    names = {}
    exec(python_snippet(state), names)
    return names


def last_line(plots, name):
    plot = next(plot for plot in plots if plot.id == name)
    return [curve for curve in plot.curves if curve.functional == "pb" and not curve.marker][-1]


@pytest.mark.parametrize(
    "settings",
    [
        "&d_plus=0.4&z_plus=2&gap=5&temperature=310&voltage=-0.2",
        "&species=-2:0.3:0.1&voltage=0.1",
        ",delta&compare=charge",
        ",mf&compare=charge&floating=true&d_plus=0.4",
        ",mf&compare=charge&offset=0.1&voltage=0.1",
    ],
)
def test_the_double_layer(page, settings):
    state, plots = page(f"{WATER}{settings}&extent=gap")
    names = run(state)
    assert names["electrolyte"] == state.electrolyte()
    np.testing.assert_array_equal(names["cap"].potential, last_line(plots, "potential").y)


def test_the_bulk(page):
    state, plots = page(f"{WATER}&tab=bulk")
    shown = last_line(plots, "h_oz")
    np.testing.assert_array_equal(run(state)["oz"].h[0, 1, : len(shown.y)], shown.y)


def test_the_decay_curves_and_the_coefficients(page, capsys):
    state, plots = page(f"{WATER}&tab=bulk&z_plus=2&species=-2:0.3:0.1")
    names, shown = run(state), last_line(plots, "charge_decay")
    printed = capsys.readouterr().out
    assert names["concentrations"] == pytest.approx(shown.x)
    assert [float(each) for each in re.findall(r"length=([\d.]+)", printed)] == pytest.approx(shown.y)
    assert names["bulk"].functional == "lmsa"


@pytest.mark.parametrize(
    ("rows", "measured_on", "settings"),
    [
        (21, {}, "&stern_capacitance=50"),
        (700, {}, ""),
        (37, {}, "&shape=sphere"),
        (37, {"shape": "cylinder", "radius": 2.0}, ""),
    ],
)
def test_grahames_layer(page, rows, measured_on, settings):
    volts = np.linspace(-0.33, 0.27, rows)
    table = "".join(f"{x:.7f},{25 + 20 * x + np.sin(900 * x):.3f}\n" for x in volts)
    upload = Upload.of("mine", read_document(f"potential (V),capacitance (uF/cm2)\n{table}".encode()))
    upload = replace(upload, calibration=Calibration(0, Electrolyte.salt(0.1, 0.7), measured_on))
    state, plots = page(f"{WATER}&plot=capacitance{settings}", upload)
    exec(python_snippet(state, upload.inner_layer), names := {})
    shown, curve = last_line(plots, "capacitance"), names["curve"]
    assert len(names["potentials"]) <= rows
    assert curve.potential[[0, -1]] == pytest.approx(shown.x[[0, -1]], rel=1e-7)
    assert np.interp(shown.x, curve.potential, 100 * curve.capacitance) == pytest.approx(shown.y, rel=1e-6)


def test_capacitance_and_force(page):
    state, plots = page(f"{WATER}&tab=capacitance&voltage=0.1")
    names = run(state)
    shown, positive = last_line(plots, "capacitance"), names["positive"]
    solved = np.interp(shown.x[shown.x >= 0], positive.potential, 100 * positive.capacitance)
    assert len(solved) > 25 and solved == pytest.approx(shown.y[shown.x >= 0], rel=1e-5)
    for name in ("like", "opposite"):
        shown, force = last_line(plots, f"force_{name}"), names[name]
        solved = force.disjoining_pressure[np.isin(force.gap, shown.x)][::-1]
        assert solved == pytest.approx(shown.y, rel=1e-4, abs=1e-7)


def test_a_refusal_is_printed_and_the_other_functionals_still_run(capsys):
    run(State(concentration=4, functionals=("theta", "pb")))
    theta, pb = capsys.readouterr().out.splitlines()
    assert "unstable" in theta
    assert pb.startswith("pb (0.")


def test_an_overpacked_state_gives_its_reason():
    assert "packing fraction" in python_snippet(State(concentration=10, d_plus=0.8, d_minus=0.8, tab="capacitance"))


def test_both_citations_name_the_paper():
    for text in (CITATION, BIBTEX):
        assert all(part in text for part in ("10.1088/1361-648X/ac5e7a", "235101", "2022"))
    assert BIBTEX.count("{") == BIBTEX.count("}")
