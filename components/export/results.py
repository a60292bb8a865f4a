"""`pmdft.plot`: results of one kind overlaid on the page's plots, or a comparison's data over its theory."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np

import pmdft_core as core
from pmdft_core.model import Array, shape_in_words
from pmdft_core.tables import KINDS, exported

from ..plots.catalogue import FOR_RESULTS
from ..plots.description import Axis, Curve, Note, Plot, Span
from ..plots.ranges import linear_range, log_range, values_between
from ..plots.scene import Results, Scene
from ..plots.style import salt_of
from ..wording import listed, names
from .notebook import prepare_notebook
from .text import literal, without_markup

# For each kind: the field of a scene that its plots draw, and its own field that runs along their x axis.
_SOURCES: dict[type, tuple[str, str]] = {
    core.Capacitor: ("walls", "z"),
    core.Electrode: ("walls", "z"),
    core.PairCorrelations: ("pairs", "r"),
    core.OrnsteinZernike: ("oz", "r"),
    core.DirectCorrelations: ("direct", "r"),
    core.StructureFactors: ("factors", "k"),
    core.BulkProperties: ("properties", "ionic_strength"),
    core.DecayModes: ("decay", "ionic_strength"),
    core.DecayCurve: ("decay", "ionic_strength"),
    core.SaltCurve: ("decay", "ionic_strength"),
    core.CapacitanceCurve: ("capacitance", "potential"),
    core.ForceCurve: ("force_like", "gap"),
}
_KINDS = (*_SOURCES, core.Comparison, core.Fit)
_IONS = {"+": "Cations", "-": "anions"}
_PALEST = 0.7  # the share of white in the last of many curves of one functional


def plot(*results: Any) -> hv.Overlay | hv.Layout:
    """Return the page's plots of these results, overlaid, as HoloViews objects.

    Args:
        results: what the solvers return, all of one kind, one by one or as a list. A curve is labelled by its
            functional and by whatever else differs, and further curves of one functional are paler. A
            `Comparison` or a `Fit` gives a plot of its own, with the data over the theory.

    Returns:
        An Overlay, or a Layout of them where that kind has several plots. The axes give the units.

    Raises:
        ParameterError: if there is no result, something is not a result, the kinds differ or there are no points.
    """
    results = tuple(results[0]) if len(results) == 1 and isinstance(results[0], list | tuple) else results
    for result in results or [results]:
        if type(result) not in _KINDS:
            kinds = ", ".join(kind.__name__ for kind in _KINDS)
            raise core.ParameterError(f"{result!r:.80} is not a result: plot takes one or more of {kinds}")
    if all(isinstance(result, core.Comparison) for result in results):
        return _as_holoviews([each for result in results for each in _comparison(result)])
    if len(given := dict.fromkeys(type(result).__name__ for result in results)) > 1:
        raise core.ParameterError(f"{listed(given)} are different kinds of result: plot each kind on its own")
    span, functionals = _span(results), tuple(result.functional for result in results)
    drawn: dict[str, list[Plot]] = {}
    for n, (result, name) in enumerate(zip(results, _names(results), strict=True)):
        earlier, alike = functionals[:n].count(result.functional), functionals.count(result.functional)
        paleness = _PALEST * earlier / max(alike - 1, 1.5)
        for each in _plots([result], span, beside=functionals):
            curves = tuple(_renamed(curve, name, paleness) for curve in each.curves if len(curve.x))
            drawn.setdefault(each.id, []).append(replace(each, curves=curves, notes=_notes(result, name, each)))
    return _as_holoviews([_overlaid(plots) for plots in drawn.values()])


def _span(results: Sequence[Any]) -> Span:
    """Return the range of all their points along x, with some room around a lone one."""
    source, along = _SOURCES[type(results[0])]
    x = np.hstack([getattr(each, along, each.electrolyte.ionic_strength) for each in results])
    if source == "decay" and not all(each.electrolyte.ionic_strength for each in results):
        raise core.ParameterError("ionic strength = 0 mol/L has no place on a plot of decay lengths: print the modes")
    if not len(x):
        raise core.ParameterError(f"there are no points to plot. {results[0].note}")
    low, high = float(x.min()), float(x.max())
    if source == "decay":
        return low / 1.5, high * 1.5
    if source == "properties":
        return 0.0, 1.1 * high or 1.0
    return (low, high) if low < high else (low - 0.1, high + 0.1)


def _plots(results: Sequence[Any], span: Span, only: Sequence[str] = (), **scene: Any) -> list[Plot]:
    """Draw one state's results of different functionals, on all plots of their kind or `only` on those named."""
    first = results[0]
    source = _SOURCES[type(first)][0]
    signs = np.prod(first.plate_potentials or first.surface_charge) if source == "force_like" else 1
    if signs < 0:
        source = "force_opposite"
    scene[source] = Results({each.functional: each for each in results})
    if isinstance(first, core.DecayModes):  # a marker on a curve without points
        origin = {"electrolyte": first.electrolyte, "functional": first.functional}
        empty = core.DecayCurve(*np.empty((6, 0)), None, None, **origin)  # type: ignore[arg-type,call-arg]
        scene |= {"modes": scene[source], source: Results({first.functional: empty})}
    scene[source].span = span
    whole = Scene(first.electrolyte, shape=getattr(first, "shape", "plane"), **scene)
    plots = [kind.draw(whole) for kind in FOR_RESULTS if kind.source == source and (not only or kind.blank.id in only)]
    return [replace(each, id="force", title="Force with a plate at zero") for each in plots] if signs == 0 else plots


def _comparison(comparison: core.Comparison) -> list[Plot]:
    """Return its plot; or by Grahame's method, one for each concentration that it predicts."""
    matches = [comparison.functionals[name] for name in comparison.ranking]
    notes = [f"Nearest: {names(comparison.ranking[:1])}"] * (len(matches) > 1)
    if comparison.shift:
        notes.append(f"The data are shifted by {comparison.shift:.4g} {KINDS[comparison.kind].x.api_units[0]}")
    if comparison.offset:
        notes.append(f"The data's potential is offset by {comparison.offset:.4g} V")
    notes += ["Doubtful: see its warnings"] * bool(comparison.warnings)
    if not comparison.best.predictions:
        return [_with_data(matches, notes)]
    return [
        replace(_with_data(each, notes), title=f"Grahame's prediction for {each[0].concentration:g} mol/L")
        for each in zip(*(match.predictions for match in matches), strict=True)
    ]


def _with_data(matches: Sequence[core.Match], notes: Sequence[str]) -> Plot:
    """Draw the data over each match's theory. Every point counts in the deviation, so none may lie off the axes."""
    best, data = matches[0], matches[0].measurement
    along = np.concatenate([x for x, _ in best.data.values()])
    whole_gap = isinstance(best.theory, core.Capacitor) and along.max() > 0.6 * best.theory.z[-1]
    scene: dict[str, Any] = {"measurement": data, "file_name": "data", "on_sphere": data.unit == "N/m"}
    theories, span = [_on_scale_of(best, each) for each in matches], (float(along.min()), float(along.max()))
    (drawn,) = _plots(theories, span, exported.PLOTS[data.kind][0], whole_gap=whole_gap, **scene)
    x, y = np.concatenate([[each.x, each.y] for each in drawn.curves if each.key == "data"], axis=1)
    return replace(drawn, x=_widened(drawn.x, x), y=_widened(drawn.y, y), notes=(*drawn.notes, *map(Note, notes)))


def _on_scale_of(best: core.Match, match: core.Match) -> Any:
    """Return the match's theory on the best one's scale: each fit has its own shift, but the data are drawn once."""
    if isinstance(match.theory, core.CapacitanceCurve) and (step := best.shift - match.shift):
        missing, jumps = (tuple(np.add(each, step)) for each in (match.theory.missing, match.theory.jumps))
        return replace(match.theory, potential=match.theory.potential + step, missing=missing, jumps=jumps)
    return match.theory


def _widened(axis: Axis, values: Array) -> Axis:
    (low, high), (least, most) = axis.range, log_range(values) if axis.log else linear_range(values, 1e-9)
    shown = values[values > 0] if axis.log else values
    return replace(axis, range=(least if (shown < low).any() else low, most if (shown > high).any() else high))


def _renamed(curve: Curve, name: str, paleness: float) -> Curve:
    if not curve.functional:  # a line to compare with, such as the Debye length
        return replace(curve, series=f"for {name}")
    color = "#" + bytes(round(part + paleness * (255 - part)) for part in bytes.fromhex(curve.color[1:])).hex()
    return replace(curve, source=name, series="" if curve.marker else curve.series, color=color)


def _notes(result: Any, name: str, plot: Plot) -> tuple[Note, ...]:
    notes = [f"{name} is broken: see its note"] if getattr(result, "note", None) else []
    breaks = plot.notes if isinstance(result, core.DecayCurve) else ()
    if plot.words and len(result.electrolyte.ions) > 2 and (salt := salt_of(result.electrolyte)):
        notes.append(", ".join(f"{_IONS[sign]}: species {n + 1}" for sign, n in sorted(salt.items())))
    renamed = (replace(note, about=tuple((name, value) for _, value in note.about)) for note in breaks)
    return (*map(Note, notes), *renamed)


def _names(results: Sequence[Any]) -> list[str]:
    """Return each result's label: its functional, and the conditions that not all of them share."""
    conditions = [_conditions(result) for result in results]
    differing = [name for name in conditions[0] if len({each[name] for each in conditions}) > 1]
    if not {"potential", "charge"} <= set(differing):  # where one is held, the other is an outcome
        differing = [name for name in differing if name not in ("potential", "charge")]
    labels = [
        ", ".join(filter(None, [names([result.functional]), *(each[name] for name in differing)]))
        for result, each in zip(results, conditions, strict=True)
    ]
    return [f"{one} ({labels[: n + 1].count(one)})" if labels.count(one) > 1 else one for n, one in enumerate(labels)]


def _conditions(result: Any) -> dict[str, str]:
    """Return each of the result's conditions in words, for its label."""

    def text(values: Any, unit: str) -> str:
        figures = [f"{value:.4g}" for value in np.atleast_1d(values) + 0.0 if np.isfinite(value)]
        return f"{' | '.join(figures[:1] if len(set(figures)) == 1 else figures)} {unit}".strip()

    electrolyte, ions = result.electrolyte, result.electrolyte.ions
    found = {
        "valency": f"Z = {text([ion.valency for ion in ions], '')}",
        "concentration": text([ion.concentration for ion in ions], "mol/L"),
        "diameter": f"d = {text([ion.diameter for ion in ions], 'nm')}",
        "bjerrum_length": f"λ_B = {text(electrolyte.bjerrum_length, 'nm')}",
        "temperature": text(electrolyte.temperature, "K"),
    }
    if isinstance(result, core.DecayCurve) and len(ions) == 2:  # the curve does not depend on it
        found["concentration"] = ""
    stern = getattr(result, "stern_capacitance", None)
    found["stern"] = f"C_S = {text(stern, 'F/m²')}" if stern else ""
    found["shape"] = shape_in_words(getattr(result, "shape", ""), getattr(result, "radius", None))
    if isinstance(result, core.ForceCurve):
        unit = "V" if result.plate_potentials else "C/m²"
        found["plates"] = text(result.plate_potentials or result.surface_charge, unit)
    elif isinstance(result, core.Capacitor | core.Electrode):
        metal = result.plate_potentials if isinstance(result, core.Capacitor) else result.electrode_potential
        found["potential"] = text(np.round(metal, 9), "V")
        found["charge"] = text(np.round(result.surface_charge, 9), "C/m²")
        found["gap"] = f"gap {text(result.z[-1], 'nm')}" if isinstance(result, core.Capacitor) else ""
    return found


def _overlaid(plots: Sequence[Plot]) -> Plot:
    """Merge plots onto axes that hold them all, with notes on what these axes do not show."""
    worded = max(plots, key=lambda each: "surface" in each.x.symbol)  # "surface" suits a plate too
    x, y = _spanning([each.x for each in (worded, *plots)]), _spanning([each.y for each in plots])
    curves: list[Curve] = []
    for curve in (curve for each in plots for curve in each.curves):
        rivals = (other for other in curves if other.source == curve.source)
        if curve.functional or not any(np.allclose([curve.x, curve.y], [other.x, other.y]) for other in rivals):
            curves.append(curve)
    once = {source for source, count in Counter(each.source for each in curves).items() if count == 1}
    curves = [replace(each, series="") if each.source in once and not each.functional else each for each in curves]
    notes = list(dict.fromkeys(note for each in plots for note in each.notes))
    if empty := dict.fromkeys(curve.source for curve in curves if not np.isfinite(curve.y).any()):
        notes.append(Note(f"{listed(empty)}: nothing to draw"))
    shown = values_between(curves, *x.range)
    if (shown > y.range[1]).any() or (not y.log and (shown < y.range[0]).any()):
        notes.append(Note("Curves run off the scale"))
    return replace(worded, x=x, y=y, curves=tuple(curves), notes=tuple(notes))


def _spanning(axes: Sequence[Axis]) -> Axis:
    log = any(axis.log for axis in axes)
    ends = [end for axis in axes for end in axis.range if end > 0 or not log]
    return replace(axes[0], log=log, range=(min(ends), max(ends)))


def _as_holoviews(plots: Sequence[Plot]) -> hv.Overlay | hv.Layout:
    """Return the plots styled for Bokeh, and for Matplotlib if that extension is loaded."""
    prepare_notebook()
    if hv.Store.current_backend not in hv.Store.renderers:
        hv.Store.set_current_backend("bokeh")
    overlays = [_overlay(plot) for plot in plots]
    if len(overlays) == 1:
        return overlays[0]
    return _styled(hv.Layout(overlays).cols(2), {"shared_axes": False}, {}, {"hspace": 0.35, "vspace": 0.35})


def _overlay(plot: Plot) -> hv.Overlay:
    x, y = (hv.Dimension(without_markup(axis.symbol), unit=axis.unit or None) for axis in (plot.x, plot.y))
    title = "\n".join((plot.title, *map(str, plot.notes))).replace("{", "{{").replace("}", "}}")  # HoloViews formats it
    frame: dict[str, Any] = {"show_grid": True, "show_legend": True}
    frame |= {"xlim": plot.x.range, "ylim": plot.y.range, "logx": plot.x.log, "logy": plot.y.log}
    bokeh = {"title": title, "frame_width": 300, "frame_height": 240, "fontsize": {"title": 10, "legend": 8}}
    bokeh |= {"backend_opts": {"plot.output_backend": "canvas"}}  # WebGL blots closely spaced points
    matplotlib = {"title": literal(title), "fontsize": {"title": 10, "legend": 7}}
    # On the elements, because an overlay's own options are lost when more is laid over it.
    elements = [_styled(_element(curve, x, y), frame, bokeh, matplotlib) for curve in plot.curves]
    labels = {curve.label: literal(curve.label) for curve in plot.curves}
    return _styled(hv.Overlay(elements), {}, {"legend_position": "right"}, {"legend_labels": labels})


def _element(curve: Curve, x: hv.Dimension, y: hv.Dimension) -> hv.Element:
    element = (hv.Scatter if curve.marker else hv.Curve)((curve.x, curve.y), x, y, label=curve.label)
    if curve.marker:
        bokeh: dict[str, Any] = {"marker": curve.marker, "size": 8, "fill_alpha": 0, "line_width": 1.8}
        matplotlib: dict[str, Any] = {"marker": "s"}
    else:
        bokeh = {"line_dash": list(curve.dash) or "solid", "line_width": curve.width}
        matplotlib = {"linestyle": (0, curve.dash) if curve.dash else "-", "linewidth": 0.65 * curve.width}
    return _styled(element, {"color": curve.color}, bokeh | {"tools": ["hover"]}, matplotlib)


def _styled(thing: Any, common: dict[str, Any], bokeh: dict[str, Any], matplotlib: dict[str, Any]) -> Any:
    for backend, own in (("bokeh", bokeh), ("matplotlib", matplotlib)):
        if backend in hv.Store.renderers:
            thing = thing.opts(backend=backend, **common, **own)
    return thing
