"""Finds a stable density profile: Newton's method, on meshes refined until they resolve the result."""

import math
from dataclasses import replace

import numpy as np

from ..bulk.poles import slowest_poles
from ..bulk.response import Response
from ..errors import NoSolutionError
from ..functionals.terms import Functional
from .accuracy import panel_errors
from .budget import TOO_FINE, Budget, factorisation_work, memory
from .equations import Equations, State
from .geometry import Geometry
from .jacobian import Jacobian, cut_into_blocks
from .layout import Layout
from .newton import Drive, Linearisation, newton
from .profile import Profile
from .scales import Resolution, Scales
from .stability import is_minimum

RESOLUTION = Resolution()
_MAX_ROUNDS = 25
_LARGEST_LEFTOVER = 1e-3  # cutting off a tail of this size changes the profile at the wall by its square
_ALSO_SPLIT = 0.2  # of the allowed error: when refining anyway, this saves a round
_SMALLEST_STRIDE = 0.004  # of the way to the full charge
STATS = {}


class BranchEnds(NoSolutionError):
    """The stable solution ends on the way from uncharged surfaces to the charge asked for."""


class Solver:
    """For one functional of one bulk. An unstable bulk is refused here."""

    def __init__(self, functional: Functional) -> None:
        self.functional, self.fluid = functional, functional.fluid
        self._resolution = RESOLUTION
        self._poles: list[complex] = slowest_poles(Response(functional)).tolist()
        self.decay_length = 1 / self._poles[0].imag if self._poles else 0.0

    def scales(self, geometry: Geometry, drive: Drive) -> Scales:
        return Scales(self.functional, self._poles, geometry, drive, self._resolution)

    def solve(self, geometry: Geometry, drive: Drive) -> Profile:
        """From the uniform fluid in one go or, failing that, by charging the surfaces step by step."""
        budget = Budget(self._resolution.work)
        layout = Layout(self.functional, geometry, self.scales(geometry, drive), self._resolution)
        jacobian = self._discretise(layout)
        uncharged = Drive.potentials(*np.zeros(len(drive.target)))
        state = jacobian.equations.evaluate(np.zeros(len(jacobian.equations.x)), uncharged.target)
        assert state, "the walls only take spheres away from a fluid that fits"
        uniform = Profile(layout, jacobian, state)
        if profile := self._converge(uniform, drive, self._resolution, budget):
            return profile
        STATS["continued"] = True
        start = self._converge(uniform, uncharged, self._resolution.rough(), budget)
        if not start:
            raise self._collapse(geometry, "even at an uncharged surface")
        return self._charge(start, drive, budget)

    def follow(self, nearby: Profile, drive: Drive, linear: Linearisation) -> Profile:
        """The next point of a curve, from the last one and its linearisation."""
        found = self._converge(nearby, drive, self._resolution, Budget(self._resolution.work), linear)
        return found or self.solve(nearby.equations.geometry, drive)

    def _charge(self, profile: Profile, drive: Drive, budget: Budget) -> Profile:
        origin, reached, stride = drive.value(profile.state), 0.0, 0.25
        while stride > _SMALLEST_STRIDE:
            stride = min(stride, 1 - reached)
            last = reached + stride > 1 - 1e-9
            partial = drive if last else replace(drive, target=origin + (reached + stride) * (drive.target - origin))
            found = self._converge(profile, partial, self._resolution if last else self._resolution.rough(), budget)
            if found and last:
                return found
            if found:
                profile, reached = found, reached + stride
            stride *= 1.5 if found else 0.35
        raise self._collapse(profile.equations.geometry, f"at about {reached:.0%} of the way to this state")

    def _converge(
        self, start: Profile, drive: Drive, resolution: Resolution, budget: Budget, linear: Linearisation | None = None
    ) -> Profile | None:
        """None if Newton's method fails, or ends at a saddle point."""
        layout, jacobian, state = start.layout, start.jacobian, start.state
        for round in range(_MAX_ROUNDS):
            solved = newton(jacobian, state, drive, budget, linear)
            if not solved:
                return None
            profile = Profile(layout, jacobian, solved[0])
            STATS.update(rounds=round + 1, n=len(profile.state.u))
            layout = self._improved(profile, resolution)
            if layout is profile.layout:
                if profile.leftover > _LARGEST_LEFTOVER:
                    raise NoSolutionError(TOO_FINE)
                return profile if is_minimum(solved[1]) else None
            solved = linear = None
            jacobian = self._discretise(layout)
            carried = _carry_over(profile, jacobian.equations)
            if not carried:
                return None
            state = carried
            del profile
        raise NoSolutionError(TOO_FINE)

    def _improved(self, profile: Profile, resolution: Resolution) -> Layout:
        layout, errors = profile.layout, panel_errors(profile.equations, profile.state, resolution)
        if max(error.max() for error in errors) > 1:
            layout = layout.split([error > _ALSO_SPLIT for error in errors])
        excess = profile.leftover / (3 * resolution.negligible)
        return layout.extended(self.decay_length * math.log(10 * excess)) if excess > 1 else layout

    def _discretise(self, layout: Layout) -> Jacobian:
        meshes = layout.meshes()
        cuts = cut_into_blocks(self.functional, meshes)
        if not layout.complete or memory(self.functional, meshes, cuts) > self._resolution.memory:
            raise NoSolutionError(TOO_FINE)
        equations = Equations(self.functional, layout.geometry, meshes)
        return Jacobian(equations, cuts, factorisation_work(self.functional, cuts))

    def _collapse(self, geometry: Geometry, when: str) -> NoSolutionError:
        place, remedy = ("around an ion", "") if geometry.spherical else ("at the wall", "the voltage, ")
        return BranchEnds(
            f"With the {self.functional.name} functional the layer {place} turns unstable {when}: its ions would "
            f"condense into a denser phase, which this theory does not describe. Lower {remedy}the Bjerrum length or "
            "the valency."
        )


def _carry_over(profile: Profile, equations: Equations) -> State | None:
    logs = [profile.log_densities(mesh.x) for mesh in equations.meshes.density]
    u = np.concatenate([logs[size][species] for species, size in enumerate(equations.fluid.size_class)])
    for dilution in (0, 1e-3, 1e-2, 0.1, 1):
        if state := equations.evaluate(u - dilution, profile.state.potentials):
            return state
    return None
