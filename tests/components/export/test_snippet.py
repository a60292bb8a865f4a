"""The exported Python, run as it is, gives the curves that the page shows."""

import numpy as np
import pytest

from components.export import BIBTEX, CITATION, python_snippet
from components.state import State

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


def test_capacitance_and_force(page):
    state, plots = page(f"{WATER}&tab=capacitance&voltage=0.1")
    names = run(state)
    shown, positive = last_line(plots, "capacitance"), names["positive"]
    solved = np.interp(shown.x[shown.x >= 0], positive.potential, 100 * positive.capacitance)
    assert len(solved) > 25 and solved == pytest.approx(shown.y[shown.x >= 0], rel=1e-5)
    for name in ("like", "opposite"):
        ends = last_line(plots, f"force_{name}").y[[-1, 0]]
        assert names[name].disjoining_pressure[[0, -1]] == pytest.approx(ends, rel=1e-4, abs=1e-7)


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
