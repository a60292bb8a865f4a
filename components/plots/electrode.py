"""One electrode's capacitance and charge, and the force between two plates."""

from dataclasses import replace

import numpy as np

from pmdft_core import ForceCurve
from pmdft_core.model.units import MOLAR, force_unit

from . import ranges
from .curves import uploaded
from .description import Axis, Curve, Note, Plot, note_on
from .scene import Results, Scene, plot_of
from .style import LANDMARK

MICROFARAD_PER_CM2 = 100  # in one F/m²
MILLINEWTON_PER_M = 1000  # in one N/m
_PSI, _C = Axis("electrode potential, ψ", "V"), Axis("C", "µF/cm²")
_L, _PI = Axis("gap, L", "nm"), Axis("Π", "kT/nm³")
_F_OVER_R = Axis("F/R", "mN/m")


@plot_of("capacitance", "Differential capacitance", "One electrode's extra charge per extra volt", _PSI, _C)
def capacitance(blank: Plot, scene: Scene) -> Plot:
    scale, span = MICROFARAD_PER_CM2, scene.capacitance.span
    curves = scene.lines(scene.capacitance, "capacitance", scale)
    curves += [_zero_charge(scene, name, scale * each.capacitance) for name, each in scene.uncharged.items()]
    curves += _measured(scene, "F/m2", scale)
    top = ranges.round_up(1.08 * ranges.values_between(scene.in_sight(curves), *span).max(initial=1))
    return _of_electrode(ranges.drawn(blank, curves, span, (0, top)), scene)


@plot_of("capacitance", "Charge on the electrode", "Its slope is the capacitance", _PSI, Axis("σ", "C/m²"))
def surface_charge(blank: Plot, scene: Scene) -> Plot:
    curves = scene.lines(scene.capacitance, "surface_charge")
    curves += [_zero_charge(scene, name, 0.0) for name in scene.uncharged]
    curves += _measured(scene, "C/m2", 1)
    span = ranges.linear_range(ranges.values_between(scene.in_sight(curves), *scene.capacitance.span), 0.01)
    return _of_electrode(ranges.drawn(blank, curves, scene.capacitance.span, span), scene)


@plot_of(
    "force_like",
    "Force between like-charged plates",
    "Both at +ΔΦ/2. Positive pressure pushes them apart",
    _L,
    _PI,
    "plates",
)
def force_like(blank: Plot, scene: Scene) -> Plot:
    return _forces(blank, scene, scene.force_like, "Both at +ΔΦ/2", "Positive pushes them apart")


@plot_of(
    "force_opposite",
    "Force between oppositely charged plates",
    "At +ΔΦ/2 and −ΔΦ/2. Negative pressure pulls them together",
    _L,
    _PI,
    "plates",
)
def force_opposite(blank: Plot, scene: Scene) -> Plot:
    return _forces(blank, scene, scene.force_opposite, "At +ΔΦ/2 and −ΔΦ/2", "Negative pulls them together")


def _measured(scene: Scene, unit: str, scale: float) -> list[Curve]:
    """The visitor's data, if they are of this unit."""
    if not scene.measurement or scene.measurement.unit != unit:
        return []
    return [uploaded(scene.file_name, x, scale * y) for x, y in scene.measurement.series.values()]


def _of_electrode(plot: Plot, scene: Scene) -> Plot:
    if scene.by_grahame:
        return replace(plot, notes=(Note("With the inner layer of your data, by Grahame's method."),))
    return replace(plot, marks=scene.plates)


def _zero_charge(scene: Scene, functional: str, y: float) -> Curve:
    return scene.point(functional, scene.uncharged[functional].potential, y, "zero charge", LANDMARK)


def _forces(blank: Plot, scene: Scene, forces: Results[ForceCurve], plates: str, sign: str) -> Plot:
    least = 0.01 * MOLAR * sum(ion.concentration for ion in scene.electrolyte.ions)  # of the ideal pressure
    if scene.on_sphere:
        curves = scene.lines(forces, "force_over_radius", MILLINEWTON_PER_M)
        unknown = [name for name, force in forces.items() if np.isnan(force.force_over_radius).any()]
        notes = note_on(unknown, "{}: F/R is unknown, since the plates have no solution far apart.")
        blank = replace(blank, title=blank.title.replace("plates", "sphere and plate"), y=_F_OVER_R, notes=notes)
        curves += _measured(scene, "N/m", MILLINEWTON_PER_M)
        least *= MILLINEWTON_PER_M * force_unit(scene.electrolyte.temperature)
    else:
        curves = scene.lines(forces, "disjoining_pressure")
        curves += _measured(scene, "kT/nm3", 1)
    if scene.on_sphere or scene.at_fixed_charge:
        blank = replace(blank, help=f"{plates}{' when apart, then at fixed charge' * scene.at_fixed_charge}. {sign}")
    widest = forces.span[1]
    values = ranges.values_between(scene.in_sight(curves), 0, widest)
    plot = ranges.drawn(blank, curves, (0, widest), ranges.linear_range(np.append(values, 0), least))
    return replace(plot, marks={f"gap {scene.gap:g} nm": dict.fromkeys(forces, scene.gap)} if scene.gap else {})
