"""Arguments as people, and scipy.optimize, write them."""

import dataclasses
import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from pmdft_core import Electrolyte, Ion, force_curve, solve_capacitor, solve_electrode, sweep
from pmdft_core.cache import Cache
from pmdft_core.cli import main
from pmdft_core.cli.parser import parse
from pmdft_core.model.units import vacuum_bjerrum_length

# A ResourceWarning comes whenever garbage is collected, which may be any earlier test's.
pytestmark = pytest.mark.filterwarnings("error", "default::ResourceWarning")

SALT = Electrolyte.salt(0.1, 0.7)


def test_water_has_its_known_bjerrum_length():
    water = Electrolyte.salt(0.1, permittivity=78.4, diameters=0.33, temperature=298.15)
    assert water.bjerrum_length == pytest.approx(0.71487, abs=1e-5)
    assert water.ions == (Ion(1, 0.33, 0.1), Ion(-1, 0.33, 0.1))
    assert Electrolyte(water.ions, permittivity=78.4, temperature=298.15) == water


@given(st.floats(9, 1600), st.floats(100, 1000))
def test_a_permittivity_is_only_another_way_to_give_the_length(permittivity, temperature):
    salt = Electrolyte.salt(0.1, permittivity=permittivity, temperature=temperature)
    twin = Electrolyte(salt.ions, salt.bjerrum_length, temperature)
    assert salt.permittivity == pytest.approx(permittivity, rel=1e-14)
    assert salt == twin == pickle.loads(pickle.dumps(salt)) == eval(repr(salt))
    assert hash(salt) == hash(twin)
    assert Cache.key(solve_electrode, salt, "mf") == Cache.key(solve_electrode, twin, "mf")
    assert dataclasses.replace(salt, temperature=300) == Electrolyte(salt.ions, salt.bjerrum_length, 300)
    assert dataclasses.replace(salt, bjerrum_length=1) == Electrolyte(salt.ions, 1, temperature)


@given(st.floats(100, 1000), st.sampled_from([0.01, 20]))
def test_the_ends_of_the_permittivity_range_are_inside(temperature, length):
    salt = Electrolyte(SALT.ions, None, temperature, permittivity=vacuum_bjerrum_length(temperature) / length)
    assert dataclasses.replace(salt).bjerrum_length == pytest.approx(length)


@pytest.mark.parametrize("shape", [(), (1,), (1, 1)])
def test_a_one_element_array_is_a_number(shape):
    def one(value):
        return np.full(shape, value)

    salt = Electrolyte.salt(one(0.1), one(0.7), one(0.3), (one(1), one(-1)), one(293.41))
    assert repr(salt) == repr(SALT)
    assert Electrolyte.salt(1, permittivity=one(78), diameters=(one(0.3), 0.4)) == Electrolyte.salt(
        1, permittivity=78, diameters=(0.3, 0.4)
    )
    assert repr(Ion(one(2), one(0.3), one(1))) == repr(Ion(2, 0.3, 1))
    for solver, arguments in [
        (solve_capacitor, {"voltage": 0.1, "gap": 3}),
        (solve_capacitor, {"surface_charge": 0.05}),
        (solve_electrode, {"potential": 0.1}),
        (solve_electrode, {"surface_charge": 0.05}),
    ]:
        wrapped = solver(SALT, "pb", **{name: one(value) for name, value in arguments.items()})
        np.testing.assert_equal(dataclasses.asdict(wrapped), dataclasses.asdict(solver(SALT, "pb", **arguments)))
    assert solve_capacitor(SALT, "pb", surface_charge=one(0.05), floating=True).surface_charge[1] == pytest.approx(
        -0.05
    )
    assert force_curve(SALT, "pb", np.array([2.0]), surface_charge=(one(0.05), 0)).surface_charge == (0.05, 0)


def charge(diameter):
    return solve_electrode(Electrolyte.salt(0.1, 0.7, diameter), "pb", potential=0.1).surface_charge


@pytest.mark.parametrize(
    "fit",
    [
        lambda miss: optimize.fsolve(miss, 0.3),
        lambda miss: optimize.least_squares(miss, 0.3, bounds=(0.1, 1)).x,
        lambda miss: optimize.minimize(lambda x: miss(x) ** 2, 0.3, bounds=[(0.1, 1)]).x,
        lambda miss: optimize.curve_fit(lambda _, x: [miss(x)] * 2, [0, 1], [1e-6, -1e-6], p0=0.3)[0],
    ],
    ids=["fsolve", "least_squares", "minimize", "curve_fit"],
)
def test_scipy_finds_a_diameter(fit):
    target = charge(0.45)
    assert fit(lambda diameter: 10 * (charge(diameter) / target - 1))[0] == pytest.approx(0.45, rel=1e-4)


@pytest.mark.parametrize(
    ("diameters", "pairs"),
    [
        (0.4, [(0.4, 0.4)]),
        (np.array([[0.4]]), [(0.4, 0.4)]),
        ([0.3, 0.4], [(0.3, 0.4)]),
        ([0.3, 0.4, 0.5], [(0.3, 0.3), (0.4, 0.4), (0.5, 0.5)]),
        ([0.3, (0.4, 0.5)], [(0.3, 0.3), (0.4, 0.5)]),
    ],
)
def test_a_sweep_takes_one_number_for_both_diameters(diameters, pairs):
    with ThreadPoolExecutor(1) as executor:
        state = {"functional": "pb", "concentration": np.array([1.0]), "permittivity": 78, "diameters": diameters}
        rows = sweep("decay", executor=executor, progress=False, **state)
    assert [(row["d_plus"], row["d_minus"]) for row in rows] == pairs
    assert not any(row["error"] for row in rows)


@pytest.mark.parametrize(
    ("words", "pairs"),
    [("0.4", [(0.4, 0.4)]), ("0.3 0.4", [(0.3, 0.4)]), ("0.3 0.4 0.5", [(0.3, 0.3), (0.4, 0.4), (0.5, 0.5)])],
)
def test_so_does_the_sweep_command(words, pairs):
    assert parse(f"sweep --output rows.csv --diameters {words}".split())["diameters"] == pairs


def test_the_command_takes_an_absent_species(capsys):
    words = "electrode --ions 1:0.3:0.1 2:0.5:0 -1:0.3:0.1 --permittivity 78 --potential -0.1"
    assert main(words.split()) == 0
    assert json.loads(capsys.readouterr().out)["contact_density"][1] == 0
