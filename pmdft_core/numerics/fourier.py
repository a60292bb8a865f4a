"""Sine transforms of piecewise polynomials, exact however fast the sine oscillates (Filon's idea)."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from ..results import Array
from .mesh import Mesh, basis

_ORDER = 12
_MAX_PANELS = 2500
_PANELS_AT_ONCE = 32
_NODES, _WEIGHTS = (half[12:] for half in legendre.leggauss(24))


def sine_transform(mesh: Mesh, values: Array, k: NDArray) -> NDArray:
    """∫ values[function, node] sin(kx) dx as [function, k], at real or complex k."""
    coefficients = mesh.by_panel(values) @ mesh.basis.to_legendre.T * mesh.half[:, None]
    total = np.zeros((len(values), len(k)), k.dtype)
    kinds = np.round(np.log(mesh.half), 10)
    for kind in np.unique(kinds):
        panels = np.flatnonzero(kinds == kind)
        moments = _moments(k * mesh.half[panels[0]], mesh.basis.order)
        for some in np.array_split(panels, -(-len(panels) // _PANELS_AT_ONCE)):
            phase = mesh.centre[some, None] * k
            total += (coefficients[:, some, 0::2] @ moments[0::2] * np.sin(phase)).sum(axis=1)
            total += (coefficients[:, some, 1::2] @ moments[1::2] * np.cos(phase)).sum(axis=1)
    return total


def _moments(w: NDArray, count: int) -> NDArray:
    """∫P_n(t) cos(wt) dt for even n and ∫P_n(t) sin(wt) dt for odd n: spherical Bessel functions, but for signs."""
    slow = np.abs(w) < 14  # where their recurrence is unstable
    inverse = 1 / np.where(slow, 1, w)
    moments = np.empty((count, len(w)), w.dtype)
    moments[0] = 2 * np.sin(w) * inverse
    moments[1] = (moments[0] - 2 * np.cos(w)) * inverse
    for n in range(2, count):
        moments[n] = moments[n - 2] - (-1) ** n * (2 * n - 1) * inverse * moments[n - 1]
    weighted, phase = 2 * legendre.legvander(_NODES, count - 1).T * _WEIGHTS, _NODES[:, None] * w[slow]
    moments[0::2, slow], moments[1::2, slow] = weighted[0::2] @ np.cos(phase), weighted[1::2] @ np.sin(phase)
    return moments


def resolved(function: Callable[[Array], NDArray], edges: Array, tolerance: float) -> tuple[Mesh, NDArray]:
    """Halves panels until each adds less than the tolerance, relative to the largest, to the function's integral."""
    panel = basis(_ORDER, False)
    mesh = Mesh(edges, panel)
    values = mesh.by_panel(function(mesh.x))
    for _ in range(30):
        flat = values.reshape(len(values), -1)
        size = (np.abs(values).max(axis=2) * mesh.half).max()
        failing = mesh.error(flat).max(axis=0) * mesh.half > tolerance * size
        if not failing.any() or len(failing) > _MAX_PANELS:
            break
        mesh = Mesh(np.sort(np.append(mesh.edges, mesh.centre[failing])), panel)
        fresh, values = np.repeat(failing, 1 + failing), np.repeat(values, 1 + failing, axis=1)
        values[:, fresh] = mesh.by_panel(function(mesh.by_panel(mesh.x)[fresh].ravel()))
    return mesh, values.reshape(len(values), -1)
