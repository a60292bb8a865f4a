"""Curves in the page's colours, and the part of each that is worth drawing."""

from dataclasses import replace
from typing import Any

import numpy as np

from pmdft_core.functionals import FUNCTIONALS
from pmdft_core.results import Array
from pmdft_core.simulation.record import Points, Simulation

from .description import Curve, Note, Plot
from .style import FAINT, FUNCTIONAL_LINES, INK, PIN_COLORS, SIMULATED_MARKER, UPLOADED_MARKER

SIMULATED, UNEQUILIBRATED = "simulation", "unequilibrated simulation"
_ROUNDING = 1e-9  # by which a shifted point may miss the end of an axis
_MOST_POINTS = 2000  # more markers than this only hide each other


def theory(functional: str, x: Array, y: Array, series: str = "", **style: Any) -> Curve:
    color, dash = FUNCTIONAL_LINES[functional]
    style = {"color": color, "dash": dash} | style
    return Curve(FUNCTIONALS[functional].label, series, x, y, functional=functional, **style)


def theory_point(functional: str, x: float, y: float, series: str, marker: str) -> Curve:
    return theory(functional, np.array([x]), np.array([y]), series, marker=marker)


def simulated(simulation: Simulation, points: Points, series: str = "", color: str = INK) -> Curve:
    source = SIMULATED if simulation.equilibrated else UNEQUILIBRATED
    x, y = points.x, points.y
    return Curve(source, series, x, y, color, marker=SIMULATED_MARKER, error=points.error, key="simulation")


def uploaded(file_name: str, x: Array, y: Array, series: str = "", color: str = INK) -> Curve:
    return Curve(file_name, series, x, y, color, marker=UPLOADED_MARKER, key="data")


def outside_cores(x: Array, y: Array, start: float, end: float = np.inf) -> Array:
    """`y` from one contact distance to the other, and NaN elsewhere. A grid holds each of the two twice."""
    first = np.searchsorted(x, start + 1e-10, side="right") - 1
    last = np.searchsorted(x, end - 1e-10, side="left")
    kept = np.full(len(y), np.nan)
    kept[first : last + 1] = y[first : last + 1]
    return kept


def resolved(y: Array, noise_floor: float) -> Array:
    """|y| for a logarithmic axis, with NaN in place of numerical noise."""
    size = np.abs(y)
    return np.where(size > noise_floor, size, np.nan)


def cropped(plot: Plot, low: float, high: float) -> Plot:
    """Without the points beyond these x, and with a note if the axes leave out any of the visitor's data."""
    curves = (_crop(curve, low - _ROUNDING, high + _ROUNDING) for curve in plot.curves)
    kept = tuple(curve for curve in curves if np.isfinite(curve.y).any())
    return replace(plot, curves=kept, notes=plot.notes + _unseen_data(plot))


def _unseen_data(plot: Plot) -> tuple[Note, ...]:
    seen = np.concatenate([[], *(_within(plot, each) for each in plot.curves if each.marker == UPLOADED_MARKER)])
    if seen.all():
        return ()
    if not seen.any() and not plot.locked:
        return (Note("Your data lies outside this plot: check its columns and units."),)
    unseen = f"Off this plot: {len(seen) - int(seen.sum())} of your {len(seen)} points."
    return (Note(f"{unseen} They count in the deviation wherever the theory reaches."),)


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


def with_ghosts(plot: Plot, pinned: Plot, key: str, label: str) -> Plot:
    """The pinned state's lines behind this plot's, on axes that hold both. Wider, they show even where they agree."""
    ghosts = tuple(
        replace(curve, pinned=True, pin=label, key=key, color=PIN_COLORS[key], opacity=FAINT, width=curve.width + 1)
        for curve in pinned.curves
        if curve.functional and not curve.marker and curve.series != "asymptote"
    )
    if not ghosts:
        return plot
    x, y = (
        replace(
            max(axis, other, key=lambda each: each.symbol.startswith("|")),
            range=(min(axis.range[0], other.range[0]), max(axis.range[1], other.range[1])),
        )
        if plot.curves
        else other
        for axis, other in ((plot.x, pinned.x), (plot.y, pinned.y))
    )
    return replace(plot, x=x, y=y, curves=ghosts + plot.curves)
