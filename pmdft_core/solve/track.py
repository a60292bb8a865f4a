"""One problem followed as its parameters move: each solution starts from the last ones, on their meshes and factors."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .. import tuning
from ..discretise.equations import Equations
from ..discretise.jacobian import Jacobian
from ..discretise.jumps import Jumps
from ..discretise.layout import Layout
from ..discretise.scales import LengthScales
from ..model import Array, NoSolutionError
from ..problem import Problem
from .prediction import in_line, predicted
from .profile import Profile, Seed
from .refinement import affordable, discretised, refined_ahead, transferred


def coordinates(problem: Problem) -> Array:
    """All that can move, with the targets last. They are scaled so that a step longer than 1 gains nothing."""
    fluid, geometry, surfaces = problem.bulk.fluid, problem.geometry, problem.surfaces
    gap = [2 * math.log(2 * geometry.middle)] if geometry.middle < math.inf else []
    sizes = 3 * np.log([*fluid.radii, geometry.surface - geometry.deepest if geometry.deepest > -math.inf else 1])
    bulk = np.log(np.append(fluid.density + 1e-300, fluid.bjerrum_length)) / 2
    return np.concatenate([bulk, sizes, gap, np.log1p(surfaces.elastances), surfaces.targets / 5])


class _Earlier(NamedTuple):
    """An earlier solution, on the meshes that it had."""

    place: Array  # its `coordinates`
    seed: Seed
    fields: Array  # u, and perhaps its tangent
    back: Array  # the change in `Layout.lengths` that leads there

    @classmethod
    def of(cls, place: Array, profile: Profile) -> "_Earlier":
        fields = [profile.state.u] if profile.tangent is None else [profile.state.u, profile.tangent]
        return cls(place, profile.seed, np.array(fields), 0 * profile.layout.lengths)

    def on(self, layout: Layout, equations: Equations) -> Array:
        """Its fields where these nodes would have been then. As walls close in, the kinks are no guide to that."""
        follows = self.back.any() and self.seed.geometry.middle == layout.geometry.middle
        return transferred(self.fields, self.seed, equations, layout.nodes_after(self.back) if follows else None)


class Track:
    """The last few solutions of one kind of problem. It begins at a cold solve's result, which must be `firm`."""

    def __init__(self, profile: Profile) -> None:
        self.last, self._earlier = profile, [_Earlier.of(coordinates(profile.layout.problem), profile)]  # newest first
        self._fields = [self._earlier[0].fields]  # of the newest few, on the nodes of the last
        self._placed = profile.layout.scales, len(profile.state.u)  # when the panels were last placed afresh

    def follow(
        self, problem: Problem, scales: LengthScales, jumps: Jumps, converge: Callable, twin: "Track | None"
    ) -> Profile | None:
        """The next solution, or None wherever a cold solve might give another or would be as quick.

        After None the track is spent. Its `twin`, such as a capacitor's other wall, may lend it meshes.
        """
        if math.dist(place := coordinates(problem), self._earlier[0].place) > 1:
            return None
        try:
            start = self._start(place, *self._discretised(problem, scales, jumps, twin))
            profile = converge(start)
        except NoSolutionError:
            return None
        if not (start and profile and firm(profile)):
            return None
        kept = [n for n, each in enumerate(self._earlier) if (each.place != place).any()][: tuning.REMEMBERED - 1]
        fields = self._fields if profile.jacobian is start.jacobian else []
        self._earlier = [_Earlier.of(place, profile), *(self._earlier[n] for n in kept)]
        self._fields = [self._earlier[0].fields, *(fields[n] for n in kept if n < len(fields))]
        self.last = profile
        return profile

    def _discretised(
        self, problem: Problem, scales: LengthScales, jumps: Jumps, twin: "Track | None"
    ) -> tuple[Layout, Jacobian]:
        """The last meshes, moved if need be. They are the twin's, if new operators are needed and can serve both."""
        own, last = self.last, self.last
        resembles = twin and not own.layout.serves(problem) and scales.resembles(twin.last.layout.scales)
        if twin and resembles and any(map(twin.last.layout.serves, (problem, own.layout.problem))):
            last, self._placed = twin.last, twin._placed
        layout, (first_scales, first_size) = last.layout, self._placed
        if not (in_place := layout.serves(problem)):
            layout = refined_ahead(layout, [each for each in {own, last} if each.layout.panels is layout.panels])
        moved = layout.moved(problem, scales, jumps, in_place)
        if moved and scales.resembles(first_scales) and len(last.state.u) < tuning.MOST_GROWTH * first_size:
            return moved, last.jacobian.in_bulk(problem.terms, jumps) if in_place else discretised(moved)
        layout = Layout(problem, scales, jumps)
        layout = affordable(layout.with_cuts_of(moved) if moved else layout)
        jacobian = discretised(layout)
        self._placed = scales, len(jacobian.equations.x)
        return layout, jacobian

    def _start(self, place: Array, layout: Layout, jacobian: Jacobian) -> Profile | None:
        """The predicted solution, or else the last one, on these meshes. None if neither fits."""
        last = self.last
        linear = last.linear if layout.panels is last.layout.panels else None
        if not last.layout.serves(layout.problem):
            change = layout.lengths - last.layout.lengths
            self._earlier = [each._replace(back=each.back - change) for each in self._earlier]
        if (layout.panels, layout.passings) != (last.layout.panels, last.layout.passings):
            self._fields = []
            if layout.geometry.middle != last.layout.geometry.middle:
                self._earlier = self._earlier[:2]
        offsets = np.array([each.place for each in self._earlier]) - place
        line = in_line(offsets)
        self._fields += [each.on(layout, jacobian.equations) for each in self._earlier[len(self._fields) : len(line)]]
        fields = np.array(self._fields[: len(line)])
        potentials = np.array([each.seed.potentials for each in self._earlier[: len(line)]])
        only_charging = offsets[0].nonzero()[0].tolist() == [len(place) - 1]
        for (u, *tangent), held in predicted(line, fields, potentials, only_charging), (fields[0], potentials[0]):
            if state := jacobian.equations.evaluate(u, held, tuning.KEPT_HEADROOM * last.state.headroom.min()):
                return Profile(layout, layout.problem.surfaces, jacobian, state, next(iter(tangent), None), linear)
        return None


def firm(profile: Profile) -> bool:
    """Whether a solution is small enough to keep, and well away from losing its stability."""
    return bool(profile.linear and profile.linear.stiffness > tuning.FIRM)
