"""One electrode's capacitance and charge, and the force between two plates."""

from dataclasses import replace

import numpy as np

from pmdft_core import ForceCurve
from pmdft_core.results import Array
from pmdft_core.units import MOLAR

from . import ranges
from .curves import theory, theory_point, uploaded
from .description import Axis, Curve, Plot
from .scene import Results, Scene, plot_of
from .style import LANDMARK

MICROFARAD_PER_CM2 = 100  # in one F/m²
_PSI, _C = Axis("electrode potential, ψ", "V"), Axis("C", "µF/cm²")
_L, _PI = Axis("gap, L", "nm"), Axis("Π", "kT/nm³")


@plot_of("capacitance", "Differential capacitance", "One electrode's extra charge per extra volt", _PSI, _C)
def capacitance(blank: Plot, scene: Scene) -> Plot:
    scale, span = MICROFARAD_PER_CM2, scene.capacitance.span
    curves = [_line(name, each.potential, scale * each.capacitance) for name, each in scene.capacitance.items()]
    curves += [_zero_charge(scene, name, scale * each.capacitance) for name, each in scene.uncharged.items()]
    if scene.measurement:
        potential, measured = scene.measurement.series["capacitance"]
        curves.append(uploaded(scene.file_name, potential, scale * measured))
    top = ranges.round_up(1.08 * ranges.values_between(curves, *span).max(initial=1))
    return replace(ranges.drawn(blank, curves, span, (0, top)), marks=scene.plates)


@plot_of("capacitance", "Charge on the electrode", "Its slope is the capacitance", _PSI, Axis("σ", "C/m²"))
def surface_charge(blank: Plot, scene: Scene) -> Plot:
    curves = [_line(name, each.potential, each.surface_charge) for name, each in scene.capacitance.items()]
    curves += [_zero_charge(scene, name, 0.0) for name in scene.uncharged]
    span = ranges.linear_range(ranges.values_between(curves), 0.01)
    return replace(ranges.drawn(blank, curves, scene.capacitance.span, span), marks=scene.plates)


@plot_of(
    "force_like", "Force between like-charged plates", "Both at +ΔΦ/2. Positive pressure pushes them apart", _L, _PI
)
def force_like(blank: Plot, scene: Scene) -> Plot:
    return _forces(blank, scene, scene.force_like)


@plot_of(
    "force_opposite",
    "Force between oppositely charged plates",
    "At +ΔΦ/2 and −ΔΦ/2. Negative pressure pulls them together",
    _L,
    _PI,
)
def force_opposite(blank: Plot, scene: Scene) -> Plot:
    return _forces(blank, scene, scene.force_opposite)


def _line(functional: str, x: Array, y: Array) -> Curve:
    return theory(functional, np.sort(x), y[x.argsort()])


def _zero_charge(scene: Scene, functional: str, y: float) -> Curve:
    return theory_point(functional, scene.uncharged[functional].potential[0], y, "zero charge", LANDMARK)


def forces_shown_from(contact: float, widest: float) -> float:
    """Towards one diameter the force grows so large that it would flatten the rest."""
    return min(max(1.25 * contact, 0.1 * widest), widest)


def _forces(blank: Plot, scene: Scene, forces: Results[ForceCurve]) -> Plot:
    curves = [_line(functional, force.gap, force.disjoining_pressure) for functional, force in forces.items()]
    contact = 1.05 * max(ion.diameter for force in forces.values() for ion in force.electrolyte.ions)
    widest = forces.span[1]
    values = ranges.values_between(curves, forces_shown_from(contact, widest))
    ideal_pressure = MOLAR * sum(ion.concentration for ion in scene.electrolyte.ions)
    plot = ranges.drawn(blank, curves, (0, widest), ranges.linear_range(np.append(values, 0), 0.01 * ideal_pressure))
    return replace(plot, marks={f"gap {scene.gap:g} nm": dict.fromkeys(forces, scene.gap)} if scene.gap else {})
