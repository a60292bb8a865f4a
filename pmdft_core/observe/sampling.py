"""Output points: dense enough that straight lines between them follow the profiles."""

from collections.abc import Callable, Iterable

import numpy as np

from .. import tuning
from ..model import Array

_PROBES = np.linspace(0, 1, 9)
_SECOND_DIFFERENCE = np.diff(np.eye(len(_PROBES)), 2)
NOISE_FLOOR = 1e-7


def output_points(
    edges: Iterable[float], contacts: Iterable[float], log_densities: Callable[[Array], Array]
) -> tuple[Array, Array]:
    """The points in nm, with each contact twice, and their sides as in `with_jumps`."""
    jumps = sorted(set(contacts))
    ends = np.array(sorted([*{*edges, *jumps}, *jumps]))
    width = ends[1:] - ends[:-1]
    probes = ends[:-1, None] + width[:, None] * _PROBES
    ratio = np.exp(log_densities(probes.ravel())).reshape(-1, *probes.shape)
    bend = np.abs(ratio @ _SECOND_DIFFERENCE) / np.maximum(ratio[..., 1:-1], 1)
    needed = (len(_PROBES) - 1) * np.sqrt(bend.max(axis=(0, 2)) / (8 * tuning.OUTPUT_TOLERANCE))
    # A sliver between two nearly equal edges needs no points of its own.
    fewest = np.maximum(tuning.FEWEST_POINTS * np.minimum(width / jumps[0], 1) - 1e-6, 1)
    counts = np.ceil(np.minimum(np.maximum(needed, fewest), tuning.MOST_POINTS)).astype(int)
    steps = np.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts)
    x = np.append(ends[:-1].repeat(counts) + (width / counts).repeat(counts) * steps, ends[-1])
    return x, _sides(x, np.array(jumps))


def with_jumps(points: Array, contacts: Array) -> tuple[Array, Array]:
    """The points with each contact twice, and the same with each such pair pulled apart to tell its two sides."""
    x = np.sort(np.concatenate([points, contacts, contacts]))
    return x, _sides(x, contacts)


def _sides(x: Array, contacts: Array) -> Array:
    sides, first, last = x.copy(), x.searchsorted(contacts), x.searchsorted(contacts, "right") - 1
    sides[first], sides[last] = np.nextafter(contacts, -np.inf), np.nextafter(contacts, np.inf)
    return sides


def noise_floor(leftover: float) -> float:
    """The size below which a tail is not resolved. It is higher if a mesh had to end before the tail did."""
    return max(NOISE_FLOOR, 8 * leftover)
