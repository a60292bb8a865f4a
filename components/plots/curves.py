"""Curves of simulated and measured points, the cropping of curves to their axes, and the lines of pinned states."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import chain

import numpy as np

from pmdft_core.model import Array
from pmdft_core.simulation.record import Points, Simulation

from .description import Axis, Curve, Key, Note, Plot
from .style import FAINT, INK, SIMULATED_MARKER, UPLOADED_MARKER
from .tags import fraction

SIMULATED, UNEQUILIBRATED = "simulation", "unequilibrated simulation"
_ROUNDING = 1e-9  # by which a shifted point may miss the end of an axis
_MOST_POINTS = 2000  # more markers than this only hide each other
MOST_STRETCH = 4  # the factor by which a pin may lengthen an axis. More would flatten the present curves.


def simulated(simulation: Simulation, points: Points, series: str = "", color: str = INK) -> Curve:
    source = SIMULATED if simulation.equilibrated else UNEQUILIBRATED
    x, y = points.x, points.y
    return Curve(source, series, x, y, color, marker=SIMULATED_MARKER, error=points.error, key="simulation")


def uploaded(file_name: str, x: Array, y: Array, series: str = "", color: str = INK) -> Curve:
    return Curve(file_name, series, x, y, color, marker=UPLOADED_MARKER, key="data")


def outside_cores(x: Array, y: Array, start: float, end: float = np.inf) -> Array:
    """Return `y` between two contact distances, in nm, and NaN elsewhere. `x` holds each of the two twice."""
    first = np.searchsorted(x, start + 1e-10, side="right") - 1
    last = np.searchsorted(x, end - 1e-10, side="left")
    kept = np.full(len(y), np.nan)
    kept[first : last + 1] = y[first : last + 1]
    return kept


def cropped(plot: Plot, low: float, high: float) -> Plot:
    """Drop the points beyond these x, and add a note if the axes leave out measured or simulated ones."""
    curves = (_crop(curve, low - _ROUNDING, high + _ROUNDING) for curve in plot.curves)
    kept = tuple(curve for curve in curves if np.isfinite(curve.y).any())
    return replace(plot, curves=kept, notes=plot.notes + _unseen_data(plot) + _unseen_simulation(plot))


def _unseen_data(plot: Plot) -> tuple[Note, ...]:
    seen = np.concatenate([[], *(_within(plot, each) for each in plot.curves if each.marker == UPLOADED_MARKER)])
    if seen.all():
        return ()
    if not seen.any() and not plot.locked:
        return (Note("Your data lies outside this plot: check its columns and units."),)
    unseen = f"Off this plot: {len(seen) - int(seen.sum())} of your {len(seen)} points."
    return (Note(f"{unseen} They count in the deviation wherever the theory reaches."),)


def _unseen_simulation(plot: Plot) -> tuple[Note, ...]:
    """Count the simulated points above or below the frame, where they could disagree with the theory unnoticed."""
    (left, right), points = plot.x.range, [each for each in plot.curves if each.key == "simulation"]
    along = sum(np.count_nonzero((each.x >= left) & (each.x <= right) & np.isfinite(each.y)) for each in points)
    unseen = along - sum(np.count_nonzero(_within(plot, each)) for each in points)
    return (Note(f"Not in view: {unseen} of {along} simulated points."),) if unseen > 0 else ()


def _within(plot: Plot, points: Curve) -> np.ndarray:
    (left, right), (bottom, top), x, y = plot.x.range, plot.y.range, points.x, points.y
    return (x >= left - _ROUNDING) & (x <= right + _ROUNDING) & (y >= bottom) & (y <= top)


def in_view(plot: Plot, curve: Curve) -> bool:
    (left, right), (bottom, top), x = plot.x.range, plot.y.range, curve.x
    if not curve.marker and len(x) > 1:  # a line may cross the frame between two of its points
        x = np.concatenate([x[(x > left) & (x < right)], [left, right]])
        y = np.interp(x, curve.x, curve.y, left=np.nan, right=np.nan)
        return bool((y >= bottom).any() and (y <= top).any())
    return bool(_within(plot, curve).any())


def _crop(curve: Curve, low: float, high: float) -> Curve:
    beyond = 0 if curve.marker else 1  # a line runs up to the frame
    first = max(int(np.searchsorted(curve.x, low, side="left")) - beyond, 0)
    end = int(np.searchsorted(curve.x, high, side="right")) + beyond
    kept = slice(first, end, 1 + (end - first) // _MOST_POINTS if curve.marker else 1)
    x, y = curve.x[kept].copy(), curve.y[kept].copy()  # a view would keep the whole of a visitor's data alive
    return replace(curve, x=x, y=y, error=None if curve.error is None else curve.error[kept])


def with_ghosts(plot: Plot, pins: Mapping[Key, Plot]) -> Plot:
    """Add the pinned states' lines behind this plot's. They are wider, so they show even where they agree."""
    ghosts = {
        key: [
            replace(curve, pinned=True, pin=key.text, key=key.id, color=key.color, opacity=FAINT, width=curve.width + 1)
            for curve in pinned.curves
            if curve.functional and not curve.marker and curve.series != "asymptote"
        ]
        for key, pinned in pins.items()
    }
    if not (others := [pins[key] for key in pins if ghosts[key]]):
        return plot
    own = plot if plot.curves else others[0]
    x, y = _holding(own.x, [each.x for each in others]), _holding(own.y, [each.y for each in others])
    return replace(plot, x=x, y=y, curves=(*chain(*ghosts.values()), *plot.curves))


def _holding(axis: Axis, others: list[Axis]) -> Axis:
    """Widen the axis to hold each of the others, as long as that stretches it by `MOST_STRETCH` at most."""
    low, high = axis.range
    for other in others:
        wider = min(low, other.range[0]), max(high, other.range[1])
        if stretch(replace(axis, range=wider), axis) <= MOST_STRETCH:
            low, high = wider
    return replace(max(axis, *others, key=lambda each: each.symbol.startswith("|")), range=(low, high))


def stretch(axis: Axis, other: Axis) -> float:
    """Return how many times longer the first axis is than the second."""
    return float(np.ptp(fraction(other, np.array(axis.range))))
