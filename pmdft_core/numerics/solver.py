"""Finds a stable density profile: Newton's method, on meshes refined until they resolve the result."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..bulk.poles import slowest_poles
from ..bulk.response import Response
from ..errors import NoSolutionError
from ..functionals.terms import Functional
from .accuracy import panel_errors
from .budget import Budget, factorisation_work, memory
from .equations import Equations
from .geometry import Geometry, Wall
from .guess import guessed
from .jacobian import Jacobian, cut_into_blocks
from .layout import Layout
from .newton import Drive, descend, newton
from .prediction import predicted
from .profile import Profile
from .refusals import NO_ROOM, TOO_FINE, collapse
from .scales import Resolution, Scales
from .stability import is_minimum

RESOLUTION = Resolution()
_MAX_ROUNDS = 25
_LONGEST_PREDICTION = 5.0  # kT/e
_JAMMED = 0.05  # of the volume left free, where it is least
_MAX_LAYERS = 60  # of close-packed counter-ions
_LARGEST_LEFTOVER = 5e-3  # cutting off a tail of this size changes the profile at the wall by its square
_ALSO_SPLIT = 0.2  # of the allowed error: when refining anyway, this saves a round
_SPLIT_TWICE = 30
_SKETCH_FROM = 8000  # units of work per factorisation
_SMALLEST_STRIDE = 0.005  # of the way to the full charge


class Solver:
    """For one functional of one bulk. An unstable bulk is refused here."""

    def __init__(self, functional: Functional, tangents: bool = False) -> None:
        self._tangents = tangents
        self.functional, self.fluid = functional, functional.fluid
        self._resolution = RESOLUTION.for_sizes(len(self.fluid.radii))
        self._poles: list[complex] = slowest_poles(Response(functional)).tolist()
        self.decay_length = 1 / self._poles[0].imag if self._poles else 0.0

    def scales(self, geometry: Geometry, drive: Drive) -> Scales:
        return Scales(self.functional, self._poles, geometry, drive, self._resolution)

    def solve(self, geometry: Geometry, drive: Drive) -> Profile:
        """A small system in one go. A large or a stubborn one is first sketched on coarse meshes."""
        budget, layout = Budget(self._resolution.work), self._layout(geometry, drive, self._resolution)
        small = factorisation_work(self.functional, cut_into_blocks(self.functional, layout.meshes())) < _SKETCH_FROM
        if small and (profile := self._converge(guessed(self._uniform(layout), drive), drive, budget)):
            return profile
        blank = self._uniform(self._layout(geometry, drive, self._resolution.sketch()))
        sketch = (not small and self._converge(guessed(blank, drive), drive, budget)) or self._charge(
            blank, drive, budget
        )
        start = self._carried(sketch, layout.with_cuts_of(sketch.layout))
        return (start and self._converge(start, drive, budget)) or self._charge(self._uniform(layout), drive, budget)

    def follow(self, before: Sequence[Profile], potential: float) -> Profile:
        """The next point of a wall's curve, predicted from the last ones. The solver must keep tangents."""
        drive = Drive.potentials(potential)
        if before and abs(potential - before[-1].state.potentials[0]) < _LONGEST_PREDICTION:
            start = predicted(before, potential)
            if found := self._converge(start, drive, Budget(self._resolution.work)):
                return found
        return self.solve(Wall(), drive)

    def _charge(self, uniform: Profile, drive: Drive, budget: Budget) -> Profile:
        """Follows the stable solution from uncharged surfaces, in strides that shrink where it gets hard."""
        profile = self._converge(uniform, Drive.potentials(*uniform.state.potentials), budget)
        if not profile:
            # A liquid about to boil leaves an uncharged surface, but a charged one may hold it.
            if drive.target.any():
                lowered = replace(uniform, state=descend(uniform.jacobian, uniform.state, drive, budget))
                if found := self._converge(lowered, drive, budget):
                    return found
            raise collapse(self.functional, uniform.layout.geometry, None)
        origin, reached, stride = drive.value(profile.state), 0.0, 0.3
        while stride > _SMALLEST_STRIDE:
            fraction = min(reached + stride, 1)
            found = self._converge(profile, replace(drive, target=origin + fraction * (drive.target - origin)), budget)
            if found and fraction == 1:
                return found
            stride = (fraction - reached) * (1.3 if found else 0.35)
            if found:
                profile, reached = found, fraction
        if uniform.layout.closed and not drive.by_potential.any() and profile.state.headroom.min() < _JAMMED:
            raise NoSolutionError(NO_ROOM)
        raise collapse(self.functional, uniform.layout.geometry, reached)

    def _converge(self, profile: Profile | None, drive: Drive, budget: Budget) -> Profile | None:
        """None if Newton's method fails, or ends at a saddle point."""
        for _ in range(_MAX_ROUNDS):
            solved = profile and newton(profile.jacobian, profile.state, drive, budget)
            if not profile or not solved:
                return None
            profile = replace(profile, state=solved[0])
            layout = self._improved(profile)
            if layout is profile.layout:
                if profile.leftover > max(_LARGEST_LEFTOVER, 3 * layout.resolution.negligible):
                    break
                if not is_minimum(solved[1]):
                    return None
                return replace(profile, tangent=solved[1].tangent(profile.state)) if self._tangents else profile
            solved = None  # frees the factors
            profile = self._carried(profile, layout)
        raise NoSolutionError(TOO_FINE)

    def _improved(self, profile: Profile) -> Layout:
        layout = profile.layout
        errors = panel_errors(profile.equations, profile.state, layout.resolution)
        if max(error.max() for error in errors) > 1:
            layout = layout.split([error > _ALSO_SPLIT for error in errors], [error > _SPLIT_TWICE for error in errors])
        excess = profile.leftover / (3 * layout.resolution.negligible)
        return layout.extended(self.decay_length * math.log(10 * excess)) if excess > 1 else layout

    def _layout(self, geometry: Geometry, drive: Drive, resolution: Resolution) -> Layout:
        scales = Scales(self.functional, self._poles, geometry, drive, resolution)
        if min(scales.crowded_layers, geometry.far_surface / self.fluid.diameter.max()) > _MAX_LAYERS:
            raise NoSolutionError(TOO_FINE)
        return Layout(self.functional, geometry, scales)

    def _uniform(self, layout: Layout) -> Profile:
        jacobian = self._discretise(layout)
        equations = jacobian.equations
        state = equations.evaluate(np.zeros(len(equations.x)), np.zeros(len(equations.influence)))
        assert state, "the walls only take spheres away from a fluid that fits"
        return Profile(layout, jacobian, state)

    def _carried(self, profile: Profile, layout: Layout) -> Profile | None:
        """The profile on other meshes, thinned if it no longer quite fits."""
        jacobian = self._discretise(layout)
        logs = [profile.log_densities(mesh.x) for mesh in jacobian.equations.meshes.density]
        u = np.concatenate([logs[size][species] for species, size in enumerate(self.fluid.size_class)])
        for thinning in (0, 1e-3, 1e-2, 0.1, 1):
            if state := jacobian.equations.evaluate(u - thinning, profile.state.potentials):
                return Profile(layout, jacobian, state)
        return None

    def _discretise(self, layout: Layout) -> Jacobian:
        meshes = layout.meshes()
        cuts = cut_into_blocks(self.functional, meshes)
        if not layout.complete or memory(self.functional, meshes, cuts) > self._resolution.memory:
            raise NoSolutionError(TOO_FINE)
        equations = Equations(self.functional, layout.geometry, meshes)
        return Jacobian(equations, cuts, factorisation_work(self.functional, cuts))
