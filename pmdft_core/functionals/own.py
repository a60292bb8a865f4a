"""The terms of a user's functional. Its functions are read anew for each fluid, and only what they gave is kept."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from ..model import Array, Electrolyte, Fluid, ParameterError
from .automatic import Ions, replayed
from .blum import EMPTY
from .hard_spheres import averages, sphere_weight
from .symbols import ELEMENTARY, Constant, Replay, Symbol, Tape, gradient
from .terms import KEPT_WEIGHTS, Derivatives, PairTerm, Weight, WeightedTerm, species_channels

NAMED_WEIGHTS = ("shell", "ball", "vector")  # in the order of `averages`

_MOST_DEGREE = 32  # beyond this, `Weight.polynomials` loses digits
_NEGLIGIBLE, _TOLERANCE = 1e-12, 1e-8  # of a Chebyshev term and of the whole series, over the function's largest value
_PLACES = chebyshev.chebpts1(256)
_TO_SERIES = chebyshev.chebvander(_PLACES, _MOST_DEGREE).T * np.array([1] + [2] * _MOST_DEGREE)[:, None] / len(_PLACES)


class ListedFluid(Fluid):
    """The fluid for a user's energy density, which knows each species by its place in the electrolyte as `given`."""

    def __init__(self, solved: Electrolyte, given: Electrolyte) -> None:
        super().__init__(solved)
        self.listed = given.ions
        self.places = [place for place, ion in enumerate(given.ions) if ion in solved.ions]
        self._source = (*given.ions, *solved.ions), given.bjerrum_length  # what makes two fluids equal

    def charge_partners(self) -> None:
        """Return None: the energy may treat a cation unlike its anion, so no profile is another's mirror image."""


def own_core(core: Callable, fluid: Fluid) -> PairTerm:
    """Return the pair term whose v_ij has the integral core(s, d_ij) over a plane."""
    return PairTerm([[_fitted(core, "core", one + other) for other in fluid.radii] for one in fluid.radii])


def values_of(function: Callable, s: Array, reach: float) -> np.ndarray:
    """Return function(s, reach), point by point if it takes no array or gives none."""
    with np.errstate(all="ignore"):
        try:
            values = np.asarray(function(s.copy(), reach))
        except (TypeError, ValueError):
            values = np.empty(0)
        return values if values.shape == s.shape else np.array([function(each, reach) for each in s.tolist()])


def _fitted(function: Callable, role: str, reach: float) -> Weight:
    """Return a weight whose kernel is the function's Chebyshev series, which the quadrature integrates exactly."""
    s, call = reach * (1 + _PLACES) / 2, f"{role}(s, {reach:g})"
    try:
        values = values_of(function, s, reach)
    except Exception as error:
        raise ParameterError(f"{call} raised {error!r}: it must give a number for 0 ≤ s < {reach:g} nm") from error
    if values.shape != s.shape or values.dtype.kind not in "iuf":
        raise ParameterError(
            f"{call} gave {np.asarray(values[0]).tolist()!r:.60}: it must give one real number for each s"
        )
    if not np.isfinite(values).all():
        bad = np.isfinite(values).argmin()
        raise ParameterError(f"{call} = {values[bad]} at s = {s[bad]:.3g} nm: it must be finite inside {reach:g} nm")
    series, size = _TO_SERIES @ values, np.abs(values.astype(float)).max()
    series = chebyshev.chebtrim(series, _NEGLIGIBLE * size)
    errors = np.abs(chebyshev.chebval(_PLACES, series) - values)
    if errors.max() > _TOLERANCE * size:
        raise ParameterError(
            f"{call} cannot be integrated accurately: near s = {s[errors.argmax()]:.3g} nm, a polynomial of degree "
            f"{_MOST_DEGREE} misses it by {errors.max() / size:.2g} of its size, and {_TOLERANCE:g} is allowed. It "
            f"must be smooth from 0 to {reach:g} nm, with no kink, step, singularity or narrow peak"
        )
    return _of_series(tuple(series), reach)


@lru_cache(maxsize=KEPT_WEIGHTS)
def _of_series(series: tuple[float, ...], reach: float) -> Weight:
    def kernels(s: Array, _: object) -> Array:
        return chebyshev.chebval(2 * np.abs(s) / reach - 1, series)[None]

    return Weight((-reach, 0.0, reach), kernels, degree=len(series) - 1)


def own_energy(energy: Callable, names: Sequence[str] | Callable, fluid: ListedFluid) -> WeightedTerm:
    """Return the term ∫[Φ(n) − Φ(0)] on these named weights, or on the weight that a function gives."""
    if callable(names):
        weights, mixings = [_fitted(names, "weights", radius) for radius in fluid.radii], [np.eye(1)] * len(fluid.radii)
        # A weight is nowhere negative if its plane integral only falls. Only then can n be held above 0.
        falls = (np.diff(each.kernels(each.reach * (1 + _PLACES) / 2, 0.0), append=0) for each in weights)
        is_vector, least = np.array([False]), np.array([EMPTY if np.max(list(falls)) < 1e-7 else -np.inf])
    else:
        weights = [sphere_weight(radius, tensors=0) for radius in fluid.radii]
        mixings = [averages(radius)[[NAMED_WEIGHTS.index(name) for name in names]] for radius in fluid.radii]
        is_vector = np.array(names) == "vector"
        least = np.where(is_vector, -np.inf, EMPTY)
    count = len(fluid.density)
    derivatives = replayed(_recorded(energy, fluid, np.maximum(least, 0)), np.tile(least, count))

    @np.errstate(all="ignore")  # a trial of Newton's method may leave Φ's domain, and is then taken back
    def energy_density(n: Array) -> Derivatives:
        local, slopes, hessian = derivatives(n)
        return local - vacuum, slopes, np.errstate(all="ignore")(hessian)

    term = WeightedTerm(weights, species_channels(fluid, mixings), energy_density, singular_when_empty=True)
    vectors = np.outer(fluid.density * np.sin(1 + np.arange(count)) / 10, is_vector).ravel()
    vacuum = _checked_vacuum(derivatives, term.uniform(fluid.density)[0] + vectors, np.tile(is_vector, count))
    return term


@np.errstate(all="ignore")
def _recorded(energy: Callable, fluid: ListedFluid, absent: Array) -> Replay:
    """Record Φ and ∂Φ. A species that the solver leaves out keeps its place, with the weighted densities `absent`."""
    inputs = Tape().inputs(len(fluid.places) * len(absent))
    n = np.array([[Constant(value) for value in absent]] * len(fluid.listed), object)
    n[fluid.places] = inputs.reshape(-1, len(absent))
    valency, diameter = np.array([(ion.valency, ion.diameter) for ion in fluid.listed], float).T
    try:
        result: Any = np.asarray(energy(*n.T, Ions(valency, diameter, fluid.bjerrum_length)), object)[()]
        if isinstance(result, np.ndarray):
            raise TypeError(f"the result has the shape {result.shape}, and may lack a sum over the species")
        result = result if isinstance(result, Symbol) else float(result)
        return Replay(list(inputs), [result, *gradient(result, list(inputs))])
    except Exception as error:
        raise ParameterError(
            f"energy cannot be differentiated: {error.__context__ or error!r}. It takes an array for each weight, then "
            f"`ions`, and gives one number. It may use + − * / ** @, sums, and NumPy's {', '.join(ELEMENTARY)}"
        ) from error


@np.errstate(all="ignore")
def _checked_vacuum(derivatives: Callable[[Array], Derivatives], n: Array, is_vector: np.ndarray) -> float:
    """Return Φ(0), after checking that the solver can use Φ. `n` is the bulk's, but with vectors that are not 0."""
    scalars, parity = np.where(is_vector, 0.0, 1.0), np.where(is_vector, -1, 1)
    points = np.array([n * scalars, EMPTY * scalars, 1e6 * EMPTY * scalars, n, n * parity])
    (in_bulk, vacuum, nearly, *_), slopes, hessian = derivatives(points)
    if not np.isfinite([in_bulk, *slopes[0], *hessian()[0].ravel()]).all():
        raise ParameterError(f"energy = {in_bulk:.4g} kT/nm³ in the bulk: it and two derivatives must be finite there")
    if not abs(vacuum - nearly) < 1e-7:
        raise ParameterError(
            f"energy = {vacuum:.4g} kT/nm³ at n = {EMPTY:g} and {nearly:.4g} at {1e6 * EMPTY:g}: it must have a finite "
            "limit as the densities vanish, which they do at a wall"
        )
    if np.abs(slopes[3] - slopes[4] * parity).max() > 1e-9 * np.abs(slopes[3]).max():
        raise ParameterError("energy changes when every vector is reversed: vectors must enter as products of two")
    return float(vacuum)
