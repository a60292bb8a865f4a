"""White Bear mark II (Hansen-Goos and Roth 2006) with Tarazona's tensor term (2000).

    Φ = −n₀ ln(1 − n₃) + f₂ (n₁n₂ − v₁v₂) + f₃ (n₂³ − 3n₂v₂² + 9/2 (v₂²t − ¾t³ + 3tb²))

v₁, v₂ and t are the components of the vectors and of the traceless tensor along the one direction of change. Across
it the tensor's are −t/2 ± b, where b is 0 except in a cylinder. With
g = −(n₃ + ln(1 − n₃))/n₃², the published coefficients become

    f₂ = (5 − n₃)/(3(1 − n₃)) − ⅔(1 + n₃g)        f₃ = (1/(1 − n₃)² + g)/36π

n₃ nears 1 only at a place that one sphere is all but certain to take, as in a pore that holds a single ion. Two changes
there let Ω keep its minimum, with the place taken. Both are zero until 1 − n₃ falls below `last_void`.

- f₃ continues as its Taylor polynomial. Its bracket can be negative, and its pole would then outweigh the other terms.
- A barrier b stops 1 − n₃ near `last_void`/15, where it would otherwise sink into the rounding error. The first two
  terms grow by the factor 1 + b, and a term in b alone acts where the place is wide enough to have a volume.
"""

from functools import lru_cache, partial

import numpy as np

from ..model import Array, Fluid, powers
from .terms import KEPT_WEIGHTS, Ball, Channel, Derivatives, WeightedTerm

N0, N1, N2, N3, V1, V2, T, B = range(8)

_Coefficient = tuple[Array, Array, Array]  # a function of n₃, and two derivatives

_LAST_VOID = 0.025
# The pole does no harm in a cavity that its sphere nearly fills, so the changes begin later there:
_SNUG_CAVITIES, _SNUG_VOID = (1.44, 1.76), 0.0015  # the cavity's radius over the sphere's, and `last_void` below them
_SERIES_BELOW = 0.05
_POWERS = np.arange(14.0)
_SERIES = np.array([1 / (_POWERS + 2), (_POWERS + 1) / (_POWERS + 3), (_POWERS + 1) * (_POWERS + 2) / (_POWERS + 4)])


def hard_spheres(fluid: Fluid, tensors: int = 0, cavity_radius: float = np.inf) -> WeightedTerm:
    """`tensors` counts the components that need a convolution of their own. At a plane, t follows from n₂ and n₃."""
    last_void = _LAST_VOID
    if cavity_radius < np.inf:
        last_void = float(np.interp(cavity_radius / fluid.radii[0], _SNUG_CAVITIES, (_SNUG_VOID, _LAST_VOID)))
    return WeightedTerm(
        weights=[sphere_weight(radius, tensors) for radius in fluid.radii],
        channels=[Channel(n, fluid.members[n], _mixing(radius, tensors)) for n, radius in enumerate(fluid.radii)],
        energy_density=partial(_energy_density, last_void=last_void, volume=4 * np.pi / 3 * fluid.radii[0] ** 3),
        headroom=lambda n: 1 - n[:, N3],
        curved=partial(hard_spheres, fluid),
    )


@lru_cache(maxsize=KEPT_WEIGHTS)
def sphere_weight(radius: float, tensors: int) -> Ball:
    def kernels(s: Array, curvature: Array | float) -> Array:
        ring = 2 * np.pi * radius
        disc = radius**2 - s * s
        cosine = (s + disc * (curvature / 2)) / radius
        values = np.empty((3 + tensors, *s.shape))
        values[0] = ring
        values[1] = np.pi * disc
        values[2] = ring * cosine
        if tensors:
            values[3], values[4:] = values[2] * cosine - ring / 3, 0
        return values

    return Ball((-radius, radius), kernels, degree=2)


def averages(radius: float) -> Array:
    """Return the mixing that turns a `Ball`'s kernels into n₀, n₃ and the vector n₂/4πR²."""
    return np.diag([1 / (4 * np.pi * radius**2), 1, 1 / (4 * np.pi * radius**2)])


@lru_cache(maxsize=KEPT_WEIGHTS)
def _mixing(radius: float, tensors: int) -> Array:
    mixing = np.zeros((8, 5))
    mixing[N2, 0] = mixing[N3, 1] = mixing[V2, 2] = mixing[T, 3] = mixing[B, 4] = 1
    mixing[N1, 0] = mixing[V1, 2] = 1 / (4 * np.pi * radius)
    mixing[N0, 0] = 1 / (4 * np.pi * radius**2)
    if not tensors:
        mixing[T, :2] = 2 / 3, -2 / radius
    return mixing[: T + max(tensors, 1), : 3 + tensors].copy()


def _g(n3: Array) -> Array:
    """Return g and its first two derivatives, from the series where the closed forms cancel."""
    small = np.abs(n3) < _SERIES_BELOW
    n = np.where(small, 0.5, n3)
    void = 1 / (1 - n)
    g = -(n + np.log1p(-n)) / (n * n)
    dg = (void - 2 * g) / n
    ddg = (void * void - 3 * dg) / n
    return np.where(small, _SERIES @ powers(n3, len(_POWERS)), (g, dg, ddg))


def _coefficients(n3: Array) -> tuple[_Coefficient, ...]:
    """Return f₁ = −ln(1 − n₃), f₂ and f₃, each with its first two derivatives."""
    g, dg, ddg = _g(n3)
    void = 1 / (1 - n3)
    void2 = void * void
    void3 = void2 * void
    return (
        (-np.log1p(-n3), void, void2),
        ((4 * void - 1 - 2 * n3 * g) / 3, (4 * void2 - 2 * (g + n3 * dg)) / 3, (8 * void3 - 4 * dg - 2 * n3 * ddg) / 3),
        ((void2 + g) / (36 * np.pi), (2 * void3 + dg) / (36 * np.pi), (6 * void2 * void2 + ddg) / (36 * np.pi)),
    )


def _barrier(n3: Array, last_void: float) -> _Coefficient:
    void = 1 / (1 - n3)
    x, dx = np.maximum(last_void * void - 1, 0) / 15, last_void * void**2 / 15
    return x**8, 8 * x**7 * dx, 8 * x**6 * dx * (7 * dx + 2 * x * void)


def _coefficients_when_taken(n3: Array, last_void: float) -> tuple[_Coefficient, ...]:
    raised = _coefficients(n3)[:2]
    *_, (f3, df3, ddf3) = _coefficients(np.minimum(n3, 1 - last_void))
    beyond, (b, db, ddb) = np.maximum(n3 - 1 + last_void, 0), _barrier(n3, last_void)
    return (
        *((f * (1 + b), df * (1 + b) + f * db, ddf * (1 + b) + 2 * df * db + f * ddb) for f, df, ddf in raised),
        (f3 + beyond * (df3 + beyond / 2 * ddf3), df3 + beyond * ddf3, ddf3),
    )


def _energy_density(n: Array, last_void: float, volume: float) -> Derivatives:
    n0, n1, n2, n3, v1, v2, t, *across = np.ascontiguousarray(n.T)
    taken = n3.max() > 1 - last_void
    coefficients = _coefficients_when_taken(n3, last_void) if taken else _coefficients(n3)
    (f1, df1, ddf1), (f2, df2, ddf2), (f3, df3, ddf3) = coefficients
    f0, df0, ddf0 = (each * (last_void / volume) for each in _barrier(n3, last_void)) if taken else (0.0, 0.0, 0.0)

    quadratic = n1 * n2 - v1 * v2
    cubic_n2 = 3 * (n2 * n2 - v2 * v2)
    cubic_v2 = v2 * (9 * t - 6 * n2)
    cubic_t = 4.5 * v2 * v2 - 10.125 * t * t
    cubic = (n2 * cubic_n2 + v2 * cubic_v2 + t * cubic_t) / 3
    for b in across:
        cubic_t += 13.5 * b * b
        cubic += 13.5 * t * b * b

    gradient = [
        f1,
        f2 * n2,
        f2 * n1 + f3 * cubic_n2,
        df0 + df1 * n0 + df2 * quadratic + df3 * cubic,
        -f2 * v2,
        f3 * cubic_v2 - f2 * v1,
        f3 * cubic_t,
        *(27 * f3 * t * b for b in across),
    ]

    def hessian() -> Array:
        entries = {
            (N0, N3): df1,
            (N1, N2): f2,
            (N1, N3): df2 * n2,
            (N2, N2): 6 * f3 * n2,
            (N2, N3): df2 * n1 + df3 * cubic_n2,
            (N2, V2): -6 * f3 * v2,
            (N3, N3): ddf0 + ddf1 * n0 + ddf2 * quadratic + ddf3 * cubic,
            (N3, V1): -df2 * v2,
            (N3, V2): df3 * cubic_v2 - df2 * v1,
            (N3, T): df3 * cubic_t,
            (V1, V2): -f2,
            (V2, V2): f3 * (9 * t - 6 * n2),
            (V2, T): 9 * f3 * v2,
            (T, T): -20.25 * f3 * t,
        }
        for b in across:
            entries |= {(N3, B): 27 * df3 * t * b, (T, B): 27 * f3 * b, (B, B): 27 * f3 * t}
        second = np.zeros((len(gradient), len(gradient), len(n)))
        for (row, column), value in entries.items():
            second[row, column] = second[column, row] = value
        return second.T

    return f0 + f1 * n0 + f2 * quadratic + f3 * cubic, np.array(gradient).T, hessian
