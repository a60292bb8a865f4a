"""Grahame's method: the inner layer depends on the charge, but not on the concentration.

1/C_inner(σ) = 1/C_measured − 1/C_theory,   with σ = ∫C_measured dψ from the point of zero charge
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..model import limits
from ..model.electrolyte import Electrolyte
from ..model.errors import NoSolutionError, ParameterError
from ..observe.results import CapacitanceCurve
from ..tables import Measurement, Remark, Unsettled
from .bare import Reach
from .points import averaged, charge_along, without_wild_points
from .zero_charge import ASK

_POINTS = 401
_CHECK = "Check the area, the shift and the electrolyte, or take the layer from a more concentrated curve"


@dataclass(frozen=True, eq=False)
class InnerLayer:
    """One measured curve, with its potentials from the point of zero charge, and the electrolyte that it was in."""

    electrolyte: Electrolyte
    potential: Array
    charge: Array
    capacitance: Array
    shape: dict[str, Any]  # of the electrode, as the solvers' keywords
    left_out: tuple[Remark, ...] = ()

    @classmethod
    def of(cls, measurement: Measurement, electrolyte: Electrolyte, **shape: Any) -> "InnerLayer":
        if measurement.kind != "capacitance":
            remedy = "fit a Stern layer instead" if measurement.kind == "charge" else "give it one"
            raise ParameterError(
                f"kind = {measurement.kind!r} does not suit Grahame's method, which needs a capacitance curve: {remedy}"
            )
        measurement, left_out = without_wild_points(measurement)
        x, y = averaged(*measurement.series["capacitance"], limits.MAX_CURVE_POINTS)
        if not x[0] < 0 < x[-1]:
            shifted = f" after a shift of {measurement.shift:g} V" * bool(measurement.shift)
            raise Unsettled(
                f"the potentials run from {x[0]:g} to {x[-1]:g} V{shifted}, and Grahame's method needs the point of "
                f"zero charge among them. {ASK}, or fit a Stern layer if the data do not reach it",
                "shift",
            )
        if y.min() <= 0:
            raise ParameterError(
                f"the capacitance falls to {100 * y.min():g} µF/cm² at {x[y.argmin()] - measurement.shift:g} V, and "
                "Grahame's method needs it above 0. Check the column and its sign, or delete those rows"
            )
        potential = np.union1d(np.linspace(x[0], x[-1], _POINTS), [0.0, *x[: _POINTS * (len(x) < _POINTS)]])
        capacitance = np.interp(potential, x, y)
        charge = charge_along(potential, capacitance)
        return cls(electrolyte, potential, charge - charge[potential == 0], capacitance, shape, left_out)

    @property
    def reach(self) -> Reach:
        return Reach(limits.POTENTIAL.high, float(np.abs(self.charge).max())).rounded()

    def doubts(self, own: CapacitanceCurve) -> tuple[Remark, ...]:
        exceeds = (self.capacitance > np.interp(self.charge, own.surface_charge, own.capacitance)).any()
        text = "the measured capacitance exceeds the theory's in places, which makes the inner layer's negative"
        return self.left_out + (Remark(text, ("area", "shift")),) * bool(exceeds)

    def predicted(self, own: CapacitanceCurve, other: CapacitanceCurve) -> CapacitanceCurve:
        """From the bare curves of its own electrolyte and of the other. It spans the charges that were measured."""
        (own_potential, own_elastance), (potential, elastance) = (_at(each, self.charge) for each in (own, other))
        elastance = 1 / self.capacitance - own_elastance + elastance
        zero, ends = int(np.argmax(self.potential == 0)), np.flatnonzero(~(elastance > 0))
        if zero in ends:
            raise NoSolutionError(f"with this inner layer the capacitance at zero charge is negative. {_CHECK}")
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


def _at(bare: CapacitanceCurve, charge: Array) -> tuple[Array, Array]:
    """The potential and 1/C, with NaN beyond the curve's ends."""
    potential, capacitance = (
        np.interp(charge, bare.surface_charge, each, left=np.nan, right=np.nan)
        for each in (bare.potential, bare.capacitance)
    )
    return potential, 1 / capacitance
