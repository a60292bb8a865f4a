"""Newton's method on ln ρ and the conductors' potentials together."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..results import Array
from .budget import Budget
from .equations import Iterate
from .jacobian import Jacobian

_CONVERGED = 1e-8  # the error left in ln ρ
_ROUNDING = 1e-6  # a step this small that a fresh Jacobian cannot halve is noise
_NEAR = 0.3  # a larger step is checked, and followed by a fresh Jacobian
_REUSE = 0.15  # the factors are kept while each step is this much smaller than the last
# Of ln(ρ/ρ_bulk). For a trace, both are higher by its scarcity.
_DEPLETED = -3.0  # below this, a density hardly acts on the others
_LARGEST = 60.0
_MAX_STEPS = 40


@dataclass(frozen=True, eq=False)
class Drive:
    """What is held fixed: by_potential · potentials + by_charge · charges = target, in kT/e and e/nm²."""

    by_potential: Array
    by_charge: Array
    target: Array

    @classmethod
    def potentials(cls, *values: float) -> "Drive":
        return cls(np.eye(len(values)), np.zeros((len(values),) * 2), np.array(values))

    @classmethod
    def charges(cls, *values: float) -> "Drive":
        return cls(np.zeros((len(values),) * 2), np.eye(len(values)), np.array(values))

    def value(self, state: Iterate) -> Array:
        return self.by_potential @ state.potentials + self.by_charge @ state.charges


class Linearisation:
    def __init__(self, jacobian: Jacobian, state: Iterate, damping: float = 0.0) -> None:
        self._jacobian, self.equations = jacobian, jacobian.equations
        self.state = state
        self.factors = jacobian.factor(state, damping)
        self._induced = -self.equations.influence * (self.equations.volumes * state.density)

    @cached_property
    def response(self) -> Array:
        """∂u/∂potential, as [node, conductor]."""
        return self.factors.solve(-self.equations.influence.T)

    @cached_property
    def capacitance(self) -> Array:
        """∂charge/∂potential, as [conductor, conductor]."""
        return self.equations.vacuum_capacitance + self._induced @ self.response

    def tangent(self, state: Iterate) -> Array:
        """∂u/∂potential of the first conductor at a nearby state, exactly: these factors only precondition it."""
        tangent, last = self.response[:, 0], 1.0
        for _ in range(_MAX_STEPS):
            correction = self.factors.solve(self.equations.derivative(state, tangent) + self.equations.influence[0])
            tangent = tangent - correction
            size = np.abs(correction).max() / (np.abs(tangent).max() or 1)
            if size * min(size / last, 1) < _CONVERGED:
                return tangent
            last = size
        return Linearisation(self._jacobian, state).response[:, 0]

    def step(self, state: Iterate, drive: Drive) -> tuple[Array, Array]:
        """The changes in u and in the potentials."""
        change = self.factors.solve(-state.residual)
        missing = drive.target - drive.value(state)
        if not drive.by_charge.any():
            shift: Array = np.linalg.solve(drive.by_potential, missing).astype(float)
            return (change + self.response @ shift if shift.any() else change), shift
        missing -= drive.by_charge @ (self._induced @ change)
        shift = np.linalg.solve(drive.by_potential + drive.by_charge @ self.capacitance, missing).astype(float)
        return change + self.response @ shift, shift


def advance(jacobian: Jacobian, state: Iterate, change: Array, shift: Array) -> Iterate | None:
    """The longest part of a step that leaves room between the spheres and lowers the grand potential.

    A falling density takes the step in ln ρ, which keeps it positive, and a rising one in ρ, which keeps it modest.
    """
    equations = jacobian.equations
    knee, ceiling = np.maximum(state.u, _DEPLETED + equations.scarcity), _LARGEST + equations.scarcity
    slope, near = state.residual + shift @ equations.influence, np.abs(change).max() < _NEAR
    for halvings in range(10):
        beyond = state.u + change / 2**halvings - knee
        u = knee + np.where(beyond > 0, np.log1p(np.abs(beyond)), beyond)
        bounded = (u < ceiling).all()
        moved = equations.evaluate(u, state.potentials + shift, 0.2 * state.headroom) if bounded else None
        # The residual is the gradient of Ω, so the trapezoidal rule gives the change in Ω.
        if moved and (near or (slope + moved.residual) @ (equations.volumes * (moved.excess - state.excess)) < 0):
            return moved
    return None


def newton(jacobian: Jacobian, state: Iterate, drive: Drive, budget: Budget) -> tuple[Iterate, Linearisation] | None:
    """The solution and a linearisation near it, or None if the steps do not converge or leave the stable region."""
    last, linear = np.inf, None
    for _ in range(_MAX_STEPS):
        step = linear.step(state, drive) if linear else None
        if not (linear and step and np.abs(step[0]).max() < _REUSE * last):
            linear = None  # two sets of factors would double the memory
            budget.spend(jacobian.partition.work)
            linear = Linearisation(jacobian, state)
            if not linear.factors.positive:
                return None
            step = linear.step(state, drive)
        size = np.abs(step[0]).max()
        if last / 2 < size < _ROUNDING:
            return state, linear
        moved = advance(jacobian, state, *step) if np.isfinite(size) else None
        if not moved:
            return None
        state = moved
        if size < _ROUNDING and size * (size / last if size < last < np.inf else 1) < _CONVERGED:
            return state, linear
        last = size
        if size > _NEAR:
            linear = None
    return None


def descend(jacobian: Jacobian, state: Iterate, drive: Drive, budget: Budget) -> Iterate:
    """Damped steps down the grand potential, which cross unstable ground where Newton's would turn uphill."""
    damping = 1.0
    for _ in range(_MAX_STEPS):
        budget.spend(jacobian.partition.work)
        linear = Linearisation(jacobian, state, damping)
        moved = advance(jacobian, state, *linear.step(state, drive)) if linear.factors.positive else None
        state, damping = (moved, damping / 2) if moved else (state, damping * 4)
        if damping < 0.01:
            break
    return state
