"""Both decay lengths against concentration, beside the Debye length."""

from dataclasses import replace

import numpy as np

from . import ranges
from .curves import theory, theory_point
from .description import Axis, Curve, Plot
from .scene import Scene, plot_of
from .style import INK, LANDMARK, STATE_MARKER, THIN

_CONCENTRATION = Axis("concentration", "mol/L", (0.001, 10), log=True)
_LENGTH = Axis("decay length", "nm", (0.1, 10), log=True)


@plot_of("decay", "Charge decay length", "Past the Kirkwood point the charge oscillates", _CONCENTRATION, _LENGTH)
def charge_decay(blank: Plot, scene: Scene) -> Plot:
    return _lengths(blank, scene, "charge")


@plot_of("decay", "Number decay length", "Packing reaches further as the ions crowd", _CONCENTRATION, _LENGTH)
def number_decay(blank: Plot, scene: Scene) -> Plot:
    return _lengths(blank, scene, "number")


def _lengths(blank: Plot, scene: Scene, kind: str) -> Plot:
    present, ends = scene.concentration or scene.electrolyte.ionic_strength, np.array(scene.decay.span)
    per_strength = present / scene.electrolyte.ionic_strength
    debye = Curve("Debye length", "", ends, scene.electrolyte.debye_length * np.sqrt(present / ends), INK, width=THIN)
    curves = [debye]
    for functional, decay in scene.decay.items():
        x, y, points = decay.ionic_strength * per_strength, getattr(decay, f"{kind}_length"), []
        if kind == "charge" and decay.kirkwood_point and (length := scene.kirkwood_lengths.get(functional)):
            # The curve has a cusp there, which its regular points would round off.
            x, y = np.append(x, decay.kirkwood_point * per_strength), np.append(y, length)
            points.append(theory_point(functional, x[-1], length, "Kirkwood point", LANDMARK))
        if mode := getattr(scene.modes.get(functional), kind, None):
            points.append(theory_point(functional, present, mode.length, "this state", STATE_MARKER))
        curves += [theory(functional, np.sort(x), y[x.argsort()]), *points]
    shown = np.minimum(ranges.values_between(curves), 3 * debye.y[0])  # they diverge at an instability
    if scene.concentration is None:
        blank = replace(blank, x=replace(blank.x, symbol="ionic strength"))
    return ranges.drawn(blank, curves, scene.decay.span, ranges.log_range(shown))
