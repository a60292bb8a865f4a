"""Automatic derivatives, against closed forms and against the hand-written ones."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pmdft_core import Electrolyte
from pmdft_core.functionals.automatic import automatic
from pmdft_core.functionals.hard_spheres import hard_spheres
from pmdft_core.functionals.symbols import ELEMENTARY, positive_root
from pmdft_core.model.fluid import Fluid
from tests.support.white_bear import automatic_hard_spheres

FLUID = Fluid(Electrolyte.salt(1, 0.7, (0.6, 0.3), (2, -1)))
FREE = np.full(2, -np.inf)


def derivatives(formula, points, least=FREE, fluid=FLUID):
    energy, gradient, hessian = automatic(formula, fluid, least)(np.array(points, float))
    return energy, gradient, hessian()


def every_operation(n, _):
    x, y = n
    return -x / y - (2 - x) * -y + np.sqrt(x) * np.log(y) + x**3 / 4 + 3 / x


@given(st.floats(0.01, 100), st.floats(0.01, 100), st.sampled_from([1, 2, 2000]))
def test_every_operation_at_one_point_and_at_many(x, y, count):
    energy, gradient, hessian = derivatives(every_operation, [[1, 1]] * (count - 1) + [[x, y]])
    root, log = np.sqrt(x), np.log(y)
    by_x, by_y = -1 / y - y + log / (2 * root) + 0.75 * x**2 - 3 / x**2, x / y**2 + 2 - x + root / y
    mixed = 1 / y**2 - 1 + 1 / (2 * root * y)
    exact = [[-log / (4 * root**3) + 1.5 * x + 6 / x**3, mixed], [mixed, -2 * x / y**3 - root / y**2]]
    assert energy[-1] == pytest.approx(every_operation((x, y), None), rel=1e-12, abs=1e-10)
    assert gradient[-1] == pytest.approx([by_x, by_y], rel=1e-12, abs=1e-10)
    assert hessian[-1] == pytest.approx(np.array(exact), rel=1e-12, abs=1e-10)


def through_a_root(n, _):
    return n[0] * positive_root(lambda x: x**2 + n[0] * x - n[1], n[1])


def in_closed_form(n, _):
    return n[0] * (np.sqrt(n[0] ** 2 + 4 * n[1]) - n[0]) / 2


def test_both_derivatives_pass_through_a_root():
    points = [[0.1, 3], [2, 0.5], [-1, 40]]
    for found, exact in zip(derivatives(through_a_root, points), derivatives(in_closed_form, points), strict=True):
        assert found == pytest.approx(exact, rel=1e-12)


def test_a_missing_root_is_nan_and_spoils_no_other_point():
    square_root = automatic(lambda n, _: positive_root(lambda x: x**2 - n[0], n[1]), FLUID, FREE)
    energy, _, _ = square_root(np.array([[4, 1], [-4, 1.0]]))
    assert energy == pytest.approx([2, np.nan], nan_ok=True)


def test_one_recording_serves_other_diameters_and_bjerrum_lengths():
    def formula(n, ions):
        return ions.bjerrum_length * (ions.valency * ions.diameter @ n)

    other = Fluid(Electrolyte.salt(1, 2, (0.5, 0.1), (2, -1)))
    for fluid, gradient in (FLUID, [0.84, -0.21]), (other, [2, -0.2]):
        _, found, hessian = derivatives(formula, [[1, 1], [2, 3]], fluid=fluid)
        assert found == pytest.approx(np.array([gradient] * 2)) and not hessian.any()


def test_a_density_is_raised_to_its_least_and_below_zero_changes_nothing():
    points, least = [[-1e-3, 2], [0, 2]], np.array([1e-30, -np.inf])
    energy, gradient, hessian = derivatives(lambda n, _: np.sqrt(n[0]) * n[1], points, least)
    assert energy == pytest.approx([2e-15] * 2, abs=0, rel=1e-12)
    assert gradient == pytest.approx(np.array([[1e15, 1e-15]] * 2), abs=0, rel=1e-12)
    assert hessian == pytest.approx(np.array([[[0, 5e14], [0, 0]], [[-5e44, 5e14], [5e14, 0]]]))


FORMULAS = {name: lambda x, y, function=function: y * function(x * y) for name, function in ELEMENTARY.items()} | {
    "powers": lambda x, y: x**1.5 * y**-2 + (+x) ** 0 * y**-0.3 + (-x) ** 3 + (x / 2) ** 40,
    "of a symbol": lambda x, y: x**y + 2**x,
    "with a zero": lambda x, y: np.sqrt(np.exp([0, 1] * np.array([x, y])) + 1).sum() * x,
    "a root from a number": lambda x, y: y * positive_root(lambda root: root**3 + root - x, 1),
}


@pytest.mark.parametrize("name", FORMULAS)
@settings(max_examples=5)
@given(st.floats(0.2, 2), st.floats(0.2, 2))
def test_each_function_against_differences(name, x, y):
    points = np.array([x, y]) + 1e-5 * np.array([[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1]])
    energy, gradient, hessian = derivatives(lambda n, _: FORMULAS[name](*n), points)
    assert energy[0] == pytest.approx(FORMULAS[name](x, y), rel=1e-12, abs=1e-14)
    assert gradient[0] == pytest.approx((energy[1:3] - energy[3:]) / 2e-5, rel=1e-6, abs=1e-7)
    assert hessian[0] == pytest.approx((gradient[1:3] - gradient[3:]) / 2e-5, rel=1e-6, abs=1e-7)


def test_the_hard_spheres_derivatives_by_hand():
    """The packings lie on both sides of where the series takes over."""
    n = np.random.default_rng(1).uniform(-1, 3, (6, 7))
    n[:, 3] = 0.02, 0.049, 0.051, 0.2, 0.5, 0.9
    own, automated = (term(FLUID).energy_density(n) for term in (hard_spheres, automatic_hard_spheres))
    assert own[0] == pytest.approx(automated[0], rel=1e-10)
    assert own[1] == pytest.approx(automated[1], rel=1e-9)
    assert own[2]() == pytest.approx(automated[2](), rel=1e-7, abs=1e-12)
