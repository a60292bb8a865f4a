"""Where the profiles are not smooth. Each convolution hands a kink on, milder, to its weight's breaks."""

from dataclasses import dataclass

import numpy as np

from ..functionals.terms import Functional
from ..results import Array
from .geometry import Geometry

_MOST = 400  # per mesh; no later generation is made once there are more


@dataclass(frozen=True)
class Kinks:
    """Per mesh (the size classes, then the weighted terms), the positions of each generation, sharpest first."""

    starts: list[float]
    generations: list[list[Array]]


def find_kinks(functional: Functional, geometry: Geometry, count: int = 4) -> Kinks:
    """In a slit, only those of its left half."""
    radii, middle = functional.fluid.radii, geometry.far_surface / 2
    contacts = [geometry.surface + radius for radius in radii]
    starts = list(contacts)
    for term in functional.weighted:
        start = contacts[0] - term.weights[0].reach
        starts.append(max(start, 0.0) if geometry.spherical else start)

    def moved(points: set[float], breaks: tuple[float, ...], start: float) -> set[float]:
        shifted = (point + shift for point in points for shift in breaks)
        folded = (abs(x) if geometry.spherical else min(x, 2 * middle - x) for x in shifted)
        return {round(x, 13) for x in folded if x > start - 1e-12}

    latest = [{contact} for contact in contacts]
    seen: list[set[float]] = [set() for _ in starts]
    generations: list[list[Array]] = [[] for _ in starts]
    for _ in range(count):
        found = [moved(set().union(*latest), (0.0,), contact) for contact in contacts]
        for term in functional.weighted:
            start = starts[len(found)]
            sources = zip(latest, term.weights, strict=True)
            found.append(set().union(*(moved(points, weight.breaks, start) for points, weight in sources)))
            for size, weight in enumerate(term.weights):
                found[size] |= moved(found[-1], weight.breaks, contacts[size])
        for pair in functional.pairs:
            for size, row in enumerate(pair.weights):
                for points, weight in zip(latest, row, strict=True):
                    found[size] |= moved(points, weight.breaks, contacts[size])
        for mesh, points in enumerate(found):
            points -= seen[mesh]
            seen[mesh] |= points
            generations[mesh].append(np.array(sorted(points)))
        latest = found[: len(radii)]
        if max(map(len, seen)) * len(radii) > _MOST:
            break
    return Kinks(starts, generations)
