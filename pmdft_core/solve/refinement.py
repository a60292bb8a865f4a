"""Newton's method on meshes that are refined until they resolve the result."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from ..arrays import Array
from ..discretise.equations import Equations, Iterate
from ..discretise.jacobian import Jacobian
from ..discretise.layout import Layout
from ..discretise.operators import Operators
from ..model.errors import NoSolutionError
from .accuracy import panel_errors
from .budget import Budget
from .newton import Drive, Linearisation, descend, newton
from .profile import Profile, Seed
from .refusals import TOO_FINE, no_room, overlapping_shells
from .stability import is_minimum, still_describes

_MAX_ROUNDS = 25
# In units of the allowed error. When refining anyway, cutting generously saves rounds.
_SPLIT_ONCE, _SPLIT_TWICE = 0.2, 30
_ABOUT_TO_FAIL, _SPLIT_AHEAD = 0.9, 0.4
_POOR = 0.01  # the residual of a start that is not the solution for some other drive
_ROOMY = 0.8  # of the memory allowed; beyond it only the panels that fail are cut


def converge(profile: Profile | None, drive: Drive, budget: Budget, tangent: bool) -> Profile | None:
    """None if Newton's method fails, or ends at a saddle point."""
    try:
        for rounds in range(_MAX_ROUNDS):
            solved = profile and _solved(profile, drive, budget, refined=rounds > 0)
            if not profile or not solved:
                return None
            profile = replace(profile, state=solved[0])
            if profile.shell_packing > 1:
                raise overlapping_shells(profile.layout.terms, profile.layout.geometry)
            layout = _improved(profile, errors := panel_errors(profile))
            if layout is profile.layout:
                if profile.leftover > layout.resolution.leftover:
                    break
                return _tested(profile, solved[1], errors, drive, budget, tangent)
            solved = None  # frees the factors
            profile.jacobian.forget()
            budget.spend(layout.partition.work + layout.geometry.work_at_centre * layout.nodes_at_centre**2)
            profile = carried(replace(profile, linear=None), layout)
        raise NoSolutionError(TOO_FINE)
    except NoSolutionError:  # in a pore that jams, the ions settle on ever thinner shells
        if profile and profile.jammed and profile.layout.geometry.encloses:
            raise no_room(profile.layout.geometry, drive.sets_potential) from None
        raise


def _solved(start: Profile, drive: Drive, budget: Budget, refined: bool) -> tuple[Iterate, Linearisation] | None:
    """Where the lowest of several solutions is wanted, none may be lost to a poor start, as on a new mesh."""
    jacobian, terms = start.jacobian, start.layout.terms
    solved = newton(jacobian, start.state, drive, budget, start.linear)
    wanted = terms.may_jump and (start.layout.closed if refined else terms.may_fold and start.layout.all_layer)
    if solved or not wanted or np.abs(start.state.residual).max() < _POOR:
        return solved
    lowered = descend(jacobian, start.state, drive, budget)
    return newton(jacobian, lowered, drive, budget) if lowered else None


def _tested(
    profile: Profile, linear: Linearisation, errors: list[Array], drive: Drive, budget: Budget, tangent: bool
) -> Profile | None:
    jacobian, state = profile.jacobian, profile.state

    def afresh() -> Linearisation:
        budget.spend(jacobian.partition.work)
        return Linearisation(jacobian, state)

    if linear is profile.linear and not still_describes(linear, jacobian.equations, state):
        linear = afresh()
    if linear is not profile.linear:
        if not is_minimum(linear, drive):
            return None
        # Newton's steps with these factors may have crossed into an instability.
        stale = linear.stiffness > 0 and not still_describes(linear, jacobian.equations, state)
        if stale and not is_minimum(linear := afresh(), drive):
            return None
    slope = linear.tangent(jacobian, state, profile.tangent) if tangent else None
    kept = linear if linear is profile.linear or jacobian.partition.small else None
    return Profile(profile.layout, jacobian, state, slope, kept, errors)


def uniform(layout: Layout, jacobian: Jacobian | None = None) -> Profile:
    """The bulk density wherever an ion can be, at grounded conductors."""
    jacobian = jacobian or discretised(affordable(layout))
    equations = jacobian.equations
    state = equations.evaluate(np.zeros(len(equations.x)), np.zeros(len(equations.influence)))
    assert state, "the walls only take spheres away from a fluid that fits"
    return Profile(layout, jacobian, state)


def carried(profile: Profile | Seed, layout: Layout) -> Profile | None:
    """The profile on other meshes, thinned if it no longer quite fits."""
    seed = profile.seed if isinstance(profile, Profile) else profile
    jacobian = discretised(affordable(layout))
    u = transferred(seed.u, seed, jacobian.equations)
    if seed.geometry != layout.geometry and layout.geometry.middle < 2 * layout.terms.fluid.radii[-1]:
        u += _squeezing(seed, jacobian.equations)
    for thinning in (0, 1e-3, 1e-2, 0.1, 0.3, 1):
        if state := jacobian.equations.evaluate(u - thinning, seed.potentials):
            return Profile(layout, jacobian, state)
    return None


def _squeezing(seed: Seed, after: Equations) -> Array:
    """The rise in ln ρ that keeps the ions of a single layer, when the room for them changes."""
    old, new = [
        [mesh.weights @ each.geometry.measure(mesh.x) for mesh in each.meshes.density] for each in (seed, after)
    ]
    return np.log(np.divide(old, new))[after.fluid.size_class].repeat(after.operators.counts)


def transferred(values: Array, before: Seed, after: Equations, nodes: list[Array] | None = None) -> Array:
    """values[..., unknown] on other meshes, as they are at these `nodes` of each size class.

    Without those, each point keeps its distance from the nearer contact.
    """
    far, parts = after.geometry.far_surface, []
    for span, size in zip(before.spans, after.fluid.size_class, strict=True):
        old, new = before.meshes.density[size], after.meshes.density[size]
        if nodes:
            x = nodes[size]
        else:
            x = new.x + np.where(2 * new.x < far, old.edges[0] - new.edges[0], old.edges[-1] - new.edges[-1])
        closed = old.edges[-1] >= before.geometry.middle
        parts.append(old.interpolate(values[..., span], x) * (closed | (x <= old.edges[-1] * (1 + 1e-9))))
    return np.concatenate(parts, axis=-1)


def refined_ahead(layout: Layout, solutions: Sequence[Profile]) -> Layout:
    """With its panels cut if one is about to fail. That is cheap before a move, which builds new operators anyway."""
    errors = [reduce(np.maximum, own) for own in zip(*(each.errors or [] for each in solutions), strict=True)]
    if max(error.max() for error in errors) < _ABOUT_TO_FAIL:
        return layout
    return layout.split([error > _SPLIT_AHEAD for error in errors], [error > _SPLIT_TWICE for error in errors])


def _improved(profile: Profile, errors: list[Array]) -> Layout:
    layout = profile.layout
    if max(error.max() for error in errors) > 1:
        twice = [error > _SPLIT_TWICE for error in errors]
        generous = layout.split([error > _SPLIT_ONCE for error in errors], twice)
        roomy = generous.partition.memory < _ROOMY * layout.resolution.memory
        layout = generous if roomy else layout.split([error > 1 for error in errors], twice)
    excess = profile.leftover / layout.resolution.negligible
    return layout.extended(layout.scales.decay_length * math.log(10 * excess)) if excess > 1 else layout


def discretised(layout: Layout) -> Jacobian:
    terms, partition = layout.terms, layout.partition
    return Jacobian(Equations(terms, Operators(terms, layout.geometry, partition.meshes)), partition)


def affordable(layout: Layout) -> Layout:
    if not layout.complete or layout.partition.memory > layout.resolution.memory:
        raise NoSolutionError(TOO_FINE)
    return layout
