"""The point of zero charge that capacitance curves show by themselves, whatever their inner layer.

Against the charge, 1/C is the inner layer's, which is smooth, plus the diffuse layer's, which peaks at zero charge.
Gouy and Chapman's theory gives that peak's shape well enough, so nothing is solved here.
"""

from typing import NamedTuple

import numpy as np

from ..model import VACUUM_PERMITTIVITY, Array, Electrolyte, thermal_voltage
from .points import charge_along, scatter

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


class MeasuredCurve(NamedTuple):
    potential: Array  # rising
    capacitance: Array  # above 0
    strength: float = 1.0  # of its salt, relative to the electrolyte's


def dip_of(curve: MeasuredCurve, electrolyte: Electrolyte) -> float | None:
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


def dip_between(dilute: MeasuredCurve, strong: MeasuredCurve, electrolyte: Electrolyte) -> float | None:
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
