"""Files laid out as researchers' programs write them, with made-up numbers: MF with 2 % noise.

The points and the deviations in expected.csv were computed without the reader.
"""

import csv
import json
import shlex
from pathlib import Path

import pytest

from pmdft_core.cli import main
from tests.core.tables.reading import measured

FILES = Path(__file__).parents[1] / "tables" / "files"
CASES = list(csv.DictReader((FILES / "expected.csv").read_text(encoding="utf-8").splitlines()))
STATE = "--concentration 1 --bjerrum-length 0.715 --voltage 0.2 --functional mf"


@pytest.fixture
def compare(capsys, tmp_path):
    def run(case, flags=""):
        nameless = tmp_path / "data"
        nameless.write_bytes((FILES / case["file"]).read_bytes())
        status = main(["compare", str(nameless), *shlex.split(f"{STATE} {flags}")])
        out, err = capsys.readouterr()
        return None if status else json.loads(out), err

    return run


def is_right(found, case):
    result = found["functionals"]["mf"]
    return result["points"] == int(case["points"]) and result["rms"] == pytest.approx(float(case["rms"]), rel=5e-3)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_file_is_read_rightly_or_refused_or_the_guess_is_stated(compare, case):
    (alone, said), (helped, complaint) = compare(case), compare(case, case["flags"])
    if case["alone"] == "refuse":
        assert (alone, helped) == (None, None)
        assert "impedances in ohm but no capacitance" in said and "no capacitance" in complaint
        return
    assert is_right(helped, case), complaint
    assert helped["warnings"] == []
    if case["alone"] == "right":
        assert is_right(alone, case)
    elif alone is None:
        assert "(see --" in said
    elif not is_right(alone, case):
        assert alone["assumptions"] and alone["warnings"]
    assert alone is None or all(each in said for each in alone["assumptions"] + alone["warnings"])


INSTRUMENTS = list(csv.DictReader((FILES / "instruments" / "expected.csv").read_text(encoding="utf-8").splitlines()))
CAUSES = {
    "spectrum-a.mpt": "0.052 in 13 of 13 row(s), while “freq/Hz” varies, as in a spectrum at one potential",
    "afm-volts-a.csv": "photodiode",
    "lost-potential-a.csv": "is 0 in 10 of 11",
    "units-in-cells-a.csv": "line 2 has “-0.2 V”",
    "error-cell-a.csv": "line 4, “#DIV/0!",
    "empty-column-a.csv": "“anions (mol/L)” (empty)",
    "frequencies-a.mpt": "set 1 (“5000 Hz”)",
}


@pytest.mark.parametrize("case", INSTRUMENTS, ids=lambda case: case["file"])
def test_an_instruments_file_is_read_rightly_or_refused_with_the_cause(capsys, monkeypatch, case):
    monkeypatch.chdir(FILES / "instruments")
    status = main(shlex.split(case["command"])[1:])
    out, err = capsys.readouterr()
    assert CAUSES.get(case["file"], "") in err
    assert bool(status) == (not case["points"] or case["file"] == "units-in-cells-a.csv")
    if not status:
        assert json.loads(out)["functionals"]["mf"]["points"] == int(case["points"])
        radius = 2.5 if "--probe-radius" in case["command"] else None
        series = measured(Path(case["file"]).read_bytes(), probe_radius=radius).series.values()
        for end, place in ("first", 0), ("last", -1):
            found = [next(iter(series))[0][place], *(y[place] for _, y in series)]
            assert found == pytest.approx([float(each) for each in case[end].split()], rel=1e-5)
