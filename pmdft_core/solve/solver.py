"""The ways to the density profile of equilibrium, tried from the cheapest on."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from ..bulk.poles import slowest_poles
from ..discretise.layout import Layout
from ..discretise.scales import LengthScales, Resolution
from ..functionals.terms import Terms
from ..geometry import Geometry
from ..model.errors import NoSolutionError
from .budget import Budget
from .charging import from_grounded
from .collapse import before_any_jump
from .continuation import Continuation, dragged
from .guess import guessed
from .jumps import with_jumps
from .newton import Drive
from .profile import Profile, Seed
from .refinement import affordable, carried, converge, discretised, uniform
from .refusals import NO_ROOM, TOO_FINE, collapse, lopsided
from .rivals import changed_phase, is_lopsided, rivals, settled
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
        terms: Terms,
        tangents: bool = False,
        tails: bool = True,
        cancel: bool = False,
        path: Continuation | None = None,
    ) -> None:
        self._path = path or dragged.get()
        response = (self._path or Continuation()).response(terms)
        self.terms, self._poles = response.terms, slowest_poles(response).tolist()
        self.fluid, self._tangents = self.terms.fluid, tangents
        self._converge = partial(converge, tangent=tangents)
        resolution = RESOLUTION.for_differences() if cancel else RESOLUTION
        self._resolution = (resolution if tails else resolution.without_tails()).for_sizes(len(self.fluid.radii))
        self.decay_length = 1 / self._poles[0].imag if self._poles else 0.0

    def scales(self, geometry: Geometry, drive: Drive) -> LengthScales:
        return LengthScales(self.terms, self._poles, geometry, drive, self._resolution)

    def within(self, geometry: Geometry) -> Terms:
        return with_jumps(geometry.adapted(self.terms), geometry)

    def solve(self, geometry: Geometry, drive: Drive, sheltered: bool = False) -> Profile:
        """`sheltered` says that the drive lies between two whose solutions were reached without a jump."""
        scales = self.scales(geometry, drive)
        if min(scales.crowded_layers, 2 * geometry.middle / self.fluid.diameter.max()) > _MAX_LAYERS:
            raise NoSolutionError(TOO_FINE)
        terms = self.within(geometry)
        # A path would follow a solution past the point where a rival is lower.
        if not self._path or (terms.may_jump and terms.may_fold):
            return _alone(self._cold(Layout(terms, geometry, scales), drive))
        key = self._path.key(self.terms, geometry, drive, (self._tangents, self._resolution))
        place, track = coordinates(self.terms, geometry, drive), self._path.tracks.pop(key, None)
        finish = partial(self._converge, drive=drive, budget=Budget(_TRACK_SHARE * self._resolution.work))
        follows = track and (sheltered or not terms.may_jump)
        twin = self._path.twin(key)
        if not (track and follows and (profile := track.follow(place, terms, geometry, scales, finish, twin))):
            profile = self._cold(Layout(terms, geometry, scales), drive)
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
        terms, budget = layout.terms, Budget(self._resolution.work)
        if terms.may_jump:
            search = self._lowest if terms.may_fold else self._before_collapse
            profile = search(layout, drive, budget)
        else:
            profile = self._nearest(layout, drive, budget)
        if is_lopsided(profile, drive):
            raise lopsided(terms, layout.geometry, uncharged=not drive.target.any())
        return profile

    def _blank(self, layout: Layout, drive: Drive) -> Profile:
        """The uniform fluid, on meshes that serve for a sketch."""
        return uniform(self._rough(layout.terms, layout.geometry, drive))

    def _rough(self, terms: Terms, geometry: Geometry, drive: Drive) -> Layout:
        scales = LengthScales(self.terms, self._poles, geometry, drive, self._resolution.sketch())
        return Layout(terms, geometry, scales)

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
        if not sketch and layout.terms.may_fold:  # strides would crawl through the fold
            sketch = settled(blank, drive, budget)
        profile = self._finished(sketch or from_grounded(blank, drive, budget), layout, drive, budget)
        profile = profile or self._converge(from_grounded(uniform(layout), drive, budget), drive, budget)
        if not profile:
            raise collapse(layout.terms, layout.geometry)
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
        terms, geometry = layout.terms, layout.geometry
        if sketch := before_any_jump(self._blank(layout, drive), drive, budget):
            if profile := self._finished(sketch, layout, drive, budget):
                return profile
            raise collapse(terms, geometry)
        folding = Layout(replace(terms, may_fold=True), geometry, layout.scales)
        return replace(self._lowest(folding, drive, Budget(self._resolution.work)), beyond_jump=True)


def _alone(profile: Profile) -> Profile:
    """Without what only a path would use again."""
    profile.jacobian.forget()
    return replace(profile, linear=None)
