"""Where the profiles are not smooth. Each convolution hands a kink on, milder, to its weight's breaks."""

from collections.abc import Iterator

from ..functionals.terms import Functional
from .geometry import Geometry

_GENERATIONS = 4
_MOST = 400  # per mesh; no later generation is made once there are more


class Kinks:
    """Per mesh: the size classes, then the weighted terms. In a slit, only those of its left half."""

    def __init__(self, functional: Functional, geometry: Geometry) -> None:
        self._functional, self._geometry = functional, geometry
        self.starts = [geometry.surface + radius for radius in functional.fluid.radii]
        self._latest = [{contact} for contact in self.starts]
        for term in functional.weighted:
            start = self.starts[0] - term.weights[0].reach
            self.starts.append(max(start, geometry.deepest))
        self._seen: list[set[float]] = [set() for _ in self.starts]
        self.reflected: set[float] = set()  # at the centre of a pore, among those found so far
        self._generations: list[list[list[float]]] = []

    @property
    def known(self) -> int:
        """How many generations have been asked for."""
        return len(self._generations)

    def generations(self, mesh: int, count: int = _GENERATIONS) -> Iterator[list[float]]:
        """The positions of each, sharpest first. They are found when they are first asked for."""
        for generation in range(count):
            if generation == len(self._generations):
                if max(map(len, self._seen)) * len(self._latest) > _MOST:
                    return
                self._generations.append(self._next_generation())
            yield self._generations[generation][mesh]

    def _next_generation(self) -> list[list[float]]:
        latest, starts = self._latest, self.starts
        found = [set().union(*latest) for _ in latest]
        for term in self._functional.weighted:
            sources = zip(latest, term.weights, strict=True)
            shifted = {point + shift for points, weight in sources for point in points for shift in weight.breaks}
            found.append(self._folded(shifted, starts[len(found)]))
            for own, weight in zip(found, term.weights, strict=False):
                own |= {point + shift for point in found[-1] for shift in weight.breaks}
        for pair in self._functional.pairs:
            for own, row in zip(found, pair.weights, strict=False):
                for points, weight in zip(latest, row, strict=True):
                    own |= {point + shift for point in points for shift in weight.breaks}
        found[: len(latest)] = map(self._folded, found[: len(latest)], starts)
        for points, seen in zip(found, self._seen, strict=True):
            points -= seen
            seen |= points
        self._latest = found[: len(latest)]
        return [sorted(points) for points in found]

    def _folded(self, points: set[float], start: float) -> set[float]:
        self.reflected.update(self._geometry.folded(x) for x in points if x > self._geometry.pore_radius)
        return {round(x * 1e13) / 1e13 for x in map(self._geometry.folded, points) if x > start - 1e-12}
