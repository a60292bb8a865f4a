"""Both decay lengths against concentration, beside the Debye length."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..parameters import RANGES
from ..plots import ranges
from ..plots.curves import theory, theory_point
from ..plots.description import Axis, Curve, Plot
from ..plots.style import INK, THIN
from .solving import reasons, solved

if TYPE_CHECKING:
    from .bulk import BulkTab

_CONCENTRATION = Axis("concentration", "mol/L", (0.001, 10), log=True)
_LENGTH = Axis("decay length", "nm", (0.1, 10), log=True)
BLANKS = {
    plot: Plot(plot, title, help_line, _CONCENTRATION, _LENGTH)
    for plot, title, help_line in (
        ("charge_decay", "Charge decay length", "Past the Kirkwood point the charge oscillates"),
        ("number_decay", "Number decay length", "Packing reaches further as the ions crowd"),
    )
}
KIRKWOOD_MARKER = "diamond"
STATE_MARKER = "square"


def decay_plots(tab: "BulkTab") -> list[Plot]:
    span = (RANGES["concentration"].low, RANGES["concentration"].high)
    ends = np.array(span)
    lengths = tab.electrolyte.debye_length * np.sqrt(tab.state.concentration / ends)
    debye = Curve("Debye length", "", ends, lengths, INK, width=THIN)
    endings = reasons({functional: branch.ending for functional, branch in tab.decay.items()})
    plots = []
    for kind in ("charge", "number"):
        curves = [debye, *(curve for functional in tab.decay for curve in _curves(tab, functional, kind))]
        lengths_shown = np.minimum(ranges.values_between(curves), 3 * lengths[0])  # they diverge at an instability
        plot = ranges.drawn(BLANKS[f"{kind}_decay"], curves, span, ranges.log_range(lengths_shown))
        plots.append(replace(plot, refusals=endings))
    return plots


def _curves(tab: "BulkTab", functional: str, kind: str) -> list[Curve]:
    branch = tab.decay[functional]
    concentrations = branch.column("ionic_strength") / tab.strength_per_concentration
    lengths = branch.column(f"{kind}_length")
    points = []
    if kind == "charge" and (kirkwood := tab.kirkwood_point(functional)) and functional in tab.at_kirkwood_point:
        # The curve has a cusp there, which its regular points would round off.
        length, index = tab.at_kirkwood_point[functional], np.searchsorted(concentrations, kirkwood)
        concentrations, lengths = np.insert(concentrations, index, kirkwood), np.insert(lengths, index, length)
        points.append(theory_point(functional, kirkwood, length, "Kirkwood point", KIRKWOOD_MARKER))
    if mode := getattr(solved(tab.modes).get(functional), kind, None):
        points.append(theory_point(functional, tab.state.concentration, mode.length, "this state", STATE_MARKER))
    return [theory(functional, concentrations, lengths), *points]
