"""One data set against one functional: as it is, with a fitted Stern layer, or by Grahame's method."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

import pmdft_core

from .. import limits
from ..errors import NoSolutionError, ParameterError
from ..inner_layer import (
    InnerLayer,
    bare_curve,
    check_fittable,
    fit_stern,
    origin_for_grahame,
    reach_of_fit,
    zero_charge_of,
)
from ..results import Array, CapacitanceCurve, ForceCurve
from ..sweeps.calculations import ELECTROLYTE, SHAPE, Arguments, completed, electrolyte_of, solve
from ..tables import Contents, DataSet, Measurement, Remark, Selection, Unsettled, convert, deviation, doubts
from ..tables.deviation import Solution

_MOST_POTENTIALS, _MOST_GAPS = 401, 201


class Plain:
    def __init__(self, contents: Contents, data: DataSet, selection: Selection, flags: Arguments) -> None:
        self._contents, self._data, self._selection = contents, data, selection
        self._calculation, self._state = _state(data.kind, flags)
        self._stern = flags.get("stern_capacitance")
        self._shape = {name: flags[name] for name in SHAPE if name in flags}
        self._electrolyte = electrolyte_of(self._state)
        self.measurement = _from_surface(convert(data, selection, self._electrolyte), flags)
        self._solutions: list[Solution] = []

    def of(self, functional: str) -> dict[str, Any]:
        try:
            return self._compared(functional)
        except NoSolutionError as refusal:
            return {"error": str(refusal)}

    def _compared(self, functional: str) -> dict[str, Any]:
        if self._data.kind in ("capacitance", "charge"):
            solution: Solution = self._curve(functional, self.measurement, self._stern)
        elif self._data.kind == "force":
            solution = self._forces(functional)
        else:
            solution = solve(self._calculation, self._state | {"functional": functional})
        self._solutions.append(solution)
        return asdict(deviation(self.measurement, solution))

    def assumed(self) -> tuple[Remark, ...]:
        text = "assumed oppositely charged plates, since one voltage was given"
        plates = Remark(text, ("potential", "plate_potentials", "surface_charge LEFT,RIGHT"))
        return self.measurement.assumed + (plates,) * (self._data.kind == "force" and "voltage" in self._state)

    def doubts(self, best: str) -> list[Remark]:
        return doubts(self.measurement, self._solutions)

    def _curve(self, functional: str, measurement: Measurement, stern: float | None) -> CapacitanceCurve:
        """At the data's own potentials."""
        potentials = _points(measurement, limits.POTENTIAL.low, limits.POTENTIAL.high, "potentials", "V")
        if potentials.size > _MOST_POTENTIALS:
            potentials = np.linspace(potentials[0], potentials[-1], _MOST_POTENTIALS)
        curve = pmdft_core.capacitance_curve(
            self._electrolyte, functional, potentials, stern_capacitance=stern, **self._shape
        )
        if not curve.potential.size:
            raise NoSolutionError(curve.note)
        return curve

    def _forces(self, functional: str) -> ForceCurve:
        """At the data's own gaps."""
        state, narrowest = self._state, 1.001 * max(ion.diameter for ion in self._electrolyte.ions)
        gaps = _points(self.measurement, narrowest, limits.GAP.high, "gaps", "nm")
        if gaps.size > _MOST_GAPS:
            gaps = np.geomspace(gaps[0], gaps[-1], _MOST_GAPS)
        if state.get("floating"):
            raise ParameterError("floating does not apply to a force curve: give surface_charge or plate_potentials")
        plates = {name: state[name] for name in ("plate_potentials", "surface_charge") if name in state}
        if not plates:
            half = state.get("voltage", 0) / 2
            plates = {"plate_potentials": (state["potential"],) * 2 if "potential" in state else (half, -half)}
        curve = pmdft_core.force_curve(self._electrolyte, functional, gaps, stern_capacitance=self._stern, **plates)
        if not curve.gap.size or (self.measurement.unit == "N/m" and not np.isfinite(curve.force_over_radius).any()):
            raise NoSolutionError(curve.note or "F/R is not defined, since the plates have no solution far apart")
        return curve


class _Fitted(Plain):
    def __init__(self, contents: Contents, data: DataSet, selection: Selection, flags: Arguments) -> None:
        if "stern_capacitance" in flags:
            raise ParameterError("fit and stern_capacitance exclude each other: the fit finds the inner layer itself")
        check_fittable(data.kind)
        # Given a shift, the reader no longer remarks on a reference electrode, which the fit takes care of.
        super().__init__(contents, data, replace(selection, shift=0.0), flags)
        self._shift = selection.shift
        self._dip = zero_charge_of(contents, selection, self._electrolyte)
        self._doubts: dict[str, list[Remark]] = {}

    def doubts(self, best: str) -> list[Remark]:
        return self._doubts[best]


class Stern(_Fitted):
    def _compared(self, functional: str) -> dict[str, Any]:
        bare = bare_curve(self._electrolyte, functional, *reach_of_fit(self.measurement), **self._shape)
        fit = fit_stern(self.measurement, bare, self._dip)
        shifted = self.measurement.shifted(fit.shift)
        curve = self._curve(functional, shifted, fit.stern_capacitance)
        self._doubts[functional] = [*fit.doubts, *doubts(shifted, [curve])]
        fitted = {name: getattr(fit, name) for name in ("stern_capacitance", "point_of_zero_charge", "shift")}
        return fitted | asdict(deviation(shifted, curve))

    def assumed(self) -> tuple[Remark, ...]:
        return self.measurement.assumed + (Remark("the fit finds its own shift"),) * (self._shift is not None)


class Grahame(_Fitted):
    """The deviation is that of the predictions, over all the file's other concentrations."""

    def __init__(self, contents: Contents, data: DataSet, selection: Selection, flags: Arguments) -> None:
        super().__init__(contents, data, selection, flags)
        self._others = [each for each in contents.sets if not each.is_at(data.concentration or 0)]
        if not data.concentration or not self._others or "ions" in flags:
            raise ParameterError(
                "Grahame's method needs a binary salt, and a file with curves at two or more stated concentrations. "
                "To predict from a single curve, use the page"
            )
        self._origin, self._assumed = origin_for_grahame(self._shift, self._dip)
        self._layer = InnerLayer.of(self.measurement.shifted(-self._origin), self._electrolyte, **self._shape)

    def _compared(self, functional: str) -> dict[str, Any]:
        layer, predictions = self._layer, []
        own = bare_curve(self._electrolyte, functional, *layer.reach, **layer.shape)
        self._doubts[functional] = list(layer.doubts(own))
        for data in self._others:
            electrolyte = electrolyte_of(self._state | {"concentration": data.concentration})
            measured = convert(data, self._selection, electrolyte).shifted(-self._origin)
            curve = layer.predicted(own, bare_curve(electrolyte, functional, *layer.reach, **self._shape))
            self._doubts[functional] += doubts(measured, [curve])
            found = asdict(deviation(measured, curve))
            predictions.append(
                {"set": self._contents.sets.index(data) + 1, "concentration": data.concentration, **found}
            )
        points = sum(each["points"] for each in predictions)
        return {
            "point_of_zero_charge": self._origin,
            "rms": (sum(each["points"] * each["rms"] ** 2 for each in predictions) / points) ** 0.5,
            "points": points,
            "predictions": predictions,
        }

    def assumed(self) -> tuple[Remark, ...]:
        return self.measurement.assumed + self._assumed


COMPARISONS = {None: Plain, "stern": Stern, "grahame": Grahame}


def _state(kind: str, flags: Arguments) -> tuple[str, Arguments]:
    """Bulk structure and an electrode's curves do not depend on the plates, so their flags may stay on the line."""
    shape = flags.get("shape", "plane")
    limits.check_shape(shape, flags.get("radius"))
    if shape != "plane" and kind == "force":
        raise ParameterError(f"shape = {shape!r} does not apply to a force, which is between plates: leave it out")
    if kind in ("pairs", "capacitance", "charge"):
        return "pairs", completed("pairs", {name: flags[name] for name in ELECTROLYTE if name in flags})
    calculation = "electrode" if "potential" in flags or shape != "plane" else "capacitor"
    unused = ("from_centre", *SHAPE * (shape == "plane"))
    return calculation, completed(calculation, {name: flags[name] for name in flags if name not in unused})


def _from_surface(measurement: Measurement, flags: Arguments) -> Measurement:
    """A profile at a curved wall, with z as the theory counts it."""
    if measurement.kind not in ("profile", "potential") or "radius" not in flags:
        if "from_centre" in flags:
            raise ParameterError("from_centre applies only to densities or a potential, with a curved shape")
        return measurement
    if "from_centre" not in flags:
        remark = Remark("assumed that the distances are from the surface, not from the centre", ("from_centre",))
        return replace(measurement, assumed=(*measurement.assumed, remark))
    outwards = -1 if flags["shape"] in limits.PORES else 1
    series = {
        name: (outwards * (r - flags["radius"])[::outwards], y[::outwards])
        for name, (r, y) in measurement.series.items()
    }
    return replace(measurement, series=series)


def _points(measurement: Measurement, low: float, high: float, name: str, unit: str) -> Array:
    x = np.unique(measurement.series[measurement.kind][0])
    if not (within := x[(x >= low) & (x <= high)]).size:
        text = f"the data's {name} run from {x[0]:g} to {x[-1]:g} {unit}, all outside {low:.4g} to {high:g} {unit}"
        raise Unsettled(text, "x_unit", "shift")
    return within
