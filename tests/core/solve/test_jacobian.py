import numpy as np
import pytest

from pmdft_core import Electrolyte
from pmdft_core.functionals import FUNCTIONALS
from pmdft_core.geometry import CylindricalPore, FixedIon, Slit, Wall
from pmdft_core.solve.newton import Linearisation
from pmdft_core.solve.stability import is_minimum
from tests.support.problems import profile_at

SALT = Electrolyte.salt(0.8, 0.7, (0.45, 0.3), (2, -1))


@pytest.mark.parametrize("name", FUNCTIONALS)
@pytest.mark.parametrize(
    ("geometry", "potentials"),
    [(Wall(), [2.0]), (Slit(5.0), [2.0, -1.0]), (FixedIon(0.15), [-0.7]), (CylindricalPore(0.8), [2.0])],
    ids=["wall", "slit", "test ion", "pore"],
)
def test_the_jacobian_against_finite_differences(name, geometry, potentials):
    profile = profile_at(SALT, name, geometry, *potentials)
    state, evaluate = profile.state, profile.equations.evaluate
    direction = np.random.default_rng(1).normal(size=len(state.u))
    above, below = (evaluate(state.u + step * direction, state.potentials).residual for step in (1e-5, -1e-5))
    recovered = Linearisation(profile.jacobian, state).factors.solve((above - below) / 2e-5)
    assert recovered == pytest.approx(direction, abs=1e-5)


def test_saddle_points_are_recognised_in_pairs_too():
    """Damping shifts every eigenvalue, so any number of them can be made negative."""
    profile = profile_at(Electrolyte.salt(5, 4.25), "delta", Slit(1.5), 5, -5)
    inverse = Linearisation(profile.jacobian, profile.state).factors.solve(np.eye(len(profile.state.u)))
    lowest = np.sort((1 / np.linalg.eigvals(inverse)).real)[:6]
    shifts = [0.9 * lowest[0], *(lowest[:-1] + lowest[1:]) / 2]
    verdicts = [
        is_minimum(Linearisation(profile.jacobian, profile.state, -shift), profile.surfaces) for shift in shifts
    ]
    assert verdicts == [True] + [False] * 5
