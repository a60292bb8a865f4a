"""The ways to a stable density profile, tried from the cheapest on."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ..bulk.poles import slowest_poles
from ..bulk.response import Response
from ..errors import NoSolutionError
from ..functionals.terms import Functional
from .budget import Budget, Partition
from .geometry import Geometry, Wall
from .guess import guessed
from .layout import Layout
from .newton import Drive, descend
from .prediction import predicted
from .profile import Profile
from .refinement import carried, converge, uniform
from .refusals import NO_ROOM, TOO_FINE, collapse
from .scales import Resolution, Scales

RESOLUTION = Resolution()
_SKETCH_FROM = 8000  # units of work per factorisation
_LONGEST_PREDICTION = 5.0  # kT/e
_SMALLEST_STRIDE = 0.005  # of the way so far: beside an instability, the first millivolt can be the hardest
_JAMMED = 0.05  # of the volume left free, where it is least
_MAX_LAYERS = 60  # of close-packed counter-ions


class Solver:
    """For one functional of one bulk. An unstable bulk is refused here."""

    def __init__(self, functional: Functional, tangents: bool = False) -> None:
        self.functional, self.fluid = functional, functional.fluid
        self._converge = partial(converge, tangent=tangents)
        self._resolution = RESOLUTION.for_sizes(len(self.fluid.radii))
        self._poles: list[complex] = slowest_poles(Response(functional)).tolist()
        self.decay_length = 1 / self._poles[0].imag if self._poles else 0.0

    def scales(self, geometry: Geometry, drive: Drive) -> Scales:
        return Scales(self.functional, self._poles, geometry, drive, self._resolution)

    def solve(self, geometry: Geometry, drive: Drive) -> Profile:
        """A small system in one go. A large or a stubborn one is first sketched on coarse meshes."""
        budget, layout = Budget(self._resolution.work), self._layout(geometry, drive, self._resolution)
        small = Partition(self.functional, layout.meshes()).work < _SKETCH_FROM
        if small and (profile := self._converge(guessed(uniform(layout), drive), drive, budget)):
            return profile
        blank = uniform(self._layout(geometry, drive, self._resolution.sketch()))
        sketch = None if small else self._converge(guessed(blank, drive), drive, budget)
        sketch = sketch or self._charge(blank, drive, budget)
        profile = self._converge(carried(sketch, layout.with_cuts_of(sketch.layout)), drive, budget)
        return profile or self._charge(uniform(layout), drive, budget)

    def follow(self, before: Sequence[Profile], potential: float) -> Profile:
        """The next point of a wall's curve, predicted from the last ones. The solver must keep tangents."""
        drive, profile = Drive.potentials(potential), None
        if before and abs(potential - before[-1].state.potentials[0]) < _LONGEST_PREDICTION:
            profile = self._converge(predicted(before, potential), drive, Budget(self._resolution.work))
        return profile or self.solve(Wall(), drive)

    def _charge(self, blank: Profile, drive: Drive, budget: Budget) -> Profile:
        """Follows the stable solution from uncharged surfaces, in strides that shrink where it gets hard."""
        profile = self._converge(blank, Drive.potentials(*blank.state.potentials), budget)
        if not profile:
            # A liquid about to boil leaves an uncharged surface, but a charged one may hold it.
            if drive.target.any():
                lowered = replace(blank, state=descend(blank.jacobian, blank.state, drive, budget))
                if found := self._converge(lowered, drive, budget):
                    return found
            raise collapse(self.functional, blank.layout.geometry, None)
        origin, reached, stride = drive.value(profile.state), 0.0, 0.3
        while stride > _SMALLEST_STRIDE * max(reached, 0.02):
            fraction = min(reached + stride, 1)
            found = self._converge(profile, replace(drive, target=origin + fraction * (drive.target - origin)), budget)
            if found and fraction == 1:
                return found
            stride = (fraction - reached) * (1.3 if found else 0.35)
            if found:
                profile, reached = found, fraction
        if blank.layout.closed and not drive.by_potential.any() and profile.state.headroom.min() < _JAMMED:
            raise NoSolutionError(NO_ROOM)
        raise collapse(self.functional, blank.layout.geometry, reached)

    def _layout(self, geometry: Geometry, drive: Drive, resolution: Resolution) -> Layout:
        scales = Scales(self.functional, self._poles, geometry, drive, resolution)
        if min(scales.crowded_layers, geometry.far_surface / self.fluid.diameter.max()) > _MAX_LAYERS:
            raise NoSolutionError(TOO_FINE)
        return Layout(self.functional, geometry, scales)
