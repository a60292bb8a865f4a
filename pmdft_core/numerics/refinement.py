"""Newton's method on meshes that are refined until they resolve the result."""

import math
from dataclasses import replace

import numpy as np

from ..errors import NoSolutionError
from .accuracy import panel_errors
from .budget import Budget, Partition
from .equations import Equations
from .jacobian import Jacobian
from .layout import Layout
from .newton import Drive, newton
from .operators import Operators
from .profile import Profile
from .refusals import TOO_FINE
from .stability import is_minimum

_MAX_ROUNDS = 25
# In units of the allowed error. When refining anyway, cutting generously saves rounds.
_SPLIT_ONCE, _SPLIT_TWICE = 0.2, 30


def converge(profile: Profile | None, drive: Drive, budget: Budget, tangent: bool) -> Profile | None:
    """None if Newton's method fails, or ends at a saddle point."""
    for _ in range(_MAX_ROUNDS):
        solved = profile and newton(profile.jacobian, profile.state, drive, budget)
        if not profile or not solved:
            return None
        profile = replace(profile, state=solved[0])
        layout = _improved(profile)
        if layout is profile.layout:
            if profile.leftover > layout.resolution.leftover:
                break
            if not is_minimum(solved[1]):
                return None
            return replace(profile, tangent=solved[1].tangent(profile.state)) if tangent else profile
        solved = None  # frees the factors
        profile = carried(profile, layout)
    raise NoSolutionError(TOO_FINE)


def uniform(layout: Layout) -> Profile:
    """The bulk density wherever an ion can be, at grounded conductors."""
    jacobian = _discretise(layout)
    equations = jacobian.equations
    state = equations.evaluate(np.zeros(len(equations.x)), np.zeros(len(equations.influence)))
    assert state, "the walls only take spheres away from a fluid that fits"
    return Profile(layout, jacobian, state)


def carried(profile: Profile, layout: Layout) -> Profile | None:
    """The profile on other meshes, thinned if it no longer quite fits."""
    jacobian = _discretise(layout)
    logs = [profile.log_densities(mesh.x) for mesh in jacobian.equations.meshes.density]
    u = np.concatenate([logs[size][species] for species, size in enumerate(layout.functional.fluid.size_class)])
    for thinning in (0, 1e-3, 1e-2, 0.1, 1):
        if state := jacobian.equations.evaluate(u - thinning, profile.state.potentials):
            return Profile(layout, jacobian, state)
    return None


def _improved(profile: Profile) -> Layout:
    layout = profile.layout
    errors = panel_errors(profile)
    if max(error.max() for error in errors) > 1:
        layout = layout.split([error > _SPLIT_ONCE for error in errors], [error > _SPLIT_TWICE for error in errors])
    excess = profile.leftover / (3 * layout.resolution.negligible)
    return layout.extended(layout.scales.decay_length * math.log(10 * excess)) if excess > 1 else layout


def _discretise(layout: Layout) -> Jacobian:
    functional, meshes = layout.functional, layout.meshes()
    partition = Partition(functional, meshes)
    if not layout.complete or partition.memory > layout.resolution.memory:
        raise NoSolutionError(TOO_FINE)
    return Jacobian(Equations(functional, Operators(functional, layout.geometry, meshes)), partition)
