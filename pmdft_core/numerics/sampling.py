"""Output points: dense enough that straight lines between them follow the profiles."""

from collections.abc import Callable

import numpy as np

from ..results import Array

_TOLERANCE = 1e-4  # of a straight line between neighbours, relative to the density (or the bulk's, if that is more)
_PROBES = 8
_FEWEST, _MOST = 36, 160  # per panel; the least keeps a tail's sign changes sharp on a log plot
NOISE_FLOOR = 1e-7


def output_points(edges: Array, contacts: Array, log_densities: Callable[[Array], Array]) -> tuple[Array, Array]:
    """As `with_jumps` gives them."""
    edges = np.union1d(edges, contacts)
    width = np.diff(edges)
    probes = edges[:-1, None] + width[:, None] * np.linspace(0, 1, _PROBES + 1)
    ratio = np.exp(log_densities(probes.ravel())).reshape(-1, *probes.shape)
    bend = np.abs(np.diff(ratio, 2)) / np.maximum(ratio[..., 1:-1], 1)
    needed = np.ceil(_PROBES * np.sqrt(bend.max(axis=(0, 2)) / (8 * _TOLERANCE)))
    # A sliver between two nearly equal edges needs no points of its own.
    fewest = np.ceil(_FEWEST * np.minimum(width / contacts.min(), 1) - 1e-6)
    counts = np.clip(needed, np.maximum(fewest, 1), _MOST).astype(int)
    interval = np.repeat(np.arange(len(width)), counts)
    step = np.arange(len(interval)) - (counts.cumsum() - counts)[interval]
    x = np.append(edges[interval] + width[interval] * step / counts[interval], edges[-1])
    return with_jumps(np.setdiff1d(x, contacts), contacts)


def with_jumps(points: Array, contacts: Array) -> tuple[Array, Array]:
    """The points with each contact twice, and the same with each such pair pulled apart to tell its two sides."""
    x = np.sort(np.concatenate([points, contacts, contacts]))
    sides = x.copy()
    first = x.searchsorted(contacts)
    sides[first], sides[first + 1] = np.nextafter(contacts, -np.inf), np.nextafter(contacts, np.inf)
    return x, sides


def noise_floor(leftover: float) -> float:
    """Below this a tail is not resolved. It is higher if a mesh had to end before the tail did."""
    return max(NOISE_FLOOR, 8 * leftover)
