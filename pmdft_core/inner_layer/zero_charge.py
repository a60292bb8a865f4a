"""Where a file's potentials have their point of zero charge: by the user's word, or by what the data show."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..model import Array, Electrolyte, ParameterError
from ..tables import Contents, DataSet, Remark, Selection, Unsettled, convert
from .dip import MeasuredCurve, dip_between, dip_of
from .points import averaged, without_wild_points

ASK = "Give the shift that brings zero charge to 0 V, such as 0.47 V if it lies at -0.47 V"

_POINTS = 300
_DILUTER = 2  # than the other curve, for their difference to tell anything
_DISAGREEMENT = 0.03  # V
_CROSSING = 0.1  # of the potentials' range: noise may make a charge change its sign several times within this


def zero_charge_of(contents: Contents, selection: Selection, electrolyte: Electrolyte, place: int) -> float | None:
    """Return the potential (V, on the file's scale) of the diffuse layer's dip or of a charge's change of sign.

    The set at `place` is the one in this electrolyte. The file's most dilute set shows the dip best, so it comes first.
    """
    if contents.kind not in ("capacitance", "charge") or not electrolyte.ionic_strength:
        return None
    own = contents.sets[place]

    def curve_of(data: DataSet) -> MeasuredCurve:
        measurement, _ = without_wild_points(convert(data, replace(selection, shift=0.0), electrolyte))
        strength = data.concentration / own.concentration if data.concentration and own.concentration else 1
        return MeasuredCurve(*averaged(*measurement.series[data.kind], _POINTS), strength)

    curves = [curve_of(own)]
    if contents.kind == "charge":
        return _crossing(*curves[0][:2])
    labelled = [each for each in contents.sets if each.concentration and own.concentration]
    for end in (min, max) if labelled else ():
        with suppress(ParameterError):  # a fault in another set does not stop the work on this one
            curves.append(curve_of(end(own, *labelled, key=lambda each: each.concentration or 0)))
    if not (curves := [each for each in curves if each.capacitance.min() > 0]):
        return None
    dilute, strong = (end(curves, key=lambda each: each.strength) for end in (min, max))
    dip = dip_of(dilute, electrolyte)
    if dip is None and strong.strength >= _DILUTER * dilute.strength:
        dip = dip_between(dilute, strong, electrolyte)
    return dip_of(curves[0], electrolyte) if dip is None and curves[0] is not dilute else dip


def origin_for_grahame(shift: float | None, dip: float | None) -> tuple[float, tuple[Remark, ...]]:
    """Return the point of zero charge (V) from the user's shift, or else the dip. Raise Unsettled without either."""
    if shift is not None:
        return 0 - shift, disagreement(0 - shift, dip)
    if dip is None:
        raise Unsettled(
            f"Grahame's method needs the point of zero charge, and the data have no dip that tells it. {ASK}", "shift"
        )
    text = f"assumed that the point of zero charge is at {dip:.3f} V, where the most dilute curve dips"
    return dip, (Remark(text, ("shift",)),)


def disagreement(origin: float, dip: float | None) -> tuple[Remark, ...]:
    if dip is None or abs(origin - dip) <= _DISAGREEMENT:
        return ()
    text = f"zero charge is held at {origin:.3f} V on the file's scale, but the data show it at {dip:.3f} V"
    return (Remark(text, ("shift",)),)


def _crossing(x: Array, y: Array) -> float | None:
    changes = np.flatnonzero((y[:-1] < 0) != (y[1:] < 0))
    zeros = x[changes] - y[changes] * np.diff(x)[changes] / np.diff(y)[changes]
    return float(zeros.mean()) if y[0] < 0 < y[-1] and np.ptp(zeros) < _CROSSING * np.ptp(x) else None
