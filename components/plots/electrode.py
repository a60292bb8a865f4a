"""An electrode's capacitance and charge against its potential or its radius, and the force between two plates."""

from dataclasses import replace

import numpy as np

from pmdft_core.model import MOLAR, force_unit

from . import ranges
from .description import Axis, Curve, Note, Plot, Span, note_on
from .scene import Scene, plot_of, uploaded
from .style import LANDMARK

MICROFARAD_PER_CM2 = 100  # in one F/m²
MILLINEWTON_PER_M = 1000  # in one N/m
_PSI, _R = Axis("electrode potential, ψ", "V"), Axis("radius, R", "nm", (0.1, 10), log=True)
_C, _SIGMA = Axis("C", "µF/cm²"), Axis("σ", "C/m²")
_L, _PI, _F_OVER_R = Axis("gap, L", "nm"), Axis("Π", "kT/nm³"), Axis("F/R", "mN/m")
_AT_A_POTENTIAL = "Per area, at the potential ψ"
_LIKE = "Both at +ΔΦ/2. Positive pressure pushes them apart"
_OPPOSITE = "At +ΔΦ/2 and −ΔΦ/2. Negative pressure pulls them together"


@plot_of("capacitance", "Differential capacitance", "One electrode's extra charge per extra volt", _PSI, _C)
def capacitance(blank: Plot, scene: Scene) -> Plot:
    curves = scene.lines(scene.capacitance, "capacitance", MICROFARAD_PER_CM2)
    curves += [_zero_charge(scene, name, MICROFARAD_PER_CM2 * at.capacitance) for name, at in scene.uncharged.items()]
    curves += _measured(scene, "F/m2", MICROFARAD_PER_CM2)
    top = ranges.round_up(1.08 * ranges.values_between(scene.in_sight(curves), *scene.capacitance.span).max(initial=1))
    return _against_potential(blank, scene, curves, (0, top))


@plot_of("capacitance", "Charge on the electrode", "Its slope is the capacitance", _PSI, _SIGMA)
def surface_charge(blank: Plot, scene: Scene) -> Plot:
    curves = scene.lines(scene.capacitance, "surface_charge")
    curves += [_zero_charge(scene, name, 0.0) for name in scene.uncharged] + _measured(scene, "C/m2", 1)
    values = ranges.values_between(scene.in_sight(curves), *scene.capacitance.span)
    return _against_potential(blank, scene, curves, ranges.linear_range(values, 0.01))


@plot_of("by_radius", "Capacitance against radius", _AT_A_POTENTIAL, _R, _C, "curved")
def capacitance_by_radius(blank: Plot, scene: Scene) -> Plot:
    curves = scene.lines(scene.by_radius, "capacitance", MICROFARAD_PER_CM2)
    top = ranges.round_up(1.08 * ranges.values_between(curves, *scene.by_radius.span).max(initial=1))
    return _against_radius(blank, scene, curves, (0, top))


@plot_of("by_radius", "Charge against radius", _AT_A_POTENTIAL, _R, _SIGMA, "curved")
def charge_by_radius(blank: Plot, scene: Scene) -> Plot:
    curves = scene.lines(scene.by_radius, "surface_charge")
    values = np.append(ranges.values_between(curves, *scene.by_radius.span), 0)
    return _against_radius(blank, scene, curves, ranges.linear_range(values, 0.01))


@plot_of("force_like", "Force between like-charged plates", _LIKE, _L, _PI, "plates")
def force_like(blank: Plot, scene: Scene) -> Plot:
    forces = getattr(scene, blank.id)
    least = 0.01 * MOLAR * sum(ion.concentration for ion in scene.electrolyte.ions)  # 1 % of the ideal pressure
    if scene.on_sphere:
        curves = scene.lines(forces, "force_over_radius", MILLINEWTON_PER_M)
        unknown = [name for name, force in forces.items() if np.isnan(force.force_over_radius).any()]
        notes = note_on(unknown, "{}: F/R is unknown, since the plates have no solution far apart.")
        blank = replace(blank, title=blank.title.replace("plates", "sphere and plate"), y=_F_OVER_R, notes=notes)
        curves += _measured(scene, "N/m", MILLINEWTON_PER_M)
        least *= MILLINEWTON_PER_M * force_unit(scene.electrolyte.temperature)
    else:
        curves = scene.lines(forces, "disjoining_pressure") + _measured(scene, "kT/nm3", 1)
    if scene.on_sphere or scene.at_fixed_charge:
        plates, sign = blank.help.replace(" pressure", "").split(". ")
        blank = replace(blank, help=f"{plates}{' when apart, then at fixed charge' * scene.at_fixed_charge}. {sign}")
    values = np.append(ranges.values_between(scene.in_sight(curves), 0, forces.span[1]), 0)
    marks = {f"gap {scene.gap:g} nm": dict.fromkeys(forces, scene.gap)} if scene.gap else {}
    return blank.drawn(curves, (0, forces.span[1]), ranges.linear_range(values, least), marks=marks)


force_opposite = force_like.sibling(
    "force_opposite", "Force between oppositely charged plates", _OPPOSITE, _PI, source="force_opposite"
)


def _measured(scene: Scene, unit: str, scale: float) -> list[Curve]:
    """Return the visitor's data times `scale`, if they are in this unit."""
    if not scene.measurement or scene.measurement.unit != unit:
        return []
    return [uploaded(scene.file_name, x, scale * y) for x, y in scene.measurement.series.values()]


def _zero_charge(scene: Scene, functional: str, y: float) -> Curve:
    return scene.point(functional, scene.uncharged[functional].potential, y, "zero charge", LANDMARK)


def _against_potential(blank: Plot, scene: Scene, curves: list[Curve], y: Span) -> Plot:
    notes = (Note("With the inner layer of your data, by Grahame's method."),) * scene.by_grahame
    return blank.drawn(curves, scene.capacitance.span, y, notes=notes, marks={} if scene.by_grahame else scene.plates)


def _against_radius(blank: Plot, scene: Scene, curves: list[Curve], y: Span) -> Plot:
    help_line = f"{blank.help} = {scene.potential:g} V".replace("-", "−")
    marks = {f"{scene.radius:g} nm": dict.fromkeys(scene.by_radius, scene.radius)} if scene.radius else {}
    return blank.drawn(curves, scene.by_radius.span, y, help=help_line, marks=marks)
