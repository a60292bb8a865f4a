import numpy as np
import pytest

from pmdft_core import Electrolyte, Ion, force_curve, solve_capacitor, solve_electrode
from pmdft_core.functionals import FUNCTIONALS
from pmdft_core.model.units import CHARGE_PER_NM2, MOLAR, thermal_voltage

VOLT = thermal_voltage(293.41)
UNEQUAL = Electrolyte.salt(0.8, 0.7, (0.45, 0.3), (2, -1))


@pytest.mark.parametrize("diffuse", [0.01, 2.0, -8.0])
@pytest.mark.parametrize("concentration", [0.001, 1])
def test_pb_is_gouy_chapman_stern(concentration, diffuse):
    salt = Electrolyte.salt(concentration, 0.7)
    kappa, inverse_permittivity = 1 / salt.debye_length, 4 * np.pi * 0.7
    charge = 2 * kappa * np.sinh(diffuse / 2) / inverse_permittivity
    wall = solve_electrode(salt, "pb", potential=(diffuse + inverse_permittivity * charge * 0.15) * VOLT)
    assert wall.surface_charge == pytest.approx(charge * CHARGE_PER_NM2, rel=1e-7)
    elastance = inverse_permittivity * (0.15 + 1 / (kappa * np.cosh(diffuse / 2)))
    assert wall.capacitance == pytest.approx(CHARGE_PER_NM2 / VOLT / elastance, rel=1e-7)
    fluid = wall.z > 0.15
    exact = 4 * np.arctanh(np.tanh(diffuse / 4) * np.exp(-kappa * (wall.z[fluid] - 0.15)))
    assert wall.potential[fluid] / VOLT == pytest.approx(exact, abs=1e-6)
    assert wall.density[0, fluid] == pytest.approx(concentration * np.exp(-exact), rel=1e-5)


@pytest.mark.parametrize("name", ["mf", "delta", "theta", "msac"])
def test_tiny_dilute_ions_reach_the_gouy_chapman_limit(name):
    salt = Electrolyte.salt(1e-4, 0.7, (0.05, 0.05))
    charges = [solve_electrode(salt, functional, potential=0.05).surface_charge for functional in (name, "pb")]
    assert charges[0] == pytest.approx(charges[1], rel=1e-5)


@pytest.mark.parametrize("name", FUNCTIONALS)
def test_contact_theorem_and_electroneutrality(name):
    cell = solve_capacitor(UNEQUAL, name, voltage=0.2, gap=20)
    assert cell.contact_theorem_error < 1e-6
    ionic = np.trapezoid([2, -1] @ cell.density, cell.z) * MOLAR * CHARGE_PER_NM2
    assert ionic == pytest.approx(-sum(cell.surface_charge), abs=1e-4)
    assert [2, -1] @ cell.adsorption * CHARGE_PER_NM2 == pytest.approx(-sum(cell.surface_charge), rel=1e-7)


@pytest.mark.parametrize("packing", [0.01, 0.3, 0.45])
def test_uncharged_spheres_touch_the_wall_with_their_pressure(packing):
    density = 6 * packing / np.pi / 0.5**3
    cell = solve_capacitor(Electrolyte([Ion(0, 0.5, density / MOLAR)], 1), "delta", voltage=0, gap=5000)
    pressure = density * (1 + packing + packing**2 - packing**3) / (1 - packing) ** 3
    assert cell.contact_density[0] * MOLAR == pytest.approx(pressure, rel=1e-6)
    assert not cell.rho_z.any()


def test_plates_in_an_uncharged_fluid_attract_as_in_vacuum():
    cell = solve_capacitor(Electrolyte([Ion(0, 0.3, 5)], 0.7), "mf", voltage=1)
    charge = 1 / VOLT / (4 * np.pi * 0.7 * 12)
    assert cell.surface_charge[0] == pytest.approx(charge * CHARGE_PER_NM2)
    assert cell.disjoining_pressure == pytest.approx(-2 * np.pi * 0.7 * charge**2, rel=1e-5)
    assert cell.contact_theorem_error is None


@pytest.mark.parametrize("gap", [1.0, 12.0])
def test_reversing_the_voltage_mirrors_the_cell(gap):
    forward, backward = (solve_capacitor(UNEQUAL, "delta", voltage=voltage, gap=gap) for voltage in (0.4, -0.4))
    assert backward.surface_charge == pytest.approx(forward.surface_charge[::-1], rel=1e-7)
    assert backward.z == pytest.approx(gap - forward.z[::-1])
    assert backward.density == pytest.approx(forward.density[:, ::-1], rel=1e-6)


@pytest.mark.parametrize("name", ["delta", "msau", "lmsa"])
def test_a_species_split_in_two_changes_nothing(name):
    halves = Electrolyte([Ion(2, 0.45, 0.8), Ion(-1, 0.3, 0.8), Ion(-1, 0.3, 0.8)], 0.7)
    whole, split = (solve_electrode(one, name, potential=0.15) for one in (UNEQUAL, halves))
    for value in ("surface_charge", "capacitance", "grand_potential", "pressure"):
        assert getattr(split, value) == pytest.approx(getattr(whole, value), rel=1e-6)


def test_only_the_functionals_with_the_msas_bulk_deplete_a_neutral_wall():
    salt = Electrolyte.salt(0.1, 0.73, (0.5, 0.5))
    depleted = [name for name in FUNCTIONALS if solve_electrode(salt, name, potential=0).contact_density[0] < 0.0999]
    assert depleted == ["msau", "lmsa"] == [name for name, theory in FUNCTIONALS.items() if theory.has_msa_bulk]


@pytest.mark.parametrize("sign", [1, -1])
def test_weakly_charged_plates_follow_linear_dlvo(sign):
    salt, gaps = Electrolyte.salt(0.01, 0.7), np.array([3.0, 8, 20])
    kappa, charge = 1 / salt.debye_length, 1e-5
    curve = force_curve(salt, "pb", gaps, surface_charge=(charge, sign * charge))
    half = kappa * (gaps - 0.3) / 2
    exact = (
        2 * np.pi * 0.7 * (charge / CHARGE_PER_NM2) ** 2 * (np.sinh(half) ** -2 if sign > 0 else -(np.cosh(half) ** -2))
    )
    assert curve.disjoining_pressure == pytest.approx(exact, rel=1e-4)
