"""Sine transforms of piecewise polynomials, exact however fast the sine oscillates (Filon's idea)."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from .. import tuning
from ..model import Array
from .mesh import Mesh, basis

_AT_ONCE = 8000  # panels × wavenumbers, so that the arrays stay in the processor's cache
_NODES, _WEIGHTS = (half[12:] for half in legendre.leggauss(24))


def sine_and_cosine(phase: NDArray) -> tuple[NDArray, NDArray]:
    """Real or complex, from one tangent. NumPy's own two take five times as long."""
    tangent = np.tan(phase.real / 2)
    share = 2 / (1 + tangent * tangent)
    sine, cosine = tangent * share, share - 1
    if not np.iscomplexobj(phase):
        return sine, cosine
    even, odd, both = np.cosh(phase.imag), np.sinh(phase.imag), np.empty((2, *phase.shape), complex)
    both[0].real, both[0].imag, both[1].real, both[1].imag = sine * even, cosine * odd, cosine * even, -sine * odd
    return both[0], both[1]


def sine_transform(mesh: Mesh, values: Array, k: NDArray) -> NDArray:
    """∫ values[function, node] sin(kx) dx as [function, k], at real or complex k."""
    coefficients = mesh.by_panel(values) @ mesh.basis.to_legendre.T * mesh.half[:, None]
    _, first, kind = np.unique(np.round(np.log(mesh.half), 10), return_index=True, return_inverse=True)
    by_order = coefficients.swapaxes(1, 2)
    even, odd = (by_order[:, n::2].reshape(len(values), -1).astype(k.dtype) for n in (0, 1))
    parts = []
    for some in np.array_split(k, len(k) * len(kind) // _AT_ONCE + 1):
        moments = _moments(mesh.half[first, None] * some, mesh.basis.order)
        sine, cosine = sine_and_cosine(mesh.centre[:, None] * some)
        terms = (moments[0::2, kind] * sine, moments[1::2, kind] * cosine)
        parts.append(even @ np.concatenate(terms[0]) + odd @ np.concatenate(terms[1]))
    return np.concatenate(parts, axis=1)


@cache
def _weighted_polynomials(count: int) -> Array:
    return 2 * legendre.legvander(_NODES, count - 1).T * _WEIGHTS


def _moments(w: NDArray, count: int) -> NDArray:
    """∫P_n(t) cos(wt) dt for even n and ∫P_n(t) sin(wt) dt for odd n: spherical Bessel functions, but for signs."""
    slow = np.abs(w) < 14  # where their recurrence is unstable
    inverse, (sine, cosine) = 1 / np.where(slow, 1, w), sine_and_cosine(w)
    moments = np.empty((count, *w.shape), w.dtype)
    moments[0] = 2 * sine * inverse
    moments[1] = (moments[0] - 2 * cosine) * inverse
    for n in range(2, count):
        moments[n] = moments[n - 2] - (-1) ** n * (2 * n - 1) * inverse * moments[n - 1]
    weighted, (sine, cosine) = _weighted_polynomials(count), sine_and_cosine(_NODES[:, None] * w[slow])
    moments[0::2, slow], moments[1::2, slow] = weighted[0::2] @ cosine, weighted[1::2] @ sine
    return moments


def resolved(function: Callable[[Array], NDArray], edges: Array, tolerance: float) -> tuple[Mesh, NDArray]:
    """Halves panels until each adds less than the tolerance, relative to the largest, to the function's integral."""
    panel = basis(tuning.WAVENUMBER_ORDER, False)
    mesh = Mesh(edges, panel)
    values = mesh.by_panel(function(mesh.x))
    for _ in range(30):
        flat = values.reshape(len(values), -1)
        size = (np.abs(values).max(axis=2) * mesh.half).max()
        failing = mesh.error(flat).max(axis=0) * mesh.half > tolerance * size
        if not failing.any() or len(failing) > tuning.MOST_WAVENUMBER_PANELS:
            break
        mesh = Mesh(np.sort(np.append(mesh.edges, mesh.centre[failing])), panel)
        fresh, values = np.repeat(failing, 1 + failing), np.repeat(values, 1 + failing, axis=1)
        values[:, fresh] = mesh.by_panel(function(mesh.by_panel(mesh.x)[fresh].ravel()))
    return mesh, values.reshape(len(values), -1)
