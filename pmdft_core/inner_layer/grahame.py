"""Grahame's method: the inner layer depends on the charge, but not on the concentration.

1/C_inner(σ) = 1/C_measured − 1/C_theory,   with σ = ∫C_measured dψ from the point of zero charge
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import limits
from ..electrolyte import Electrolyte
from ..errors import NoSolutionError, ParameterError
from ..results import Array, CapacitanceCurve
from ..tables import Contents, Measurement, Remark, Selection, Unsettled, convert
from .bare import Reach

_POINTS = 401
_DILUTER = 3  # than the other curve, for its dip to stand out


@dataclass(frozen=True, eq=False)
class InnerLayer:
    """One measured curve, with its potentials from the point of zero charge, and the electrolyte that it was in."""

    electrolyte: Electrolyte
    potential: Array
    charge: Array
    capacitance: Array
    shape: dict[str, Any]  # of the electrode, as the solvers' keywords

    @classmethod
    def of(cls, measurement: Measurement, electrolyte: Electrolyte, **shape: Any) -> "InnerLayer":
        x, y = _averaged(measurement)
        if not x[0] < 0 < x[-1]:
            raise Unsettled(
                f"the potentials run from {x[0]:g} to {x[-1]:g} V, and Grahame's method needs the point of zero charge "
                "among them, at 0 V",
                "shift",
            )
        if y.min() <= 0:
            raise ParameterError(
                f"the capacitance falls to {100 * y.min():g} µF/cm²: Grahame's method needs it above 0"
            )
        potential = np.union1d(np.linspace(x[0], x[-1], _POINTS), [0.0, *x[: _POINTS * (len(x) < _POINTS)]])
        capacitance = np.interp(potential, x, y)
        charge = np.append(0, np.cumsum(np.diff(potential) * (capacitance[1:] + capacitance[:-1]) / 2))
        return cls(electrolyte, potential, charge - charge[potential == 0], capacitance, shape)

    @property
    def reach(self) -> Reach:
        return Reach(limits.POTENTIAL.high, float(np.abs(self.charge).max())).rounded()

    def doubts(self, own: CapacitanceCurve) -> tuple[Remark, ...]:
        exceeds = (self.capacitance > np.interp(self.charge, own.surface_charge, own.capacitance)).any()
        text = "the measured capacitance exceeds the theory's in places, which makes the inner layer's negative"
        return (Remark(text, ("area", "shift")),) * bool(exceeds)

    def predicted(self, own: CapacitanceCurve, other: CapacitanceCurve) -> CapacitanceCurve:
        """From the bare curves of its own electrolyte and of the other. It spans the charges that were measured."""
        (own_potential, own_elastance), (potential, elastance) = (_at(each, self.charge) for each in (own, other))
        elastance = 1 / self.capacitance - own_elastance + elastance
        zero, ends = int(np.argmax(self.potential == 0)), np.flatnonzero(~(elastance > 0))
        if zero in ends:
            raise NoSolutionError("with this inner layer the capacitance at zero charge is negative, or unknown")
        kept = slice(ends[ends < zero].max(initial=-1) + 1, ends[ends > zero].min(initial=len(elastance)))
        note = None
        if len(ends):
            note = (
                other.note or own.note or "The curve ends where this inner layer would make the capacitance negative."
            )
        return replace(
            other,
            potential=(self.potential - own_potential + potential)[kept],
            surface_charge=self.charge[kept],
            capacitance=1 / elastance[kept],
            note=note,
        )


def origin_for_grahame(shift: float | None, dip: float | None) -> tuple[float, tuple[Remark, ...]]:
    """The point of zero charge on the file's scale: the user's, or else the dilute curve's dip, or else 0 V."""
    if shift is not None:
        return 0 - shift, ()
    where = "0 V" if dip is None else f"{dip:.3f} V, where the most dilute curve dips"
    return dip or 0.0, (Remark(f"assumed that the point of zero charge is at {where}", ("shift",)),)


def zero_charge_of(
    contents: Contents, selection: Selection, electrolyte: Electrolyte, place: int | None = None
) -> float | None:
    """In V on the file's scale: where its most dilute curve dips furthest below its most concentrated, if it does."""
    labelled = sorted((each for each in contents.sets if each.concentration), key=lambda each: each.concentration or 0)
    if contents.kind != "capacitance" or not labelled:
        return None
    ends, unshifted = (labelled[0], labelled[-1]), replace(selection, shift=None)
    low, high = (each.concentration or 0 for each in ends)
    (x, y), (other_x, other_y) = (_averaged(convert(each, unshifted, electrolyte)) for each in ends)
    if min(y.min(), other_y.min()) <= 0:
        return None
    ratio = y / np.interp(x, other_x, other_y, left=np.nan, right=np.nan)
    if high < _DILUTER * low or not (ratio < 0.9).any():
        return None
    dip = int(np.nanargmin(ratio))
    while 0 < dip < len(y) - 1 and y[dip] > min(y[dip - 1], y[dip + 1]):
        dip += 1 if y[dip + 1] < y[dip - 1] else -1
    if not 0 < dip < len(y) - 1:
        return None
    curvature, slope, _ = np.polyfit(x[dip - 1 : dip + 2] - x[dip], y[dip - 1 : dip + 2], 2)
    return float(x[dip] - (slope / (2 * curvature) if curvature > 0 else 0))


def _averaged(measurement: Measurement) -> tuple[Array, Array]:
    """With one value at each potential."""
    if measurement.kind != "capacitance":
        raise ParameterError(
            f"kind = {measurement.kind!r} does not suit Grahame's method, which needs a capacitance curve"
        )
    x, y = measurement.series["capacitance"]
    potentials, places, counts = np.unique(x, return_inverse=True, return_counts=True)
    return potentials, np.bincount(places, y) / counts


def _at(bare: CapacitanceCurve, charge: Array) -> tuple[Array, Array]:
    """The potential and 1/C, with NaN beyond the curve's ends."""
    potential, capacitance = (
        np.interp(charge, bare.surface_charge, each, left=np.nan, right=np.nan)
        for each in (bare.potential, bare.capacitance)
    )
    return potential, 1 / capacitance
