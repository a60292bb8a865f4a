"""The ways to a stable density profile, tried from the cheapest on."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..bulk.binodal import inside_binodal
from ..errors import NoSolutionError
from ..functionals.terms import Functional
from .budget import Budget
from .geometry import Geometry
from .guess import guessed
from .layout import Layout
from .newton import Drive, descend
from .path import Path, dragged
from .profile import Profile
from .refinement import affordable, carried, converge, discretised, uniform
from .refusals import TOO_FINE, collapse, no_room, overlapping_shells
from .scales import Resolution, Scales
from .track import Track, coordinates, firm

RESOLUTION = Resolution()
_SKETCH_FROM = 8000  # units of work per factorisation
_SMALLEST_STRIDE = 0.005  # of the way so far: beside an instability, the first millivolt can be the hardest
_PAST_A_FOLD = 1.2
_OTHER_PHASE = 2.0  # a ratio of densities
_TRACK_SHARE = 0.05  # of the work allowed, after which a track gives way to a cold solve
_NEARLY_FULL = 0.95
_MAX_LAYERS = 60  # of close-packed counter-ions


class Solver:
    """For one functional of one bulk. An unstable bulk is refused here.

    Along a `path`, or within `Path.call`, it starts from earlier results; otherwise every solve is cold. Without
    `tails`, they are resolved only as far as they act on the values at the wall; if they `cancel`, more finely.
    """

    def __init__(
        self,
        functional: Functional,
        tangents: bool = False,
        tails: bool = True,
        cancel: bool = False,
        path: Path | None = None,
    ) -> None:
        self._path = path or dragged.get()
        self.functional, self._poles = (self._path or Path()).bulk(functional)
        self.fluid, self._tangents = self.functional.fluid, tangents
        self._converge = partial(converge, tangent=tangents)
        resolution = RESOLUTION.for_differences() if cancel else RESOLUTION
        self._resolution = (resolution if tails else resolution.without_tails()).for_sizes(len(self.fluid.radii))
        self.decay_length = 1 / self._poles[0].imag if self._poles else 0.0

    def scales(self, geometry: Geometry, drive: Drive) -> Scales:
        return Scales(self.functional, self._poles, geometry, drive, self._resolution)

    def solve(self, geometry: Geometry, drive: Drive) -> Profile:
        scales = self.scales(geometry, drive)
        if min(scales.crowded_layers, 2 * geometry.middle / self.fluid.diameter.max()) > _MAX_LAYERS:
            raise NoSolutionError(TOO_FINE)
        functional = (self.functional.biaxial if geometry.biaxial else self.functional).in_pore(geometry.pore_radius)
        if not (self._path and self._path.serves(functional)):
            alone = self._cold(Layout(functional, geometry, scales), drive)
            alone.jacobian.forget()
            return replace(alone, linear=None)
        key = self._path.key(self.functional, geometry, drive, (self._tangents, self._resolution))
        place, track = coordinates(self.functional, geometry, drive), self._path.tracks.pop(key, None)
        finish = partial(self._converge, drive=drive, budget=Budget(_TRACK_SHARE * self._resolution.work))
        if not (track and (profile := track.follow(place, functional, geometry, scales, finish))):
            profile = self._cold(Layout(functional, geometry, scales), drive)
            track = Track(place, profile) if firm(profile) else None
        if track:
            self._path.tracks[key] = track
        return profile

    def _cold(self, layout: Layout, drive: Drive) -> Profile:
        """A small system in one go. A large or a stubborn one is first sketched on coarse meshes."""
        budget, functional, geometry = Budget(self._resolution.work), layout.functional, layout.geometry
        small = layout.partition.work < _SKETCH_FROM
        if small and (
            profile := self._converge(guessed(layout, discretised(affordable(layout)), drive), drive, budget)
        ):
            return profile
        rough = Scales(self.functional, self._poles, geometry, drive, self._resolution.sketch())
        blank = uniform(Layout(functional, geometry, rough))
        sketch = None if small else self._converge(guessed(blank.layout, blank.jacobian, drive), drive, budget)
        if not sketch and functional.may_fold:  # strides would crawl through the fold
            sketch = self._descended(blank, drive, budget)
        sketch = sketch or self._charge(blank, drive, budget)
        profile = self._converge(carried(sketch, layout.with_cuts_of(sketch.layout)), drive, budget)
        return profile or self._charge(uniform(layout), drive, budget)

    def _charge(self, blank: Profile, drive: Drive, budget: Budget) -> Profile:
        """Follows the stable solution from uncharged surfaces, in strides that shrink where it gets hard."""
        geometry, grounded = blank.layout.geometry, Drive.potentials(*blank.state.potentials)
        profile = self._converge(blank, grounded, budget)
        if not profile and geometry.pore_radius < np.inf:  # the bulk's density can be far from a narrow pore's
            profile = self._descended(blank, grounded, budget)
        if not profile:
            # A liquid about to boil leaves an uncharged surface, but a charged one may hold it.
            if drive.target.any() and (found := self._descended(blank, drive, budget)):
                return found
            raise collapse(self.functional, geometry, None)
        origin, reached, stride = drive.value(profile.state), 0.0, 0.3

        def partly(fraction: float) -> Drive:
            return replace(drive, target=origin + fraction * (drive.target - origin))

        while stride > _SMALLEST_STRIDE * max(reached, 0.02):
            fraction = min(reached + stride, 1)
            start = replace(profile, linear=None)  # so that each stride's stability is tested afresh
            found = self._converge(start, partly(fraction), budget)
            if found and fraction == 1:
                return found
            stride = (fraction - reached) * (1.3 if found else 0.35)
            if found:
                profile, reached = found, fraction
        if profile.shell_packing > _NEARLY_FULL:
            raise overlapping_shells(self.functional, geometry)
        if profile.jammed and (geometry.pore_radius < np.inf or not drive.sets_potential):
            raise no_room(geometry, drive.sets_potential)
        if blank.layout.functional.may_fold:
            # Just past a fold the way down is too flat to follow, so it is taken further on, and the rest walked back.
            beyond = self._descended(profile, partly(max(_PAST_A_FOLD * reached, 1)), budget)
            if beyond and (found := self._converge(replace(beyond, linear=None), drive, budget)):
                return found
        raise collapse(self.functional, geometry, reached)

    def _descended(self, start: Profile, drive: Drive, budget: Budget) -> Profile | None:
        lowered = replace(start, state=descend(start.jacobian, start.state, drive, budget), linear=None)
        found = self._converge(lowered, drive, budget)
        if not found or (self.functional.may_fold and _changed_phase(found)) or _tipped_over(found, drive):
            return None
        return found


def _tipped_over(profile: Profile, drive: Drive) -> bool:
    """Whether a grounded pore has filled with one sign of a symmetric salt, which only rounding errors have chosen."""
    equations = profile.equations
    symmetric = equations.fluid.charge_partners() and not drive.target.any()
    return bool(symmetric and equations.geometry.pore_radius < np.inf and np.abs(profile.state.charges[0]) > 1e-9)


def _changed_phase(profile: Profile) -> bool:
    """Whether a metastable salt has condensed or boiled all through a slit, which then tells nothing of its layers."""
    functional, middle = profile.layout.functional, np.array([profile.layout.end])
    if not profile.layout.closed or middle[0] < 3 * functional.fluid.diameter.max():  # a narrow one is all layer
        return False
    ions = functional.fluid.density * np.abs(functional.fluid.valency)
    ratio = np.average(np.exp(profile.log_densities(middle)[:, 0]), weights=ions)
    return not 1 / _OTHER_PHASE < ratio < _OTHER_PHASE and inside_binodal(functional)
