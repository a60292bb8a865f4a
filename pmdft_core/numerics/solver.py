"""The ways to the density profile of equilibrium, tried from the cheapest on."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from ..bulk.poles import slowest_poles
from ..errors import NoSolutionError
from ..functionals.jumps import with_jumps
from ..functionals.terms import Functional
from .budget import Budget
from .charging import from_grounded
from .collapse import before_any_jump
from .geometry import Geometry
from .guess import guessed
from .layout import Layout
from .newton import Drive
from .path import Path, dragged
from .profile import Profile, Seed
from .refinement import affordable, carried, converge, discretised, uniform
from .refusals import NO_ROOM, TOO_FINE, collapse, lopsided
from .rivals import changed_phase, is_lopsided, rivals, settled
from .scales import Resolution, Scales
from .thermodynamics import free_energy
from .track import Track, coordinates, firm

RESOLUTION = Resolution()
_SKETCH_FROM = 8000  # units of work per factorisation
_TRACK_SHARE = 0.05  # of the work allowed, after which a track gives way to a cold solve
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
        response = (self._path or Path()).response(functional)
        self.functional, self._poles = response.functional, slowest_poles(response).tolist()
        self.fluid, self._tangents = self.functional.fluid, tangents
        self._converge = partial(converge, tangent=tangents)
        resolution = RESOLUTION.for_differences() if cancel else RESOLUTION
        self._resolution = (resolution if tails else resolution.without_tails()).for_sizes(len(self.fluid.radii))
        self.decay_length = 1 / self._poles[0].imag if self._poles else 0.0

    def scales(self, geometry: Geometry, drive: Drive) -> Scales:
        return Scales(self.functional, self._poles, geometry, drive, self._resolution)

    def within(self, geometry: Geometry) -> Functional:
        functional = self.functional
        if geometry.tensors:
            functional = functional.curved(geometry.tensors, geometry.pore_radius if geometry.tensors == 1 else np.inf)
        return with_jumps(functional, 2 * geometry.middle, geometry.pore_radius)

    def solve(self, geometry: Geometry, drive: Drive, sheltered: bool = False) -> Profile:
        """`sheltered` says that the drive lies between two whose solutions were reached without a jump."""
        scales = self.scales(geometry, drive)
        if min(scales.crowded_layers, 2 * geometry.middle / self.fluid.diameter.max()) > _MAX_LAYERS:
            raise NoSolutionError(TOO_FINE)
        functional = self.within(geometry)
        # A path would follow a solution past the point where a rival is lower.
        if not self._path or (functional.may_jump and functional.may_fold):
            return _alone(self._cold(Layout(functional, geometry, scales), drive))
        key = self._path.key(self.functional, geometry, drive, (self._tangents, self._resolution))
        place, track = coordinates(self.functional, geometry, drive), self._path.tracks.pop(key, None)
        finish = partial(self._converge, drive=drive, budget=Budget(_TRACK_SHARE * self._resolution.work))
        follows = track and (sheltered or not functional.may_jump)
        twin = self._path.twin(key)
        if not (track and follows and (profile := track.follow(place, functional, geometry, scales, finish, twin))):
            profile = self._cold(Layout(functional, geometry, scales), drive)
            track = Track(place, profile) if firm(profile) and not profile.beyond_jump else None
        if track:
            self._path.tracks[key] = track
        return profile

    def sketch_between(self, geometry: Geometry, drive: Drive, neighbours: Sequence[Seed]) -> Profile | None:
        """The lower of what two nearby solutions become here. It serves to find a jump, without a search."""
        layout = self._rough(replace(self.within(geometry), may_fold=True), geometry, drive)
        found: list[Profile | None] = []
        for neighbour in neighbours:
            with suppress(NoSolutionError):
                start, budget = carried(neighbour, layout), Budget(_TRACK_SHARE * self._resolution.work)
                found.append(start and (converge(start, drive, budget, False) or settled(start, drive, budget)))
        return min(filter(None, found), key=partial(free_energy, drive=drive), default=None)

    def _cold(self, layout: Layout, drive: Drive) -> Profile:
        functional, budget = layout.functional, Budget(self._resolution.work)
        if functional.may_jump:
            search = self._lowest if functional.may_fold else self._before_collapse
            profile = search(layout, drive, budget)
        else:
            profile = self._nearest(layout, drive, budget)
        if is_lopsided(profile, drive):
            raise lopsided(functional, layout.geometry, uncharged=not drive.target.any())
        return profile

    def _blank(self, layout: Layout, drive: Drive) -> Profile:
        """The uniform fluid, on meshes that serve for a sketch."""
        return uniform(self._rough(layout.functional, layout.geometry, drive))

    def _rough(self, functional: Functional, geometry: Geometry, drive: Drive) -> Layout:
        scales = Scales(self.functional, self._poles, geometry, drive, self._resolution.sketch())
        return Layout(functional, geometry, scales)

    def _finished(self, sketch: Profile, layout: Layout, drive: Drive, budget: Budget) -> Profile | None:
        return self._converge(carried(sketch, layout.with_cuts_of(sketch.layout)), drive, budget)

    def _nearest(self, layout: Layout, drive: Drive, budget: Budget) -> Profile:
        """A small system in one go. A large or a stubborn one is first sketched on coarse meshes."""
        small = layout.partition.work < _SKETCH_FROM
        if small and (
            profile := self._converge(guessed(layout, discretised(affordable(layout)), drive), drive, budget)
        ):
            return profile
        blank = self._blank(layout, drive)
        sketch = None if small else converge(guessed(blank.layout, blank.jacobian, drive), drive, budget, False)
        if not sketch and layout.functional.may_fold:  # strides would crawl through the fold
            sketch = settled(blank, drive, budget)
        profile = self._finished(sketch or from_grounded(blank, drive, budget), layout, drive, budget)
        profile = profile or self._converge(from_grounded(uniform(layout), drive, budget), drive, budget)
        if not profile:
            raise collapse(layout.functional, layout.geometry)
        return profile

    def _lowest(self, layout: Layout, drive: Drive, budget: Budget) -> Profile:
        found, refusal = [], None
        try:
            found.append(self._nearest(layout, drive, budget))
        except NoSolutionError as reason:
            if str(reason) == TOO_FINE or NO_ROOM in str(reason):
                raise
            refusal, budget = reason, Budget(self._resolution.work)
        for sketch in rivals(next(iter(found), None), self._blank(layout, drive), drive):
            if (rival := self._finished(sketch, layout, drive, budget)) and not changed_phase(rival):
                found.append(rival)
        if refusal and not found:
            raise refusal
        return min(found, key=partial(free_energy, drive=drive))

    def _before_collapse(self, layout: Layout, drive: Drive, budget: Budget) -> Profile:
        functional, geometry = layout.functional, layout.geometry
        if sketch := before_any_jump(self._blank(layout, drive), drive, budget):
            if profile := self._finished(sketch, layout, drive, budget):
                return profile
            raise collapse(functional, geometry)
        folding = Layout(replace(functional, may_fold=True), geometry, layout.scales)
        return replace(self._lowest(folding, drive, Budget(self._resolution.work)), beyond_jump=True)


def _alone(profile: Profile) -> Profile:
    """Without what only a path would use again."""
    profile.jacobian.forget()
    return replace(profile, linear=None)
