"""The next solution of a track, from polynomials through the last ones. The newest comes first."""

import math

import numpy as np

from .. import tuning
from ..model import Array


def in_line(offsets: Array) -> list[float]:
    """How far away the latest points are, for as long as they lie on the line of the step."""
    direction = offsets[0] / (math.hypot(*offsets[0]) or 1)
    along = offsets @ direction
    straight = np.abs(offsets - along[:, None] * direction).max(axis=1) < tuning.STRAIGHT * np.abs(along)
    return list(dict.fromkeys(along[: np.append(straight, False).argmin()].tolist())) or [0.0]


def predicted(line: list[float], fields: Array, potentials: Array, only_charging: bool) -> tuple[Array, Array]:
    """The next solution's fields, which are u and perhaps its tangent, and its potentials."""
    shares = _extrapolation(line, fields[:, 0])
    guess, potential = shares @ fields.swapaxes(0, 1), shares @ potentials
    points = min(int(np.count_nonzero(shares)), tuning.REMEMBERED_WITH_TANGENTS)
    if only_charging and len(guess) > 1 and points > 1:
        better = _with_tangents(potentials[:points, 0] - potential, fields[:points])
        if np.abs(better[0] - guess[0]).max() < 1:
            return better, potential
    return guess, potential


def _extrapolation(known: list[float], u: Array) -> Array:
    """The share of each earlier point: by polynomials along the line, for as long as they converge."""
    lagrange = np.zeros((len(known), len(known)))  # one row per degree
    lagrange[0, 0] = 1
    for degree, (newest, shares) in enumerate(zip(known[1:], lagrange, strict=False), 1):
        earlier = [share * newest / (newest - x) for share, x in zip(shares.tolist(), known[:degree], strict=False)]
        lagrange[degree, : degree + 1] = *earlier, 1 - sum(earlier)
    terms = [tuning.LONGEST_PREDICTION, *np.abs((lagrange[1:] - lagrange[:-1]) @ u).max(axis=1).tolist(), math.inf]
    return lagrange[next(degree for degree in range(len(known)) if not terms[degree + 1] < terms[degree])]


def _with_tangents(known: Array, fields: Array) -> Array:
    """u and its tangent at 0, by Hermite's polynomial through both at these potentials."""
    exponents = np.arange(2 * len(known))
    conditions = np.stack([known[:, None] ** exponents, exponents * known[:, None] ** np.abs(exponents - 1)], axis=1)
    return np.linalg.pinv(conditions.reshape(len(exponents), -1))[:2] @ fields.reshape(len(exponents), -1)
