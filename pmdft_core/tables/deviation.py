"""How far a solution lies from a measurement."""

from dataclasses import dataclass

import numpy as np

from ..errors import ParameterError
from ..results import Array, CapacitanceCurve, Capacitor, Electrode, PairCorrelations
from .kinds import KINDS
from .measurement import Measurement

Solution = Capacitor | Electrode | PairCorrelations | CapacitanceCurve

_ROUNDING = 1e-9  # nm or V


@dataclass(frozen=True)
class Deviation:
    rms: float  # of theory minus data over the points of every series, in the kind's `api_unit`
    relative: float | None  # over the data's own root mean square, unless that is zero
    points: int
    points_outside: int  # beyond the range of the solution, and so left out


def deviation(measurement: Measurement, solution: Solution) -> Deviation:
    """Raises ParameterError if no point lies within the solution's range."""
    grid, curves = _theory(measurement, solution)
    ends_in_bulk = isinstance(solution, Electrode | PairCorrelations)
    low, high = grid.min(initial=np.inf), np.inf if ends_in_bulk else grid.max(initial=-np.inf)
    differences, values = [], []
    for name, (x, y) in measurement.series.items():
        inside = (x >= low - _ROUNDING) & (x <= high + _ROUNDING)
        if inside.any():
            differences.append(_distances(x[inside], y[inside], grid, curves[name]))
            values.append(y[inside])
    if not values:
        kind, (x, _) = KINDS[measurement.kind], next(iter(measurement.series.values()))
        unit = next(iter(kind.x_units))
        raise ParameterError(
            f"the data's {kind.x_name} runs from {x[0]:g} to {x[-1]:g} {unit}, all outside the solution's range"
            + (f" ({grid[0]:g} to {grid[-1]:g} {unit}): check the column and its unit" if grid.size else "")
        )
    rms, size = (float(np.sqrt(np.mean(np.concatenate(parts) ** 2))) for parts in (differences, values))
    points, total = sum(map(len, values)), sum(len(x) for x, _ in measurement.series.values())
    return Deviation(rms, rms / size if size else None, points, total - points)


def _distances(x: Array, y: Array, grid: Array, curve: Array) -> Array:
    """At a contact distance the theory has two values, and a point may stand for either."""
    distances = np.abs(np.interp(x, grid, curve) - y)
    for jump in np.flatnonzero(np.diff(grid) == 0):
        on_it = np.abs(x - grid[jump]) <= _ROUNDING
        distances[on_it] = np.minimum(distances[on_it], np.abs(curve[jump : jump + 2, None] - y[on_it]).min(axis=0))
    return distances


def _theory(measurement: Measurement, solution: Solution) -> tuple[Array, dict[str, Array]]:
    cation, anion = measurement.species
    if isinstance(solution, CapacitanceCurve):
        order = np.argsort(solution.potential)
        return solution.potential[order], {"capacitance": solution.capacitance[order]}
    if isinstance(solution, PairCorrelations):
        g = solution.g
        unlike = (g[cation, anion] + g[anion, cation]) / 2  # an approximate functional makes the two differ
        return solution.r, {"++": g[cation, cation], "+-": unlike, "--": g[anion, anion]}
    density = solution.density
    return solution.z, {"cations": density[cation], "anions": density[anion], "potential": solution.potential}
