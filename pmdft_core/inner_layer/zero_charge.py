"""Where a file's potentials have their point of zero charge: by the user's word, or by what the data show.

Against the charge, 1/C is the inner layer's, which is smooth, plus the diffuse layer's, which peaks at zero charge.
Gouy and Chapman's theory gives that peak's shape well enough, so nothing is solved here.
"""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..model import VACUUM_PERMITTIVITY, Array, Electrolyte, ParameterError, thermal_voltage
from ..tables import Contents, DataSet, Remark, Selection, Unsettled, convert
from .points import averaged, charge_along, scatter, without_wild_points

ASK = "Give the shift that brings zero charge to 0 V, such as 0.47 V if it lies at -0.47 V"

_POINTS = 300
_DILUTER = 2  # than the other curve, for their difference to tell anything
_DISAGREEMENT = 0.03  # V
_CROSSING = 0.1  # of the potentials' range: noise may make a charge change its sign several times within this
_BLUR, _WINDOW, _LEEWAY = 0.015, 0.2, 0.06  # V: to smooth over, to fit over, and between a minimum and zero charge
_FEWEST_POINTS = 9
_LEAST_SIGNAL = 4  # standard errors
_WIDTHS = np.geomspace(0.3, 6, 41)  # of the peak in charge, in units of C·2kT/e
_TALLEST = 1.3  # times the height that goes with a peak's width
# Sharpness is the relative rise of C that the peak makes within this span, in V: 0.18 on mercury at 0.01 mol/L. A dip
# that is not sharp must be about as the theory expects it, and then not blunt.
_SPAN, _SHARP, _BLUNT = 0.1, 0.15, 0.07
_ALIKE = 0.85  # a correlation


class _Dip(NamedTuple):
    sharpness: float
    depth: float  # of the minimum below its lower shoulder, relative to it
    zero_charge: float


class _Curve(NamedTuple):
    potential: Array  # rising
    capacitance: Array  # above 0
    strength: float = 1.0  # of its salt, relative to the electrolyte's


def zero_charge_of(contents: Contents, selection: Selection, electrolyte: Electrolyte, place: int) -> float | None:
    """Return the potential (V, on the file's scale) of the diffuse layer's dip or of a charge's change of sign.

    The set at `place` is the one in this electrolyte. The file's most dilute set shows the dip best, so it comes first.
    """
    if contents.kind not in ("capacitance", "charge") or not electrolyte.ionic_strength:
        return None
    own = contents.sets[place]

    def curve_of(data: DataSet) -> _Curve:
        measurement, _ = without_wild_points(convert(data, replace(selection, shift=0.0), electrolyte))
        strength = data.concentration / own.concentration if data.concentration and own.concentration else 1
        return _Curve(*averaged(*measurement.series[data.kind], _POINTS), strength)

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
    dip = _dip_of(dilute, electrolyte)
    if dip is None and strong.strength >= _DILUTER * dilute.strength:
        dip = _dip_between(dilute, strong, electrolyte)
    return _dip_of(curves[0], electrolyte) if dip is None and curves[0] is not dilute else dip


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


def _dip_of(curve: _Curve, electrolyte: Electrolyte) -> float | None:
    """Return the potential of zero charge (V), if one minimum alone is sharp enough to be the diffuse layer's."""
    x, y, strength = curve
    if len(x) < _FEWEST_POINTS:
        return None
    diffuse = _gouy_chapman(electrolyte, strength)
    dips = sorted(filter(None, (_dip_at(place, depth, x, y, diffuse) for place, depth in _minima(x, y))))
    if not dips:
        return None
    *others, best = dips
    rivals = [each for each in others if abs(each.zero_charge - best.zero_charge) > _LEEWAY]
    if any(2 * each.sharpness > best.sharpness and 2 * each.depth > best.depth for each in rivals):
        return None
    return best.zero_charge


def _dip_between(dilute: _Curve, strong: _Curve, electrolyte: Electrolyte) -> float | None:
    """Return the potential of zero charge (V) from two curves' difference in 1/C, where the inner layer cancels."""
    curves = [(x, y, charge_along(x, y), _gouy_chapman(electrolyte, strength)) for x, y, strength in (dilute, strong)]

    def likeness(origin: float) -> float:
        """The correlation of the measured difference in 1/C with the diffuse layers'."""
        charges = [charge - np.interp(origin, x, charge) for x, _, charge, _ in curves]
        shared = np.linspace(max(each[0] for each in charges), min(each[-1] for each in charges), 200)
        measured = [np.interp(shared, charge, 1 / y) for charge, (_, y, _, _) in zip(charges, curves, strict=True)]
        theory = [np.interp(shared, *diffuse) for *_, diffuse in curves]
        one, other = (each - each.mean() for each in (measured[0] - measured[1], theory[0] - theory[1]))
        return float(one @ other / (np.linalg.norm(one) * np.linalg.norm(other) or 1))

    low, high = max(dilute.potential[0], strong.potential[0]), min(dilute.potential[-1], strong.potential[-1])
    if high - low <= 2 * _LEEWAY:
        return None
    origins = np.linspace(low + _LEEWAY, high - _LEEWAY, 101)
    best = int(np.argmax([likeness(each) for each in origins]))
    if not 0 < best < len(origins) - 1:
        return None
    origin = max(np.linspace(origins[best - 1], origins[best + 1], 41).tolist(), key=likeness)
    return origin if likeness(origin) > _ALIKE else None


def _minima(x: Array, y: Array) -> list[tuple[int, float]]:
    """Return the index and the depth of each minimum that stands out of the noise."""
    weights = np.exp(-0.5 * ((x[:, None] - x) / _BLUR) ** 2)
    weights /= weights.sum(axis=1, keepdims=True)
    smooth = weights @ np.log(y)
    noise = scatter(x, np.log(y)) * np.linalg.norm(weights, axis=1)
    found = []
    for place in 1 + np.flatnonzero((smooth[1:-1] <= smooth[:-2]) & (smooth[1:-1] < smooth[2:])):
        rises = (smooth[place::step] - smooth[place] for step in (-1, 1))
        depth = min(each[np.minimum.accumulate(each) >= 0].max() for each in rises)
        if depth > _LEAST_SIGNAL * noise[place]:
            found.append((int(place), float(depth)))
    return found


def _dip_at(place: int, depth: float, x: Array, y: Array, diffuse: tuple[Array, Array]) -> _Dip | None:
    """Fit a parabola and a peak to 1/C at a minimum. The peak's width is free, since area and solvent may be off."""
    middle, lowest, distances = x[place], y[place], np.abs(x - x[place])
    near = distances <= max(_WINDOW, np.sort(distances)[_FEWEST_POINTS - 1])
    x, y = x[near], y[near]
    charge, origins = charge_along(x, y), middle + np.linspace(-_LEEWAY, _LEEWAY, 241)

    def peak(charges: Array, scale: Array | float) -> Array:
        return np.interp(charges / scale, *diffuse, left=0, right=0) / scale

    def sharpness(scale: float) -> float:
        left, top, right = lowest * peak(np.array([-_SPAN, 0, _SPAN]) * lowest, scale)
        return float(top - (left + right) / 2)

    scales = _WIDTHS * lowest * diffuse[1].max()
    from_zero = charge - np.interp(origins, x, charge)[:, None]
    # Every row is multiplied by C, so that each point counts by its relative error.
    parabolas, _ = np.linalg.qr(np.vander(charge / charge[-1], 3) * y[:, None])
    data, peaks = (
        each - each @ parabolas @ parabolas.T for each in (np.ones(len(x)), y * peak(from_zero, scales[:, None, None]))
    )
    heights = np.clip(peaks @ data / np.sum(peaks**2, axis=-1), 0, _TALLEST)
    costs = np.sum((data - heights[..., None] * peaks) ** 2, axis=-1)
    width, origin = np.unravel_index(costs.argmin(), costs.shape)
    found, expected = heights[width, origin] * sharpness(scales[width]), sharpness(1)
    is_sharp = found > _SHARP or (expected > _BLUNT and found > 0.6 * expected)
    is_near = 0 < origin < len(origins) - 1 and x[0] < origins[origin] < x[-1]
    return _Dip(found, depth, float(origins[origin])) if is_sharp and is_near else None


def _gouy_chapman(electrolyte: Electrolyte, strength: float) -> tuple[Array, Array]:
    """Return the diffuse layer's charges in C/m², and its 1/C in m²/F at each."""
    potential = np.linspace(-20, 20, 800)  # in kT/e
    excess = sum(ion.concentration * np.expm1(-ion.valency * potential) for ion in electrolyte.ions)
    debye = VACUUM_PERMITTIVITY * electrolyte.permittivity / (1e-9 * electrolyte.debye_length)
    volts = thermal_voltage(electrolyte.temperature)
    charge = debye * volts * np.sign(potential) * np.sqrt(strength * np.abs(excess) / electrolyte.ionic_strength)
    return charge, volts * np.gradient(potential) / np.gradient(charge)
