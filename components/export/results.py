"""`pmdft.plot`: results of one kind on the page's plots, overlaid and told apart."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import holoviews as hv
import numpy as np

import pmdft_core as core
from pmdft_core.model.limits import shape_in_words

from ..functional_words import words_of
from ..plots.catalogue import FOR_RESULTS
from ..plots.description import Axis, Curve, Note, Plot
from ..plots.ranges import values_between
from ..plots.scene import Results, Scene
from ..plots.style import salt_of
from ..wording import listed
from .comparisons import plots_of
from .elements import as_holoviews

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
    """The page's plots of these results, overlaid, as HoloViews objects.

    Args:
        results: what the solvers return, all of one kind, one by one or as a list. A curve is labelled by its
            functional and by whatever else differs, and further curves of one functional are paler. A
            `Comparison` or a `Fit` gives a plot of its own, with the data over the theory.

    Returns:
        An Overlay, or a Layout of them where that kind has several plots. The axes give the units.

    Raises:
        ParameterError: if there is no result, something is not a result, the kinds differ or there are no points.
    """
    results = _checked(tuple(results[0]) if len(results) == 1 and isinstance(results[0], list | tuple) else results)
    if isinstance(results[0], core.Comparison):
        return as_holoviews([each for result in results for each in plots_of(result)])
    span = _span(results)
    drawn: dict[str, list[Plot]] = {}
    for n, (result, name) in enumerate(zip(results, _names(results), strict=True)):
        alike = [other.functional == result.functional for other in results]
        paleness = _PALEST * sum(alike[:n]) / max(sum(alike) - 1, 1.5)
        for each in _plots(result, span, tuple(other.functional for other in results)):
            curves = tuple(_renamed(curve, name, paleness) for curve in each.curves)
            drawn.setdefault(each.id, []).append(replace(each, curves=curves, notes=_notes(result, name, each)))
    return as_holoviews([_overlaid(plots) for plots in drawn.values()])


def _checked(results: tuple) -> tuple:
    for result in results or [results]:
        if type(result) not in _KINDS:
            kinds = ", ".join(kind.__name__ for kind in _KINDS)
            raise core.ParameterError(f"{result!r:.80} is not a result: plot takes one or more of {kinds}")
    given = dict.fromkeys(type(result).__name__ for result in results)
    if len(given) > 1 and not all(isinstance(result, core.Comparison) for result in results):
        raise core.ParameterError(f"{listed(given)} are different kinds of result: plot each kind on its own")
    return results


def _span(results: Sequence[Any]) -> tuple[float, float]:
    """Of all their points along x, with some room around a lone one."""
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


def _plots(result: Any, span: tuple[float, float], beside: tuple[str, ...]) -> list[Plot]:
    source, held = _SOURCES[type(result)][0], {}
    signs = np.prod(result.plate_potentials or result.surface_charge) if source == "force_like" else 1
    if signs < 0:
        source = "force_opposite"
    if isinstance(result, core.DecayModes):  # a marker on a curve without points
        held["modes"] = Results({result.functional: result})
        origin = {"electrolyte": result.electrolyte, "functional": result.functional}
        result = core.DecayCurve(*np.empty((6, 0)), None, None, **origin)  # type: ignore[arg-type,call-arg]
    held[source] = Results({result.functional: result})
    held[source].span = span
    scene = Scene(result.electrolyte, shape=getattr(result, "shape", "plane"), beside=beside, **held)  # type: ignore[arg-type]
    plots = [kind.draw(scene) for kind in FOR_RESULTS if kind.source == source]
    if signs == 0:
        plots = [replace(each, id="force", title="Force with a plate at zero") for each in plots]
    return [replace(each, curves=tuple(curve for curve in each.curves if len(curve.x))) for each in plots]


def _renamed(curve: Curve, name: str, paleness: float) -> Curve:
    if not curve.functional:  # a line to compare with, such as the Debye length
        return replace(curve, series=f"for {name}")
    return replace(curve, source=name, series="" if curve.marker else curve.series, color=_paler(curve.color, paleness))


def _notes(result: Any, name: str, plot: Plot) -> tuple[Note, ...]:
    notes = [f"{name} is broken: see its note"] if getattr(result, "note", None) else []
    breaks = plot.notes if isinstance(result, core.DecayCurve) else ()
    if plot.words and len(result.electrolyte.ions) > 2 and (salt := salt_of(result.electrolyte)):
        notes.append(", ".join(f"{_IONS[sign]}: species {n + 1}" for sign, n in sorted(salt.items())))
    renamed = (replace(note, about=tuple((name, value) for _, value in note.about)) for note in breaks)
    return (*map(Note, notes), *renamed)


def _names(results: Sequence[Any]) -> list[str]:
    """Each one's functional, and the conditions that not all share."""
    conditions = [_conditions(result) for result in results]
    differing = [name for name in conditions[0] if len({each[name] for each in conditions}) > 1]
    if not {"potential", "charge"} <= set(differing):  # where one is held, the other is an outcome
        differing = [name for name in differing if name not in ("potential", "charge")]
    labels = [
        ", ".join(filter(None, [words_of(result.functional).label, *(each[name] for name in differing)]))
        for result, each in zip(results, conditions, strict=True)
    ]
    return [f"{one} ({labels[: n + 1].count(one)})" if labels.count(one) > 1 else one for n, one in enumerate(labels)]


def _conditions(result: Any) -> dict[str, str]:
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


def _paler(color: str, white: float) -> str:
    return "#" + "".join(f"{round(part + white * (255 - part)):02x}" for part in bytes.fromhex(color[1:]))


def _overlaid(plots: Sequence[Plot]) -> Plot:
    """On axes that hold them all, with remarks on what these axes do not show."""
    worded = max(plots, key=lambda each: "surface" in each.x.symbol)  # which holds for a plate too
    x, y = _spanning([each.x for each in (worded, *plots)]), _spanning([each.y for each in plots])
    curves: list[Curve] = []
    for curve in (curve for each in plots for curve in each.curves):
        if curve.functional or not any(_coincide(curve, other) for other in curves):
            curves.append(curve)
    sources = [curve.source for curve in curves]
    curves = [
        each if each.functional or sources.count(each.source) > 1 else replace(each, series="") for each in curves
    ]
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


def _coincide(one: Curve, other: Curve) -> bool:
    return one.source == other.source and np.allclose([one.x, one.y], [other.x, other.y])
