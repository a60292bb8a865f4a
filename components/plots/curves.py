"""Curves in the page's colours, and the part of each that is worth drawing."""

from dataclasses import replace
from typing import Any

import numpy as np

from pmdft_core.functionals import FUNCTIONALS
from pmdft_core.results import Array
from pmdft_core.simulation.record import Points, Simulation

from .description import Curve, Plot
from .style import FUNCTIONAL_LINES, INK, SIMULATED_MARKER, UPLOADED_MARKER

SIMULATED, UNEQUILIBRATED = "simulation", "unequilibrated simulation"
_MOST_POINTS = 2000  # more markers than this only hide each other


def theory(functional: str, x: Array, y: Array, series: str = "", **style: Any) -> Curve:
    color, dash = FUNCTIONAL_LINES[functional]
    return replace(Curve(FUNCTIONALS[functional].label, series, x, y, color, dash, functional=functional), **style)


def theory_point(functional: str, x: float, y: float, series: str, marker: str) -> Curve:
    return theory(functional, np.array([x]), np.array([y]), series, marker=marker)


def simulated(simulation: Simulation, points: Points, series: str = "", color: str = INK) -> Curve:
    source = SIMULATED if simulation.equilibrated else UNEQUILIBRATED
    return Curve(source, series, points.x, points.y, color, marker=SIMULATED_MARKER, error=points.error)


def uploaded(file_name: str, x: Array, y: Array, series: str = "", color: str = INK) -> Curve:
    return Curve(file_name, series, x, y, color, marker=UPLOADED_MARKER)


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


def cropped(plot: Plot) -> Plot:
    """Without the points beyond the x axis, and with a note if that leaves nothing to see of the visitor's data."""
    curves = tuple(_crop(curve, *plot.x.range) for curve in plot.curves)
    low, high = plot.y.range
    own = [curve for curve in curves if curve.marker == UPLOADED_MARKER]
    hidden = bool(own) and not any(((curve.y >= low) & (curve.y <= high)).any() for curve in own)
    notes = plot.notes + ("Your data lies outside this plot: check its columns and units.",) * hidden
    return replace(plot, curves=tuple(curve for curve in curves if np.isfinite(curve.y).any()), notes=notes)


def _crop(curve: Curve, low: float, high: float) -> Curve:
    beyond = 0 if curve.marker else 1  # a line runs up to the frame
    first = max(int(np.searchsorted(curve.x, low, side="left")) - beyond, 0)
    end = int(np.searchsorted(curve.x, high, side="right")) + beyond
    kept = slice(first, end, 1 + (end - first) // _MOST_POINTS if curve.marker else 1)
    x, y = curve.x[kept].copy(), curve.y[kept].copy()  # a view would keep the whole of a visitor's data alive
    return replace(curve, x=x, y=y, error=None if curve.error is None else curve.error[kept])


def with_ghosts(plot: Plot, pinned: Plot) -> Plot:
    """The pinned state's lines behind this plot's, on axes that hold both."""
    ghosts = tuple(replace(curve, pinned=True) for curve in pinned.curves if curve.functional and not curve.marker)
    if not ghosts or not plot.curves:
        return plot
    x, y = (
        replace(axis, range=(min(axis.range[0], other.range[0]), max(axis.range[1], other.range[1])))
        if axis.log == other.log
        else axis
        for axis, other in ((plot.x, pinned.x), (plot.y, pinned.y))
    )
    return replace(plot, x=x, y=y, curves=ghosts + plot.curves)
