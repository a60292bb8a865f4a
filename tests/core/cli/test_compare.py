from pathlib import Path

import numpy as np
import pytest

WATER = "--concentration 1 --bjerrum-length 0.7"


@pytest.mark.parametrize(
    ("command", "plates", "flags", "kind"),
    [
        ("capacitor", "--voltage 0.2", "", "profile"),
        ("electrode", "--potential -0.1", "", "profile"),
        ("capacitor", "--voltage 0.2", "--kind potential", "potential"),
        ("pairs", "", "", "pairs"),
    ],
)
def test_a_functionals_own_output_is_nearest_to_it(pmdft, command, plates, flags, kind):
    pmdft(f"{command} {WATER} {plates} --output own.csv")
    found = pmdft(f"compare own.csv {WATER} {plates} {flags} --functional mf delta")
    assert (found["kind"], found["ranking"]) == (kind, ["delta", "mf"])
    assert found["functionals"]["delta"]["relative"] < 1e-12
    assert found["functionals"]["mf"]["relative"] > 1e-3


def test_the_default_is_z_cations_and_anions_in_nm_and_mol_per_litre(pmdft):
    Path("flat.dat").write_text("1 1.3 1.4\n2 1.3 1.4\n13 1 1\n")
    found = pmdft(f"compare flat.dat {WATER} --voltage 0 --functional pb")["functionals"]["pb"]
    assert found["rms"] == pytest.approx(np.sqrt((0.3**2 + 0.4**2) / 2))
    assert (found["points"], found["points_outside"]) == (4, 2)


def test_columns_units_and_origin_can_be_chosen(pmdft):
    Path("flat.dat").write_text("n,=B1,x\n9,1500,-5\n9,1500,0.5\n9,1500,2\n")
    flags = "--columns x 0 =B1 --x-unit angstrom --y-unit mmol/L --shift 1"
    found = pmdft(f"compare flat.dat {flags} {WATER} --voltage 0 --functional pb")
    assert found["columns"] == {"z": "x", "anions": "=B1"}
    assert (found["functionals"]["pb"]["rms"], found["functionals"]["pb"]["points"]) == (pytest.approx(0.5), 3)


def test_a_capacitance_curve(pmdft):
    rows = [(mv, pmdft(f"electrode {WATER} --potential {mv / 1000}")["capacitance"]) for mv in (100, -50, 0)]
    Path("c.txt").write_text("E (mV)\tC (uF/cm2)\n" + "".join(f"{mv}\t{100 * c + 2}\n" for mv, c in rows))
    found = pmdft(f"compare c.txt {WATER} --functional delta")
    assert (found["functionals"]["delta"]["rms"], found["rms_unit"]) == (pytest.approx(0.02, rel=1e-3), "F/m2")


def test_a_functional_without_a_solution_is_listed_with_its_reason(pmdft):
    Path("flat.dat").write_text("1 5 5\n2 5 5\n3 5 5\n")
    line = "compare flat.dat --concentration 5 --bjerrum-length 4.25 --voltage 0 --functional theta"
    found = pmdft(f"{line} pb")
    assert found["ranking"] == ["pb"]
    assert "unstable" in found["functionals"]["theta"]["error"]
    assert "unstable" in pmdft(line, status=1)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("missing.csv", 1, "missing.csv: No such file"),
        ("t.csv", 2, "line 3, column 3"),
        ("t.csv --columns z c", 2, "“c” does not name one column"),
        ("t.csv --columns 1", 2, "z, cations, anions"),
        ("t.csv --columns 1 2 --x-unit inch", 2, "x_unit = 'inch' is not one of nm"),
        ("t.csv --columns 1 2 --x-unit m", 2, "all outside"),
    ],
)
def test_bad_input_gets_one_line(pmdft, arguments, status, message):
    Path("t.csv").write_text("z,a,b\n1,1,1\n2,1,?\n3,1,1\n")
    assert message in pmdft(f"compare {arguments} {WATER} --voltage 0 --functional pb", status)
