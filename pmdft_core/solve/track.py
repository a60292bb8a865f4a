"""One problem followed as its parameters move: each solution starts from the last ones, on their meshes and factors."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..discretise.equations import Equations
from ..discretise.jacobian import Jacobian
from ..discretise.layout import Layout
from ..discretise.scales import LengthScales
from ..functionals.terms import Terms
from ..geometry import Geometry
from ..model.errors import NoSolutionError
from .newton import Drive
from .prediction import in_line, predicted
from .profile import Profile, Seed
from .refinement import affordable, discretised, refined_ahead, transferred

_FIRM = 0.04  # the least eigenvalue, which is 1 in an ideal gas. Near 0 a solution may end, or have a rival.
_REMEMBERED = 5
_MOST_GROWTH = 1.5  # of the unknowns by refinement, before the panels are placed afresh


def coordinates(terms: Terms, geometry: Geometry, drive: Drive) -> Array:
    """All that can move, scaled so that a step longer than 1 is no better than a cold start."""
    fluid = terms.fluid
    gap = [2 * math.log(2 * geometry.middle)] if geometry.middle < math.inf else []
    sizes = 3 * np.log([*fluid.radii, geometry.surface - geometry.deepest if geometry.deepest > -math.inf else 1])
    bulk = np.log(np.append(fluid.density + 1e-300, fluid.bjerrum_length)) / 2
    return np.concatenate([bulk, sizes, gap, drive.target / 5, [math.log1p(drive.elastance)]])


class _Visit(NamedTuple):
    """An earlier solution, on the meshes that it had."""

    place: Array
    seed: Seed
    fields: Array  # u, and perhaps its tangent
    back: Array  # the change in `Layout.lengths` that leads there

    @classmethod
    def of(cls, place: Array, profile: Profile) -> "_Visit":
        fields = [profile.state.u] if profile.tangent is None else [profile.state.u, profile.tangent]
        return cls(place, profile.seed, np.array(fields), 0 * profile.layout.lengths)

    def on(self, layout: Layout, equations: Equations) -> Array:
        """The fields where these nodes would have been. As walls close in, the kinks are no guide to that."""
        follows = self.back.any() and self.seed.geometry.middle == layout.geometry.middle
        return transferred(self.fields, self.seed, equations, layout.nodes_after(self.back) if follows else None)


class Track:
    """Begins at a cold solve's result, which must be `firm`."""

    def __init__(self, place: Array, profile: Profile) -> None:
        self.last, self._visits = profile, [_Visit.of(place, profile)]  # newest first
        self._fields = [self._visits[0].fields]  # of the newest few, on the nodes of the last
        self._placed = profile.layout.scales, len(profile.state.u)

    def follow(
        self,
        place: Array,
        terms: Terms,
        geometry: Geometry,
        scales: LengthScales,
        converge: Callable,
        twin: "Track | None",
    ) -> Profile | None:
        """None wherever a cold solve might say something else, or would be as quick. The track is then spent."""
        if math.dist(place, self._visits[0].place) > 1:
            return None
        try:
            start = self._start(place, *self._discretised(terms, geometry, scales, twin))
            profile = converge(start)
        except NoSolutionError:
            return None
        if not (start and profile and firm(profile)):
            return None
        kept = [n for n, visit in enumerate(self._visits) if (visit.place != place).any()][: _REMEMBERED - 1]
        fields = self._fields if profile.jacobian is start.jacobian else []
        self._visits = [_Visit.of(place, profile), *(self._visits[n] for n in kept)]
        self._fields = [self._visits[0].fields, *(fields[n] for n in kept if n < len(fields))]
        self.last = profile
        return profile

    def _discretised(
        self, terms: Terms, geometry: Geometry, scales: LengthScales, twin: "Track | None"
    ) -> tuple[Layout, Jacobian]:
        """On the twin's meshes, if the operators must be built again and can serve both."""
        own, last = self.last, self.last
        if twin and not own.layout.serves(terms, geometry) and scales.resembles(twin.last.layout.scales):
            problems = (terms, geometry), (own.layout.terms, own.layout.geometry)
            if any(twin.last.layout.serves(*problem) for problem in problems):
                last, self._placed = twin.last, twin._placed
        layout, (first_scales, first_size) = last.layout, self._placed
        if not (in_place := layout.serves(terms, geometry)):
            layout = refined_ahead(layout, [each for each in {own, last} if each.layout.panels is layout.panels])
        moved = layout.moved(terms, geometry, scales, in_place)
        if moved and scales.resembles(first_scales) and len(last.state.u) < _MOST_GROWTH * first_size:
            return moved, last.jacobian.in_bulk(terms) if in_place else discretised(moved)
        layout = Layout(terms, geometry, scales)
        layout = affordable(layout.with_cuts_of(moved) if moved else layout)
        jacobian = discretised(layout)
        self._placed = scales, len(jacobian.equations.x)
        return layout, jacobian

    def _start(self, place: Array, layout: Layout, jacobian: Jacobian) -> Profile | None:
        last = self.last
        linear = last.linear if layout.panels is last.layout.panels else None
        if not last.layout.serves(layout.terms, layout.geometry):
            change = layout.lengths - last.layout.lengths
            self._visits = [visit._replace(back=visit.back - change) for visit in self._visits]
        if (layout.panels, layout.passings) != (last.layout.panels, last.layout.passings):
            self._fields = []
            if layout.geometry.middle != last.layout.geometry.middle:
                self._visits = self._visits[:2]
        offsets = np.array([visit.place for visit in self._visits]) - place
        line = in_line(offsets)
        self._fields += [visit.on(layout, jacobian.equations) for visit in self._visits[len(self._fields) : len(line)]]
        fields = np.array(self._fields[: len(line)])
        potentials = np.array([visit.seed.potentials for visit in self._visits[: len(line)]])
        only_charging = offsets[0].nonzero()[0].tolist() == [len(place) - 2]  # see `coordinates`
        for (u, *tangent), held in predicted(line, fields, potentials, only_charging), (fields[0], potentials[0]):
            if state := jacobian.equations.evaluate(u, held, last.state.headroom.min() / 5):
                return Profile(layout, jacobian, state, next(iter(tangent), None), linear)
        return None


def firm(profile: Profile) -> bool:
    """Small enough to keep, and well away from losing its stability."""
    return bool(profile.linear and profile.linear.stiffness > _FIRM)
