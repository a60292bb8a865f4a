import numpy as np
import pytest

from pmdft_core import Electrolyte, Ion
from pmdft_core.bulk.response import Response
from pmdft_core.functionals import FUNCTIONALS, build_terms
from pmdft_core.functionals.blum import shell_offset
from pmdft_core.model.fluid import Fluid
from pmdft_core.model.units import MOLAR

UNEQUAL = Electrolyte.salt(1, 0.714, (0.6, 0.3), (2, -1))


@pytest.mark.parametrize("concentration", [1e-6, 0.1, 3, 10, 26])
@pytest.mark.parametrize("name", ["mf", "delta", "theta", "msac"])
def test_equal_ions_have_the_carnahan_starling_pressure(name, concentration):
    salt = Electrolyte.salt(concentration, 0.7)
    eta = salt.packing_fraction
    exact = 2 * concentration * MOLAR * (1 + eta + eta**2 - eta**3) / (1 - eta) ** 3
    assert build_terms(salt, name).pressure == pytest.approx(exact, rel=1e-12)


def test_the_core_term_counts_once_in_the_pressure():
    salt = Electrolyte.salt(5, 4.25, (0.25, 0.3))
    pressures = [build_terms(salt, name).pressure for name in ("mf", "delta")]
    assert pressures == pytest.approx([7.9248, 7.8743], abs=1e-4)


def test_blum_solution_and_its_pressure():
    fluid = Fluid(UNEQUAL)
    gamma, n, d = 0.5 / shell_offset(fluid), fluid.density, fluid.diameter
    eta = n @ (fluid.valency * d / (1 + gamma * d)) / (2 / np.pi + n @ (d**3 * (1 / (1 + gamma * d) - 1 / 3)))
    assert (gamma, eta) == pytest.approx((1.6064515, 0.1851383), abs=1e-7)
    added = build_terms(UNEQUAL, "msau").pressure - build_terms(UNEQUAL, "msac").pressure
    assert added == pytest.approx(-(gamma**3) / (3 * np.pi) - 2 * 0.714 * eta**2 / np.pi, rel=1e-10)


@pytest.mark.parametrize("scale", [1e-3, 0.3, 1, 5])
@pytest.mark.parametrize("name", ["mf", "msau", "lmsa"])
def test_derivatives_of_the_energy_density(name, scale):
    functional = build_terms(UNEQUAL, name)
    term = functional.weighted[-1]
    bulk = term.uniform(functional.fluid.density)
    n = scale * np.where(np.abs(bulk) > 1e-9, bulk, 0.1) * np.linspace(0.8, 1.2, bulk.size)
    steps = np.diag(1e-5 * n[0])
    _, gradient, hessian = term.energy_density(n)
    above, below = term.energy_density(n + steps), term.energy_density(n - steps)
    assert (above[0] - below[0]) / (2e-5 * n[0]) == pytest.approx(gradient[0], rel=1e-5)
    assert (above[1] - below[1]) / (2e-5 * n.T) == pytest.approx(hessian()[0], rel=1e-5, abs=1e-9)


@pytest.mark.parametrize("name", [name for name in FUNCTIONALS if name not in ("msac", "msau")])
def test_compressibility_matches_the_equation_of_state(name):
    """MSAc and MSAu are left out: their shells move with the bulk density."""

    def functional(factor):
        ions = [Ion(ion.valency, ion.diameter, ion.concentration * factor) for ion in UNEQUAL.ions]
        return build_terms(Electrolyte(ions, 0.714), name)

    density = functional(1).fluid.density
    response = density.sum() + density @ Response(functional(1)).short_range(np.zeros(1))[0].real @ density
    assert (functional(1.0001).pressure - functional(0.9999).pressure) / 2e-4 == pytest.approx(response, rel=1e-7)
