import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pmdft_core import Electrolyte, Ion, NoSolutionError, ParameterError, bulk_properties, solve_electrode
from pmdft_core.functionals import FUNCTIONALS
from pmdft_core.simulation.catalogue import shipped
from pmdft_core.simulation.states import STATES

UNEQUAL = Electrolyte.salt(1, 0.714, (0.6, 0.3), (2, -1))


def test_pb_is_an_ideal_gas():
    bulk = bulk_properties(UNEQUAL, "pb")
    assert (bulk.osmotic_coefficient, bulk.mean_activity_coefficient) == pytest.approx((1, 1))
    assert list(bulk.excess_chemical_potentials) == [0, 0]


@pytest.mark.parametrize("name", ["mf", "delta", "theta", "msac"])
def test_without_the_msas_bulk_equal_ions_are_carnahan_and_starlings_spheres(name):
    salt = Electrolyte.salt(1, 0.714, 0.425)
    eta, bulk = salt.packing_fraction, bulk_properties(salt, name)
    assert bulk.osmotic_coefficient == pytest.approx((1 + eta + eta**2 - eta**3) / (1 - eta) ** 3, rel=1e-12)
    potential = (8 * eta - 9 * eta**2 + 3 * eta**3) / (1 - eta) ** 3
    assert [*bulk.excess_chemical_potentials, np.log(bulk.mean_activity_coefficient)] == pytest.approx([potential] * 3)


@pytest.mark.parametrize("valencies", [(1, -1), (2, -1), (1, -3), (2, -2)])
@pytest.mark.parametrize("name", FUNCTIONALS)
def test_the_debye_hueckel_law(name, valencies):
    salt = Electrolyte.salt(1e-9, 0.714, 0.3, valencies)
    law, bulk = np.prod(valencies) * 0.714 / salt.debye_length / 2, bulk_properties(salt, name)
    shares = np.log(bulk.mean_activity_coefficient) / law, 3 * (bulk.osmotic_coefficient - 1) / law
    assert shares == pytest.approx([float(FUNCTIONALS[name].has_msa_bulk)] * 2, abs=1e-3)


@settings(max_examples=25)
@given(st.floats(1e-3, 3), st.floats(0.1, 0.7), st.floats(0.3, 0.5), st.sampled_from([(1, -1), (2, -1), (2, -2)]))
def test_equal_ions_have_the_msas_closed_form(concentration, length, diameter, valencies):
    salt = Electrolyte.salt(concentration, length, diameter, valencies)
    gamma = (np.sqrt(1 + 2 * diameter / salt.debye_length) - 1) / (2 * diameter)
    lmsa, spheres = bulk_properties(salt, "lmsa"), bulk_properties(salt, "mf")
    assert lmsa.pressure - spheres.pressure == pytest.approx(-(gamma**3) / (3 * np.pi), rel=1e-9)
    exact = np.prod(valencies) * salt.bjerrum_length * gamma / (1 + gamma * diameter)
    assert np.log(lmsa.mean_activity_coefficient / spheres.mean_activity_coefficient) == pytest.approx(exact, rel=1e-9)


def test_unequal_ions_have_blums_pressure_and_chemical_potentials():
    lmsa, spheres = bulk_properties(UNEQUAL, "lmsa"), bulk_properties(UNEQUAL, "mf")
    assert lmsa.pressure - spheres.pressure == pytest.approx(-0.4554576, abs=1e-7)
    electric = lmsa.excess_chemical_potentials - spheres.excess_chemical_potentials
    assert electric == pytest.approx([-2.9479326, -0.4946954], abs=1e-7)
    assert np.log(lmsa.mean_activity_coefficient) == pytest.approx(lmsa.excess_chemical_potentials @ [1, 2] / 3)


@pytest.mark.parametrize("name", ["mf", "delta", "theta", "lmsa"])
def test_the_gibbs_duhem_equation_in_a_mixture(name):
    amounts, change = np.array([0.3, 0.1, 0.5, 5]), 1e-5 * np.array([1, 2, 5, -3])
    kinds = (1, 0.3), (2, 0.45), (-1, 0.35), (0, 0.28)
    below, here, above = (
        bulk_properties(Electrolyte([Ion(*kind, c) for kind, c in zip(kinds, each, strict=True)], 0.7), name)
        for each in (amounts - change, amounts, amounts + change)
    )
    excess_pressures = (bulk.pressure * (1 - 1 / bulk.osmotic_coefficient) for bulk in (above, below))
    densities = amounts / amounts.sum() * here.pressure / here.osmotic_coefficient
    expected = densities @ (above.excess_chemical_potentials - below.excess_chemical_potentials)
    assert np.subtract(*excess_pressures) == pytest.approx(expected, rel=1e-6)
    assert np.log(here.mean_activity_coefficient) == pytest.approx(
        np.average(here.excess_chemical_potentials[:3], weights=amounts[:3])
    )


@pytest.mark.parametrize("label", ["Iab-bulk", "Iij-bulk", "IId"])
def test_lmsa_is_near_the_simulated_pressure_in_water_and_at_weaker_coupling(label):
    pressure, _ = shipped(STATES[label]).averages["pressure"]
    assert bulk_properties(STATES[label].electrolyte, "lmsa").pressure == pytest.approx(pressure, rel=0.02)


@pytest.mark.parametrize("name", FUNCTIONALS)
def test_the_pressure_is_that_of_the_walls(name):
    assert bulk_properties(UNEQUAL, name).pressure == solve_electrode(UNEQUAL, name, potential=0).pressure


@pytest.mark.parametrize("host", [UNEQUAL.ions, (Ion(0, 0.3, 20),)], ids=["salt", "solvent"])
def test_an_absent_species_has_the_limit_of_a_scarce_one(host):
    absent, scarce = (
        bulk_properties(Electrolyte([*host, Ion(1, 0.7, c), Ion(-1, 0.2, c)], 0.714), "lmsa") for c in (0, 1e-9)
    )
    assert absent.excess_chemical_potentials == pytest.approx(scarce.excess_chemical_potentials, abs=1e-4)


def test_an_activity_beyond_the_largest_number_is_infinite():
    bulk = bulk_properties(Electrolyte([Ion(0, 0.24, 100), Ion(1, 2, 1e-6), Ion(-1, 2, 1e-6)], 0.7), "lmsa")
    assert bulk.mean_activity_coefficient == np.inf and 710 < bulk.excess_chemical_potentials[1] < np.inf


def test_refusals():
    with pytest.raises(NoSolutionError, match="uniform fluid is unstable"):
        bulk_properties(Electrolyte.salt(0.5, 4.25), "lmsa")
    with pytest.raises(ParameterError, match=r"'msa' is unknown.*lmsa"):
        bulk_properties(UNEQUAL, "msa")
    with pytest.raises(ParameterError, match="must be an Electrolyte"):
        bulk_properties(0.1, "lmsa")
