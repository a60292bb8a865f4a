"""Newton's method on ln ρ and the conductors' potentials together."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg.lapack import dgesv

from ..arrays import Array
from ..discretise.equations import Iterate
from ..discretise.jacobian import Jacobian
from .budget import Budget
from .refusals import overlapping_shells

_CONVERGED = 5e-9  # the error left in ln ρ
_ROUNDING = 1e-6  # a step this small that a fresh Jacobian cannot halve is noise
_SETTLING = 1e-5  # from here on, the ratio of two steps tells the next
_OLD_RATE = 0.03  # but another state's factors are not trusted with a smaller one
_SLIGHT = 1e-3  # a step in ln ρ is then as good as one in ρ
_NEAR = 0.3  # a larger step is checked, and may call for a fresh Jacobian
_REUSE = 0.25  # the factors are kept while each step is this much smaller than the last, or near the end half
# Of ln(ρ/ρ_bulk). For a trace, both are higher by its scarcity.
_DEPLETED = -3.0  # below this, a density hardly acts on the others
_LARGEST = 60.0
_TIGHT = 0.05  # of the volume left free, where it is least
_OVERFULL = 1.5  # a packing of the MSA's shells from which a descent does not come back
_MAX_STEPS = 40
_MIXED = 5  # earlier steps


@dataclass(frozen=True, eq=False)
class Drive:
    """What is held fixed: by_potential · potentials + by_charge · charges = target, in kT/e and e/nm².

    These potentials are the metals'. Behind a Stern layer, the fluid meets them less elastance · charge.
    """

    by_potential: Array
    by_charge: Array
    target: Array
    elastance: float = 0.0

    @classmethod
    def potentials(cls, *values: float) -> "Drive":
        return cls(np.eye(len(values)), np.zeros((len(values),) * 2), np.array(values))

    @classmethod
    def charges(cls, *values: float) -> "Drive":
        return cls(np.zeros((len(values),) * 2), np.eye(len(values)), np.array(values))

    def behind(self, elastance: float) -> "Drive":
        return Drive(self.by_potential, self.by_charge, self.target, elastance)

    @cached_property
    def on_charges(self) -> Array:
        """In place of `by_charge`, for the potentials that the fluid meets."""
        return self.by_charge + self.elastance * self.by_potential

    @cached_property
    def holds_charge(self) -> bool:
        """Wholly, or in part through a Stern layer."""
        return bool(self.on_charges.any())

    @property
    def sets_potential(self) -> bool:
        return bool(self.by_potential.any())

    def value(self, state: Iterate) -> Array:
        return self.by_potential @ state.potentials + self.on_charges @ state.charges


class Linearisation:
    def __init__(self, jacobian: Jacobian, state: Iterate, damping: float = 0.0) -> None:
        self.equations, self.state = jacobian.equations, state
        self.factors = jacobian.factor(state, damping)
        self._induced = -self.equations.influence * (self.equations.volumes * state.density)
        self.mixing = _Mixing()
        # Once it is found stable:
        self.stiffness = 0.0  # the least eigenvalue
        self.softest = np.empty(0)  # its eigenvector

    @cached_property
    def response(self) -> Array:
        """∂u/∂potential, as [node, conductor]."""
        return self.factors.solve(-self.equations.influence.T)

    @cached_property
    def capacitance(self) -> Array:
        """∂charge/∂potential, as [conductor, conductor]."""
        return self.equations.vacuum_capacitance + self._induced @ self.response

    def tangent(self, jacobian: Jacobian, state: Iterate, guess: Array | None) -> Array:
        """∂u/∂potential of the first conductor at a nearby state, exactly: these factors only precondition it."""
        equations, tangent, last = jacobian.equations, self.response[:, 0] if guess is None else guess, 0.0
        mixing = _Mixing()
        for _ in range(_MAX_STEPS):
            correction = self.factors.solve(equations.derivative(state, tangent) + equations.influence[0])
            tangent = tangent + mixing.improved(tangent, -correction)
            size = np.abs(correction).max() / (np.abs(tangent).max() or 1)
            if _left_after(size, last) < _CONVERGED:
                return tangent
            last = size
        return Linearisation(jacobian, state).response[:, 0]

    def step(self, state: Iterate, drive: Drive) -> tuple[Array, Array]:
        """The changes in u and in the potentials."""
        return self._completed(self.factors.solve(-state.residual), drive.target - drive.value(state), drive)

    def is_outdated(self, state: Iterate) -> bool:
        """After a large step. A sparse density may change manifold without effect on the Jacobian."""
        low, high = np.minimum(self.state.density, state.density), np.maximum(self.state.density, state.density)
        return self.equations.terms.may_jump or bool(
            (high - low > np.maximum(high, self.equations.bulk_density) / 2).any()
        )

    def inverse(self, right: Array, drive: Drive) -> Array:
        """Of the Jacobian whose eigenvalues decide stability: at fixed potentials, unless the drive holds a fold."""
        change = self.factors.solve(right)
        return self._completed(change, 0 * drive.target, drive)[0] if self._holds_folds(drive) else change

    def may_be_stable(self, drive: Drive) -> bool:
        """By the signs of the determinants. A held charge takes away the negative eigenvalue of its capacitance."""
        negatives = self.factors.negatives
        if not self._holds_folds(drive):
            return not negatives
        if not np.isfinite(self.capacitance).all():
            return False
        now, usual = (
            np.linalg.det(drive.by_potential + by) for by in (drive.on_charges @ self.capacitance, drive.on_charges)
        )
        return bool(negatives <= drive.on_charges.any(axis=1).sum() and now * usual * (-1) ** negatives > 0)

    def _holds_folds(self, drive: Drive) -> bool:
        return self.equations.terms.may_fold and drive.holds_charge

    def _completed(self, change: Array, missing: Array, drive: Drive) -> tuple[Array, Array]:
        """With the shift of the potentials that makes up what is missing from the drive's target."""
        if not drive.holds_charge:
            if not missing.any():
                return change, missing
            shift = _solved(drive.by_potential, missing)
            return change + self.response @ shift, shift
        missing -= drive.on_charges @ (self._induced @ change)
        shift = _solved(drive.by_potential + drive.on_charges @ self.capacitance, missing)
        return change + self.response @ shift, shift


def _solved(matrix: Array, right: Array) -> Array:
    """NaN if the matrix is singular. NumPy's own takes ten times as long to check its arguments."""
    *_, solution, singular = dgesv(matrix, right)
    return solution + np.nan if singular else solution


class _Mixing:
    """Anderson's: the steps already taken with one set of factors tell how those differ from the true Jacobian."""

    def __init__(self) -> None:
        self._lessons: list[Array] = []  # the changes in the step and in its end, from one trial to the next
        self._last: Array | None = None

    def next_state(self) -> None:
        """Of a path. The lessons still hold, nearly."""
        self._last = None

    def improved(self, here: Array, step: Array) -> Array:
        last, self._last = self._last, np.array([step, here + step])
        if last is not None:
            self._lessons = [*self._lessons[1 - _MIXED :], last - self._last]
        if not self._lessons:
            return step
        steps, ends = np.array(self._lessons).swapaxes(0, 1)
        mixed = step - _solved(steps @ steps.T, steps @ step) @ ends
        return mixed if mixed @ mixed < 4 * (step @ step) else step


def advance(jacobian: Jacobian, state: Iterate, change: Array, shift: Array) -> Iterate | None:
    """The longest part of a step that leaves room between the spheres and lowers the grand potential.

    A falling density takes the step in ln ρ, which keeps it positive, and a rising one in ρ, which keeps it modest.
    Where hardly any room is left, one that falls a little takes it in ρ too, since the packing is linear in that.
    """
    equations, size, tight = jacobian.equations, np.abs(change).max(), state.headroom.min() < _TIGHT
    slight = size < _SLIGHT and not tight
    if slight and (moved := equations.evaluate(state.u + change, state.potentials + shift, 0.2 * state.headroom)):
        return moved
    knee, ceiling = np.maximum(state.u, _DEPLETED + equations.scarcity), _LARGEST + equations.scarcity
    slope, near = state.residual + shift @ equations.influence, size < _NEAR
    for halvings in range(20 if tight else 10):
        beyond = state.u + change / 2**halvings - knee
        in_density = np.maximum(beyond, -0.5 * tight * (knee == state.u))
        u = knee + np.log1p(in_density) + (beyond - in_density)
        bounded = (u < ceiling).all()
        moved = equations.evaluate(u, state.potentials + shift, 0.2 * state.headroom) if bounded else None
        # The residual is the gradient of Ω, so the trapezoidal rule gives the change in Ω.
        if moved and (near or (slope + moved.residual) @ (equations.volumes * (moved.excess - state.excess)) < 0):
            return moved
    return None


def _left_after(step: float, last: float) -> float:
    """The error after a step of this size, if the steps go on shrinking as they did."""
    return step * step / (last - step) if 2 * step < last < np.inf and step < _SETTLING else step


def _tail_has_settled(jacobian: Jacobian, u: Array, change: Array) -> bool:
    """A tail is drawn where it is hardly larger than the error that is allowed at the wall."""
    equations = jacobian.equations
    by_panel = equations.meshes.density[0].by_panel
    nearby = by_panel(np.abs(u)).max(axis=1)
    if equations.geometry.encloses:  # at a pore's centre a tail levels off
        central = by_panel(equations.x)[:, -1] > (1 - 1e-9) * equations.geometry.middle
        nearby[central] = np.abs(by_panel(u)[central, -3:]).max(axis=1)
    return bool((by_panel(np.abs(change)) < 3e-3 * nearby[:, None] + 5e-10).all())


def newton(
    jacobian: Jacobian, state: Iterate, drive: Drive, budget: Budget, linear: Linearisation | None = None
) -> tuple[Iterate, Linearisation] | None:
    """The solution and a linearisation near it, or None if the steps do not converge or leave the stable region.

    `linear` may be that of a nearby problem on like meshes. It is used for as long as it serves.
    """
    last, nodes, inherited = np.inf, len(state.u), linear
    if linear:
        linear.mixing.next_state()
    for _ in range(_MAX_STEPS):
        step = linear.step(state, drive) if linear else None
        if not (linear and step and np.abs(step[0]).max() < (_REUSE if last > _SETTLING else 0.5) * last):
            if inherited and linear is inherited:  # its steps say nothing of what is noise
                last = np.inf
            linear = None  # two sets of factors would double the memory
            budget.spend(jacobian.partition.work)
            linear = Linearisation(jacobian, state)
            if not linear.may_be_stable(drive):
                return None
            step = linear.step(state, drive)
        size = np.abs(step[0]).max()
        if last / 2 < size < _ROUNDING:
            return state, linear
        if size < _NEAR:
            mixed = linear.mixing.improved(np.concatenate([state.u, state.potentials]), np.concatenate(step))
            step = mixed[:nodes], mixed[nodes:]
        left = max(_left_after(size, last), _OLD_RATE * size * (linear is inherited))
        settled = left < _CONVERGED and _tail_has_settled(jacobian, state.u, step[0])
        if settled and inherited and size < _ROUNDING:
            return jacobian.equations.nudged(state, *step), linear
        moved = advance(jacobian, state, *step) if np.isfinite(size) else None
        if not moved:
            return None
        state = moved
        if settled:
            return state, linear
        last = size
        if size > _NEAR and linear.is_outdated(state):
            linear = None
    return None


def descend(
    jacobian: Jacobian, state: Iterate, drive: Drive, budget: Budget, known: Callable[[Iterate], bool] | None = None
) -> Iterate | None:
    """Damped steps down the grand potential, which cross unstable ground where Newton's would turn uphill.

    None once they near a solution that is `known`.
    """
    damping = 1.0
    for _ in range(_MAX_STEPS):
        budget.spend(jacobian.partition.work)
        linear = Linearisation(jacobian, state, damping)
        moved = None if linear.factors.negatives else advance(jacobian, state, *linear.step(state, drive))
        if moved and jacobian.equations.shell_packing(moved.weighted) > _OVERFULL:
            raise overlapping_shells(jacobian.equations.terms, jacobian.equations.geometry)
        if moved and known and damping < 0.3 and known(moved):
            return None
        if moved and damping < 0.02 and np.abs(moved.u - state.u).max() < _NEAR:
            return moved
        state, damping = (moved, max(damping / 2, 0.01)) if moved else (state, damping * 4)
    return state
