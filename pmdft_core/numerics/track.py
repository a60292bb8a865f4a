"""One problem followed as its parameters move: each solution starts from the last ones, on their meshes and factors."""

import math
from collections.abc import Callable

import numpy as np

from ..errors import NoSolutionError
from ..functionals.terms import Functional
from ..results import Array
from .geometry import Geometry
from .layout import Layout
from .newton import Drive
from .profile import Profile
from .refinement import affordable, discretised, transferred
from .scales import Scales

_FIRM = 0.04  # the least eigenvalue, which is 1 in an ideal gas. Near 0 a solution may end, or have a rival.
_REMEMBERED = 5
_LONGEST = 3.0  # prediction of ln ρ
_STRAIGHT = 0.01  # how far from the line of a step an earlier point may lie, over its distance
_MOST_GROWTH = 1.5  # of the unknowns by refinement, before the panels are placed afresh


def coordinates(functional: Functional, geometry: Geometry, drive: Drive) -> Array:
    """All that can move, scaled so that a step longer than 1 is no better than a cold start."""
    fluid = functional.fluid
    gap = [2 * math.log(2 * geometry.middle)] if geometry.middle < math.inf else []
    sizes = 3 * np.log([*fluid.radii, geometry.surface - geometry.deepest if geometry.deepest > -math.inf else 1])
    bulk = np.log(np.append(fluid.density + 1e-300, fluid.bjerrum_length)) / 2
    return np.concatenate([bulk, sizes, gap, drive.target / 5, [math.log1p(drive.elastance)]])


class Track:
    """Begins at a cold solve's result, which must be `firm`."""

    def __init__(self, place: Array, profile: Profile) -> None:
        self.last = profile
        # Newest first, and all on the nodes of the last:
        self._places, self._fields, self._potentials = place[None], _fields(profile), profile.state.potentials[None]
        self._placed = profile.layout.scales, len(profile.state.u)

    def follow(
        self, place: Array, functional: Functional, geometry: Geometry, scales: Scales, converge: Callable
    ) -> Profile | None:
        """None wherever a cold solve might say something else, or would be as quick. The track is then spent."""
        if math.dist(place, self._places[0]) > 1:
            return None
        try:
            start = self._start(place, functional, geometry, scales)
            profile = converge(start)
        except NoSolutionError:
            return None
        if not (start and profile and firm(profile)):
            return None
        if profile.jacobian is not start.jacobian:
            self._fields = transferred(self._fields, start.equations, profile.equations)
        kept = np.flatnonzero((self._places != place).any(axis=1))[: _REMEMBERED - 1]
        self._places = np.concatenate([place[None], self._places[kept]])
        self._fields = np.concatenate([_fields(profile), self._fields[kept]])
        self._potentials = np.concatenate([profile.state.potentials[None], self._potentials[kept]])
        self.last = profile
        return profile

    def _start(self, place: Array, functional: Functional, geometry: Geometry, scales: Scales) -> Profile | None:
        last, (first_scales, first_size) = self.last, self._placed
        same_operators = geometry == last.layout.geometry and functional.shape == last.layout.functional.shape
        layout = last.layout.moved(functional, geometry, scales, same_operators)
        if layout and scales.resembles(first_scales) and len(last.state.u) < _MOST_GROWTH * first_size:
            jacobian = last.jacobian.in_bulk(functional) if same_operators else discretised(layout)
            linear = last.linear
        else:
            fresh = Layout(functional, geometry, scales)
            layout = affordable(fresh.with_cuts_of(layout) if layout else fresh)
            jacobian, linear = discretised(layout), None
            self._fields = transferred(self._fields, last.equations, jacobian.equations)
            self._placed = scales, len(jacobian.equations.x)
        for shares in self._extrapolation(place), np.eye(len(self._places))[0]:
            u, *tangent = (shares @ self._fields.reshape(len(shares), -1)).reshape(self._fields.shape[1:])
            if state := jacobian.equations.evaluate(u, shares @ self._potentials, last.state.headroom.min() / 5):
                return Profile(layout, jacobian, state, next(iter(tangent), None), linear)
        return None

    def _extrapolation(self, place: Array) -> Array:
        """The share of each earlier point: by polynomials along the line of the step, for as long as they converge."""
        offsets = self._places - place
        direction = offsets[0] / (math.hypot(*offsets[0]) or 1)
        along = offsets @ direction
        straight = np.abs(offsets - along[:, None] * direction).max(axis=1) < _STRAIGHT * np.abs(along)
        known = list(dict.fromkeys(along[: np.append(straight, False).argmin()].tolist())) or [0.0]
        lagrange = np.zeros((len(known), len(along)))  # one row per degree
        lagrange[0, 0] = 1
        for degree, (newest, shares) in enumerate(zip(known[1:], lagrange, strict=False), 1):
            earlier = [share * newest / (newest - x) for share, x in zip(shares.tolist(), known[:degree], strict=False)]
            lagrange[degree, : degree + 1] = *earlier, 1 - sum(earlier)
        terms = [_LONGEST, *np.abs((lagrange[1:] - lagrange[:-1]) @ self._fields[:, 0]).max(axis=1).tolist(), math.inf]
        return lagrange[next(degree for degree in range(len(known)) if not terms[degree + 1] < terms[degree])]


def firm(profile: Profile) -> bool:
    """Small enough to keep, and well away from losing its stability."""
    return bool(profile.linear and profile.linear.stiffness > _FIRM)


def _fields(profile: Profile) -> Array:
    return np.array([[profile.state.u] if profile.tangent is None else [profile.state.u, profile.tangent]])
