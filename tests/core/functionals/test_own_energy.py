"""A user's energy density: against the shipped LMSA, against closed forms, and what is refused."""

import math

import numpy as np
import pytest
from numpy import pi
from scipy.optimize import brentq

import pmdft_core as pmdft
from pmdft_core import Electrolyte, Functional, Ion, ParameterError
from pmdft_core.bulk.response import Response
from pmdft_core.bulk.second_derivative import short_range_correlation
from pmdft_core.functionals import build_terms
from pmdft_core.model.units import MOLAR

EQUAL = Electrolyte.salt(0.5, 0.714, 0.4)
UNEQUAL = Electrolyte.salt(0.5, 0.714, (0.45, 0.3), (2, -1))


def local_msa(n, phi, v, ions):
    z, d, bjerrum = ions

    def blum(gamma):
        y = 1 + gamma * d
        eta = np.sum(n * z * d / y) / (2 / pi + np.sum(n * d**3 * (1 / y - 1 / 3)))
        return gamma**2 - pi * bjerrum * np.sum(n * np.square((z - eta * d**2) / y))

    gamma = Functional.positive_root(blum, (pi * bjerrum * n @ z**2) ** 0.5)
    y, q, p = 1 + gamma * d, z @ n, z @ v
    A, V = (z * n - q * phi) @ (d / y), (z * v - p * phi) @ (d / y)
    B = 2 / pi * (1 - sum(phi)) + n @ (d**3 / y)
    own = (z**2 * n) @ (gamma / y) + 2 * q * (z * phi) @ (d * y) ** -1 + (A**2 - V**2) / B
    return gamma**3 / (3 * pi) - bjerrum * (own - pi / 6 * (q**2 - p**2) * phi @ (d**2 * (1 / 5 + 1 / y)))


def debye_hueckel(n, ions):
    return -((4 * pi * ions.bjerrum_length * n @ ions.valency**2) ** 1.5) / (12 * pi)


@pytest.mark.parametrize("place", [{}, {"shape": "cylindrical_pore", "radius": 0.7}])
def test_lmsa_written_by_a_user_is_lmsa(place):
    mine = Functional(
        "mine",
        core=lambda s, d: -2 * pi * (d - s) ** 3 / (3 * d**2),
        weights=["shell", "ball", "vector"],
        energy=local_msa,
    )
    own, shipped = (pmdft.solve_electrode(EQUAL, each, potential=0.1, **place) for each in (mine, "lmsa"))
    for field in "surface_charge", "capacitance", "grand_potential", "pressure":
        assert getattr(own, field) == pytest.approx(getattr(shipped, field), rel=1e-7)


@pytest.mark.parametrize("weights", ["shell", lambda s, radius: np.cos(pi * s / radius / 2) ** 2 / radius])
def test_a_fractional_power_without_hard_spheres_gives_the_limiting_law(weights):
    salt = Electrolyte.salt(0.02, 0.714, (0.45, 0.3))
    mine = Functional("mine", weights=weights, energy=debye_hueckel, hard_spheres=False)
    wall = pmdft.solve_electrode(salt, mine, potential=0.05)
    assert wall.pressure == pytest.approx(0.04 * MOLAR - salt.debye_length**-3 / (24 * pi), rel=1e-10)
    assert wall.contact_theorem_error < 1e-5


def test_the_direct_correlation_of_a_weight_of_ones_own():
    """Two Gaussians, cut off where they are negligible, overlap to a Gaussian."""
    mine = Functional(
        "mine",
        weights=lambda s, radius: np.exp(-500 * s * s) * np.sqrt(500 / pi),
        energy=lambda n, _: n.sum() ** 2 / 2,
        hard_spheres=False,
    )
    r = np.linspace(0.01, 0.5, 20)
    found = short_range_correlation(Response(build_terms(EQUAL, mine)), r)[0, 1]
    assert found == pytest.approx(-((250 / pi) ** 1.5) * np.exp(-250 * r * r), abs=1e-4)


@pytest.mark.parametrize("energy", [lambda n, _: np.exp(-n.sum()), lambda n, _: 0.1 * n @ np.log(n), lambda n, _: 3])
def test_the_contact_theorem_holds_whatever_the_energy_does_in_a_vacuum(energy):
    wall = pmdft.solve_electrode(EQUAL, Functional("mine", weights="shell", energy=energy), potential=0.1)
    assert wall.contact_theorem_error < 1e-4


def test_it_acts_in_an_uncharged_fluid():
    spheres = Electrolyte([Ion(0, 0.3, 5)], 0.7)
    mine = Functional("mine", weights="ball", energy=lambda phi, _: -10 * phi.sum() ** 2)
    own, plain = (pmdft.solve_electrode(spheres, each, potential=0) for each in (mine, "mf"))
    assert own.pressure - plain.pressure == pytest.approx(-10 * spheres.packing_fraction**2)
    assert own.contact_theorem_error < 1e-6


def test_an_absent_species_keeps_its_place():
    def pressure(ions, place):
        mine = Functional(
            "mine", weights="shell", energy=lambda n, ions: n[place] ** 2 + np.exp(ions.valency * n).sum()
        )
        return pmdft.solve_electrode(Electrolyte(ions, 0.714), mine, potential=0).pressure

    assert pressure([Ion(0, 0.2, 0), *UNEQUAL.ions], 1) == pytest.approx(pressure(UNEQUAL.ions, 0), rel=1e-12)


def test_an_energy_of_the_cations_alone_breaks_the_symmetry_of_a_salt():
    mine = Functional("mine", weights="shell", energy=lambda n, _: 0.2 * n[0] ** 2)
    left, right = pmdft.solve_capacitor(EQUAL, mine, voltage=0.2, gap=30).surface_charge
    assert right == pytest.approx(pmdft.solve_electrode(EQUAL, mine, potential=-0.1).surface_charge, rel=1e-6)
    assert left > -1.01 * right


@pytest.mark.parametrize(
    ("energy", "reason"),
    [
        (lambda n, v, _: n[0] if n[0] > 1 else 0, "compared or made a number"),
        (lambda n, v, _: 0 if n[0] == 0 else n[0], "compared or made a number"),
        (lambda n, v, _: np.where(n, n, 0).sum(), "compared or made a number"),
        (lambda n, v, _: np.maximum(n, 1).sum(), "compared or made a number"),
        (lambda n, v, _: np.abs(n).sum(), "compared or made a number"),
        (lambda n, v, _: math.exp(n[0]), "compared or made a number"),
        (lambda n, v, _: np.floor(n).sum(), "It may use"),
        (lambda n, v, _: n**2, "sum over the species"),
        (lambda n, v, _: n[2], "IndexError"),
        (lambda n, v, _: None, "gives one number"),
        (lambda n, _: n[0], "an array for each weight"),
        (lambda n, v, _: np.log(-n[0]), "nan kT/nm³ in the bulk"),
        (lambda n, v, _: np.sqrt(v @ v), "two derivatives must be finite"),
        (lambda n, v, _: np.log(n[0]), "finite limit"),
        (lambda n, v, _: n[0] ** -0.5, "finite limit"),
        (lambda n, v, _: n @ v, "vector is reversed"),
        (lambda n, v, _: (v[0] - v[1]) ** 3, "vector is reversed"),
    ],
)
def test_what_cannot_be_differentiated_is_refused(energy, reason):
    with pytest.raises(ParameterError, match=f"functional 'bad': energy.*{reason}"):
        pmdft.bulk_properties(EQUAL, Functional("bad", weights=("shell", "vector"), energy=energy))


def test_the_coefficients_refer_to_a_pure_solvent_on_which_it_acts_too():
    mine = Functional("mine", weights="shell", energy=lambda n, _: -0.02 * n.sum() ** 2)

    def bulk(salt, solvent):
        return pmdft.bulk_properties(
            Electrolyte([Ion(1, 0.3, salt), Ion(-1, 0.3, salt), Ion(0, 0.3, solvent)], 0.7), mine
        )

    solution = bulk(0.5, 20)
    potential = np.log(20) + solution.excess_chemical_potentials[2]
    pure = bulk(0, brentq(lambda c: np.log(c) + bulk(0, c).excess_chemical_potentials[2] - potential, 5, 40))
    assert solution.osmotic_coefficient == pytest.approx((solution.pressure - pure.pressure) / MOLAR, rel=1e-9)


def test_a_root_is_found_from_a_start_that_is_far_too_large_at_the_wall():
    def functional(start):
        def energy(n, ions):
            return -(Functional.positive_root(lambda x: x**2 - n.sum(), start(n)) ** 3) / 10

        return Functional("root", weights="shell", energy=energy)

    far, near = (pmdft.solve_electrode(EQUAL, functional(s), potential=0.1) for s in (lambda n: 1.0, np.sum))
    exact = Functional("power", weights="shell", energy=lambda n, _: -(n.sum() ** 1.5) / 10)
    expected = pmdft.solve_electrode(EQUAL, exact, potential=0.1).surface_charge
    assert [far.surface_charge, near.surface_charge] == pytest.approx([expected] * 2, rel=1e-9)
