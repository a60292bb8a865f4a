import csv
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from components.export.spreadsheet import csv_bytes
from components.plots.description import Axis, Curve, Plot, Refusal
from components.plots.scene import uploaded
from components.state import State
from components.views.upload import Upload
from pmdft_core import Electrolyte, ParameterError, capacitance_curve, solve_capacitor, solve_pair_correlations
from pmdft_core.comparison.deviation import deviation
from pmdft_core.tables import read_document
from tests.core.tables import reading
from tests.support.states import table_f

# Written by version 1.0.0. Users keep such files, so it must never be edited or written anew.
FORMAT_1 = Path(__file__).with_name("format_1.csv")

SALT = Electrolyte.salt(2, 4.25)
X = np.array([0.1, 0.15, 0.3, 1.0])
Z = Axis("distance from the plate, z", "nm")


def line(source, series, y, x=X, **more):
    return Curve(source, series, x, np.array(y, float), "#000000", **{"functional": "any"} | more)


SAMPLE = [
    Plot(
        "density", "", "", Z, Axis("ρ", "mol/L"),
        (
            line("δ", "anions", [np.nan, 9, 9, 9], pinned=True),
            line("simulation", "anions", [80, 2.5], X[1:3], functional="", marker="circle", error=np.array([2, 0.1])),
            line("δ", "cations", [np.nan, np.nan, 1 / 3, 2]),
            line("δ", "anions", [np.nan, 90.5, 3e-05, 2]),
        ),
        refusals=(Refusal("unstable, so no curve", "theta"),),
    ),
    Plot("potential", "", "", Z, Axis("Φ", "V"), (line("δ", "", [0.25, 0.1, -0.05, 0]),)),
    Plot("h_test_particle", "", "", Axis("r", "nm"), Axis("h", ""), (line("δ", "h₊₋", [-1, -1, 5, 0]),)),
    Plot("capacitance", "", "", Axis("ψ", "V"), Axis("C", "µF/cm²"), (line("δ", "", [50, 75, 100, 25]),)),
]  # fmt: skip


def measured(content, kind=None, electrolyte=SALT):
    return reading.measured(content, electrolyte=electrolyte, kind=kind)


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        (None, {"cations": (X[2:], [1 / 3, 2]), "anions": (X[1:], [90.5, 3e-05, 2])}),
        ("potential", {"potential": (X, [0.25, 0.1, -0.05, 0])}),
        ("pairs", {"+-": (X, [0, 0, 6, 1])}),
        ("capacitance", {"capacitance": (X, [0.5, 0.75, 1, 0.25])}),
    ],
)
def test_format_1_is_read_for_ever(kind, expected):
    np.testing.assert_equal(measured(FORMAT_1.read_bytes(), kind).series, expected)


def test_what_is_written_as_format_1_has_not_changed():
    written, frozen = csv_bytes(table_f(), SAMPLE).decode().splitlines(), FORMAT_1.read_text("utf-8").splitlines()
    assert written[0] == frozen[0]
    assert set(written) >= {row for row in frozen if not row.startswith(("# program", "# link"))}  # more may come
    links = [row.removeprefix("# link: ") for row in written + frozen if row.startswith("# link")]
    assert list(map(State.from_query, links)) == [(table_f(), [])] * 2
    assert written[-5:] == frozen[-5:]


def test_a_spreadsheet_may_save_it_again():
    rows = csv.reader(io.StringIO(FORMAT_1.read_text("utf-8-sig")))
    german = "sep=;\r\n" + "".join(";".join(cell.replace(".", ",") for cell in row) + ";;\r\n" for row in rows)
    np.testing.assert_equal(measured(german.encode("cp1252", "replace")).series, measured(FORMAT_1.read_bytes()).series)


def test_pandas_reads_it_as_the_manual_says():
    assert list(pd.read_csv(FORMAT_1, comment="#")["potential y: δ (V)"]) == [0.25, 0.1, -0.05, 0]


@pytest.mark.parametrize(
    ("view", "solve"),
    [
        (
            "d_plus=0.4&extent=gap&pinned=concentration%3D1%26functionals%3Dpb",
            lambda salt: solve_capacitor(salt, "pb", voltage=0.5),
        ),
        ("plot=potential", lambda salt: solve_capacitor(salt, "pb", voltage=0.5)),
        ("tab=bulk", lambda salt: solve_pair_correlations(salt, "pb")),
        ("tab=capacitance", lambda salt: capacitance_curve(salt, "pb", [-0.5, 0.1])),
    ],
)
def test_the_upload_reads_back_what_the_page_plots(page, view, solve):
    state, plots = page(f"functionals=pb&concentration=0.5&bjerrum_length=0.7&{view}")
    measurement, solution = measured(csv_bytes(state, plots), None, state.electrolyte()), solve(state.electrolyte())
    if measurement.kind == "capacitance":
        found = np.interp(solution.potential, *measurement.series["capacitance"])
        assert found == pytest.approx(solution.capacitance, rel=1e-5)
    else:
        found = deviation(measurement, solution)
        assert found.points > 20
        assert found.relative < 1e-12


def test_the_parameters_lead_back_to_the_state():
    state, _ = State.from_query("concentration=0.123456789&species=2:0.4:0.1,0:0.3:5&functionals=mf,msau&floating=1")
    remarks = dict(row[2:].split(": ", 1) for row in csv_bytes(state, []).decode().splitlines()[1:-1])
    assert remarks["concentration (mol/L)"] == "0.123456789"
    assert State.from_query(remarks["link"]) == (state, [])


def test_an_export_with_nothing_to_compare_says_so():
    tail = Plot("rho_z", "", "", Z, Axis("|ρ_{Z}|", ""), (line("δ", "", [1, 2, 3, 4]),))
    with pytest.raises(ParameterError, match="holds no curve that can be compared"):
        measured(csv_bytes(table_f(), [tail]))


@pytest.mark.parametrize("separator", ",;")
def test_a_files_name_never_becomes_a_formula(page, separator):
    upload = Upload.of('=1+1",=2;@SUM(A1), -3\n+4.csv', read_document(b"0.5 1 1\n0.6 1 1\n0.7 1 1\n"))
    content = csv_bytes(*page("functionals=pb&concentration=1&plot=density", upload), upload).decode("utf-8-sig")
    cells = [cell.strip() for row in csv.reader(io.StringIO(content), delimiter=separator) for cell in row]
    assert "SUM(A1)" in content
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]


@pytest.mark.parametrize(
    "name",
    ["run #2.csv", "#", 'a,"b;c\td|e', "a x: b", "anions (old).csv", "0.1 M NaCl (mV)", "log excess", "1 2 3 4 5 6"],
)
def test_a_files_name_changes_no_number_that_is_read_back(name):
    values = {"cations": [162.85, 2, 3], "anions": [4, 5, 6]}
    curves = tuple(uploaded(name, X[:3], np.array(y, float), series) for series, y in values.items())
    content = csv_bytes(table_f(), [Plot("density", "", "", Z, Axis("ρ", "mol/L"), curves), SAMPLE[1]])
    for engine in ("c", "python"):
        table = pd.read_csv(io.BytesIO(content), comment="#", engine=engine, encoding="utf-8-sig")
        assert list(table.iloc[:3, 1]) == values["cations"]
        assert list(table["potential y: δ (V)"]) == [0.25, 0.1, -0.05, 0]
    assert reading.values(content) == values
    assert reading.contents(content).sets[0].concentration is None
