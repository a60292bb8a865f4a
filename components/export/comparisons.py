"""A comparison or a fit as the page's plot of its kind: the data over each functional's curve."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

import pmdft_core as core
from pmdft_core.arrays import Array
from pmdft_core.tables import KINDS, exported

from ..plots import ranges
from ..plots.catalogue import PLOTS
from ..plots.description import Axis, Note, Plot
from ..plots.scene import Results, Scene
from ..wording import names


def plots_of(comparison: core.Comparison) -> list[Plot]:
    """One; or by Grahame's method, one for each concentration that it predicts."""
    matches = [comparison.functionals[name] for name in comparison.ranking]
    notes = [f"Nearest: {names(comparison.ranking[:1])}"] * (len(matches) > 1)
    if comparison.shift:
        unit = KINDS[comparison.kind].x.api_units[0]
        notes.append(f"The data are shifted by {comparison.shift:.4g} {unit}")
    if comparison.offset:
        notes.append(f"The data's potential is offset by {comparison.offset:.4g} V")
    notes += ["Doubtful: see its warnings"] * bool(comparison.warnings)
    if not comparison.best.predictions:
        return [_plot(comparison.kind, matches, notes)]
    return [
        replace(_plot(comparison.kind, each, notes), title=f"Grahame's prediction for {each[0].concentration:g} mol/L")
        for each in zip(*(match.predictions for match in matches), strict=True)
    ]


def _plot(kind: str, matches: Sequence[core.Match], notes: Sequence[str]) -> Plot:
    best, plot_id = matches[0], exported.PLOTS[kind][0][0]
    signs = 1.0
    if isinstance(best.theory, core.ForceCurve):
        signs = math.prod(best.theory.plate_potentials or best.theory.surface_charge or ())
    if signs < 0:
        plot_id = "force_opposite"
    results: Results[Any] = Results({each.functional: _on_scale_of(best, each) for each in matches})
    x = np.concatenate([x for x, _ in best.data.values()])
    results.span = float(x.min()), float(x.max())
    scene = Scene(
        best.theory.electrolyte,
        measurement=best.measurement,
        file_name="data",
        shape=getattr(best.theory, "shape", "plane"),
        on_sphere=best.measurement.unit == "N/m",
        whole_gap=isinstance(best.theory, core.Capacitor) and x.max() > 0.6 * best.theory.z[-1],
        **{PLOTS[plot_id].source: results},  # type: ignore[arg-type]
    )
    plot = PLOTS[plot_id].draw(scene)
    if signs == 0:
        plot = replace(plot, title="Force with a plate at zero")
    return _with_data_in_view(replace(plot, notes=(*plot.notes, *map(Note, notes))))


def _on_scale_of(best: core.Match, match: core.Match) -> Any:
    """Each functional's fit has a shift of its own, and the data are drawn once."""
    if isinstance(match.theory, core.CapacitanceCurve) and (step := best.shift - match.shift):
        missing, jumps = (tuple(np.add(each, step)) for each in (match.theory.missing, match.theory.jumps))
        return replace(match.theory, potential=match.theory.potential + step, missing=missing, jumps=jumps)
    return match.theory


def _with_data_in_view(plot: Plot) -> Plot:
    """Every point counts in the deviation, so none may lie off the axes."""
    data = [curve for curve in plot.curves if curve.key == "data"]
    x, y = np.concatenate([[each.x, each.y] for each in data], axis=1)
    return replace(plot, x=_widened(plot.x, x), y=_widened(plot.y, y))


def _widened(axis: Axis, values: Array) -> Axis:
    (low, high), (least, most) = axis.range, ranges.log_range(values) if axis.log else ranges.linear_range(values, 1e-9)
    shown = values[values > 0] if axis.log else values
    return replace(axis, range=(least if (shown < low).any() else low, most if (shown > high).any() else high))
