"""The constant Stern capacitance and the origin of potentials that bring the theory nearest to a measured curve."""

from dataclasses import dataclass

import numpy as np

from ..errors import ParameterError
from ..results import Array, CapacitanceCurve
from ..tables import Measurement, Remark
from .bare import Reach

_STIFFEST, _SOFTEST = 100.0, 0.01  # F/m². A layer beyond the first changes nothing, and counts as none.
_FEWEST_POINTS, _MOST_POINTS = 4, 500
_MARGIN = 0.25  # of the data's range: how far outside it the point of zero charge may lie
_STARTS = 4
_POOR = 0.1  # a relative deviation


@dataclass(frozen=True)
class SternFit:
    stern_capacitance: float | None  # F/m²
    shift: float  # V, to add to the measured potentials
    point_of_zero_charge: float  # V, on the measured scale
    relative: float  # the deviation that remains, over the data's root mean square
    doubts: tuple[Remark, ...]


def check_fittable(kind: str) -> None:
    if kind not in ("capacitance", "charge"):
        raise ParameterError(f"kind = {kind!r} cannot be fitted: that needs a capacitance or a charge curve")


def reach_of_fit(measurement: Measurement) -> Reach:
    x, y = _curve_of(measurement)
    potential = (1 + _MARGIN) * float(np.ptp(x)) + 0.1
    charge = np.trapezoid(np.abs(y), x) if measurement.kind == "capacitance" else np.abs(y).max()
    return Reach(potential, 1.5 * float(charge)).rounded()


def fit_stern(measurement: Measurement, bare: CapacitanceCurve, dip: float | None = None) -> SternFit:
    """By least squares, from the best points of a grid: a camel has a false minimum for each hump.

    `dip` is the point of zero charge that a more dilute curve shows. It overrules a poor fit's.
    """
    from scipy.optimize import least_squares  # late: the page's server imports this module

    x, y = (each[:: 1 + len(each) // _MOST_POINTS] for each in _curve_of(measurement))
    scale = np.sqrt(np.mean(y**2)) or 1.0
    zero = float(np.interp(0, bare.surface_charge, bare.potential))

    def misfit(point: Array) -> Array:
        elastance, origin = point
        curve = bare.surface_charge if measurement.kind == "charge" else 1 / (1 / bare.capacitance + elastance)
        return (np.interp(x - origin + zero, bare.potential + elastance * bare.surface_charge, curve) - y) / scale

    low, high = x[0] - _MARGIN * np.ptp(x), x[-1] + _MARGIN * np.ptp(x)
    origins, elastances = np.linspace(low, high, 101)[1:-1], np.geomspace(1 / _STIFFEST, 0.9 / _SOFTEST, 30)
    costs = np.array([[np.linalg.norm(misfit(np.array([each, origin]))) for each in elastances] for origin in origins])
    best = costs.min(axis=1)
    dips = np.flatnonzero((best <= np.append(best[1:], np.inf)) & (best <= np.append(np.inf, best[:-1])))
    starts = ([elastances[costs[dip].argmin()], origins[dip]] for dip in dips[best[dips].argsort()][:_STARTS])
    bounds = [0, low], [1 / _SOFTEST, high]
    found = min(
        (least_squares(misfit, each, bounds=bounds, x_scale=[1, 0.05]) for each in starts), key=lambda r: r.cost
    )
    (elastance, origin), left = found.x.tolist(), float(np.sqrt(np.mean(found.fun**2)))
    doubts = []
    if left > _POOR and dip is not None:
        start = min(elastances, key=lambda each: np.linalg.norm(misfit(np.array([each, dip]))).item())
        found = least_squares(lambda each: misfit(np.append(each, dip)), start, bounds=(0, 1 / _SOFTEST))
        elastance, origin = float(found.x[0]), dip
        text = "no constant Stern layer describes this curve, so zero charge is put at the dilute curve's dip"
        doubts.append(Remark(text, ("grahame",)))
    elif left > _POOR:
        text = "no constant Stern layer describes this curve, so neither fitted value is reliable"
        doubts.append(Remark(text, ("grahame",)))
    if not x[0] < origin < x[-1]:
        doubts.append(Remark("the fitted point of zero charge lies outside the data, which hardly determine it"))
    elif measurement.kind == "capacitance" and origin != dip and _only_rises_or_falls(x, y):
        doubts.append(Remark("the data have neither a dip nor a hump, so they do not tell the point of zero charge"))
    if elastance > 0.99 / _SOFTEST:
        doubts.append(
            Remark(f"the fit stopped at its lowest Stern capacitance, {100 * _SOFTEST:g} µF/cm²", ("y_unit",))
        )
    capacitance = 1 / elastance if elastance > 1 / _STIFFEST else None
    return SternFit(capacitance, zero - origin, origin, float(np.sqrt(np.mean(found.fun**2))), tuple(doubts))


def _only_rises_or_falls(x: Array, y: Array) -> bool:
    """Whether its lowest and highest points lie at opposite ends."""
    return bool(abs(x[y.argmax()] - x[y.argmin()]) > 0.9 * np.ptp(x))


def _curve_of(measurement: Measurement) -> tuple[Array, Array]:
    check_fittable(measurement.kind)
    x, y = measurement.series[measurement.kind]
    if (count := len(np.unique(x))) < _FEWEST_POINTS:
        raise ParameterError(f"the curve has {count} potential(s): a fit needs at least {_FEWEST_POINTS}")
    if np.ptp(x) > 10:
        raise ParameterError(f"the potentials span {np.ptp(x):g} V: a fit allows 10 V at most. Check their unit")
    return x, y
