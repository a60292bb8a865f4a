"""A user's functional in a sweep and in its file."""

import numpy as np
import pytest

from pmdft_core import Electrolyte, Functional, ParameterError, bulk_properties
from tests.core.sweeps.inline import Inline, read, run

SALT = Electrolyte.salt(1, 0.7)


def own(name="mine", strength=(1,)):
    return Functional(name, core=lambda s, d: -strength[0] * np.pi * (d - s) ** 2 / d)


def pressures(functional, executor=None, **more):
    return run("bulk", executor, functional=functional, electrolyte=SALT, **more)


def test_it_stands_beside_keys_under_its_name():
    mf, mine = pressures(["mf", own()])
    assert (mf["functional"], mine["functional"]) == ("mf", "mine")
    assert mine["pressure"] == bulk_properties(SALT, own()).pressure


def test_two_different_ones_cannot_share_a_name():
    assert len(pressures([own(), own()])) == 2
    with pytest.raises(ParameterError, match="two different functionals are named 'mine'"):
        pressures([own(), own(strength=[0.5])])


def test_only_the_rows_of_a_changed_function_are_solved_again(tmp_path):
    file, mine, counts = tmp_path / "table.csv", own(strength=(strength := [1])), []
    for strength[0] in 1, 1, 0.5:
        rows = run("decay", executor := Inline(), functional=["mf", mine], electrolyte=SALT, output=file)
        counts.append(executor.count)
    assert counts == [2, 0, 1] and len(read(file)) == 2
    assert rows[1] == run("decay", functional=own(strength=[0.5]), electrolyte=SALT)[0]
    assert read(tmp_path / "table.old-1.csv")[1]["charge_length"] != read(file)[1]["charge_length"]


def test_a_function_that_keeps_notes_of_its_own_can_be_swept():
    def core(s, d):
        seen.append(d)
        return -np.pi * (d - s) ** 2 / d

    seen = []
    assert [row["error"] for row in run("bulk", functional=Functional("mine", core=core), preset=["kcl", "nacl"])] == [
        None
    ] * 2


@pytest.mark.parametrize("name", ["=1+1", "true", "1", "NA", "-x", "'quoted'", '@a "b"'])
def test_a_name_stays_text_and_comes_back(tmp_path, name):
    rows = pressures(own(name), output=(file := tmp_path / "table.csv"))
    assert (rows[0]["functional"], read(file)[0]["functional"]) == (name, f"'{name}")
    assert pressures(own(name), Inline(interrupt_after=0), output=file) == rows
