"""A curved electrode's capacitance and charge against its radius."""

from dataclasses import replace

import numpy as np

from . import ranges
from .description import Axis, Curve, Plot
from .electrode import MICROFARAD_PER_CM2
from .scene import Scene, plot_of

_R = Axis("radius, R", "nm", (0.1, 10), log=True)
_HELP = "Per area, at the potential ψ"


@plot_of("by_radius", "Capacitance against radius", _HELP, _R, Axis("C", "µF/cm²"), "curved")
def capacitance_by_radius(blank: Plot, scene: Scene) -> Plot:
    curves = scene.lines(scene.by_radius, "capacitance", MICROFARAD_PER_CM2)
    top = ranges.round_up(1.08 * ranges.values_between(curves, *scene.by_radius.span).max(initial=1))
    return _against_radius(blank, scene, curves, (0, top))


@plot_of("by_radius", "Charge against radius", _HELP, _R, Axis("σ", "C/m²"), "curved")
def charge_by_radius(blank: Plot, scene: Scene) -> Plot:
    curves = scene.lines(scene.by_radius, "surface_charge")
    values = np.append(ranges.values_between(curves, *scene.by_radius.span), 0)
    return _against_radius(blank, scene, curves, ranges.linear_range(values, 0.01))


def _against_radius(blank: Plot, scene: Scene, curves: list[Curve], y: tuple[float, float]) -> Plot:
    return replace(
        ranges.drawn(blank, curves, scene.by_radius.span, y),
        help=f"{blank.help} = {scene.potential:g} V".replace("-", "−"),
        marks={f"{scene.radius:g} nm": dict.fromkeys(scene.by_radius, scene.radius)} if scene.radius else {},
    )
