"""Newton's method on ln ρ and the conductors' potentials together."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..results import Array
from .budget import Budget
from .equations import State
from .jacobian import Jacobian

_CONVERGED = 1e-9  # the error left in ln ρ
_ROUNDING = 1e-7  # a step this small that a fresh Jacobian cannot halve is noise
_REUSE = 0.15  # the factors are kept while each step is this much smaller than the last
_DEPLETED = -3.0  # below this ln(ρ/ρ_bulk), a density hardly acts on the others
_LARGEST_LOG = 60.0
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

    def value(self, state: State) -> Array:
        return self.by_potential @ state.potentials + self.by_charge @ state.charges


class Linearisation:
    def __init__(self, jacobian: Jacobian, state: State) -> None:
        self.equations = jacobian.equations
        self.state = state
        self.factors = jacobian.factor(state)
        self._induced = -self.equations.influence * (self.equations.volumes * state.density)

    @cached_property
    def response(self) -> Array:
        """∂u/∂potential, as [node, conductor]."""
        return self.factors.solve(-self.equations.influence.T)

    @cached_property
    def capacitance(self) -> Array:
        """∂charge/∂potential, as [conductor, conductor]."""
        return self.equations.vacuum_capacitance + self._induced @ self.response

    def step(self, state: State, drive: Drive) -> tuple[Array, Array]:
        """The changes in u and in the potentials."""
        change = self.factors.solve(-state.residual)
        missing = drive.target - drive.value(state)
        if not drive.by_charge.any():
            shift = np.linalg.solve(drive.by_potential, missing)
            return (change + self.response @ shift if shift.any() else change), shift
        missing -= drive.by_charge @ (self._induced @ change)
        shift = np.linalg.solve(drive.by_potential + drive.by_charge @ self.capacitance, missing)
        return change + self.response @ shift, shift


def advance(jacobian: Jacobian, state: State, change: Array, shift: Array) -> tuple[State | None, float]:
    """The longest part of a step that leaves room between the spheres, and which part that was.

    A falling density takes the step in ln ρ and a rising one in ρ: either way it errs towards fewer ions.
    """
    knee, fraction = np.maximum(state.u, _DEPLETED), 1.0
    while fraction > 1e-4:
        beyond = state.u + fraction * change - knee
        u = knee + np.where(beyond > 0, np.log1p(np.abs(beyond)), beyond)
        if u.max() < _LARGEST_LOG:
            moved = jacobian.equations.evaluate(u, state.potentials + fraction * shift, 0.25 * state.headroom)
            if moved:
                return moved, fraction
        fraction *= 0.5
    return None, 0.0


def newton(
    jacobian: Jacobian, state: State, drive: Drive, budget: Budget, linear: Linearisation | None = None
) -> tuple[State, Linearisation] | None:
    """The solution and a linearisation near it, or None if the steps do not converge or leave the stable region."""
    last = np.inf
    for _ in range(_MAX_STEPS):
        change = shift = np.empty(0)
        size = np.inf
        if linear:
            change, shift = linear.step(state, drive)
            size = np.abs(change).max()
        if not linear or not (size < _REUSE * last or linear.state is state):
            del linear  # two sets of factors would double the memory
            budget.spend(jacobian.work)
            linear = Linearisation(jacobian, state)
            if not linear.factors.positive:
                return None
            change, shift = linear.step(state, drive)
            size = np.abs(change).max()
            if last / 2 < size < _ROUNDING:
                return state, linear
        if not np.isfinite(size):
            return None
        moved, _ = advance(jacobian, state, change, shift)
        if not moved:
            return None
        state = moved
        if size * min(size / last if np.isfinite(last) else 1, 1) < _CONVERGED and size < _ROUNDING:
            return state, linear
        last = size
        if size > 0.3:
            linear = None
    return None
