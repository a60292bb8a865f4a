"""The four logarithmic plots, on which a tail's slope is its decay length."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pmdft_core.asymptotes import asymptote
from pmdft_core.results import Array, Capacitor, PairCorrelations
from pmdft_core.simulation.record import Points, Simulation

from ..plots import ranges
from ..plots.curves import outside_cores, resolved, simulated, theory
from ..plots.description import Axis, Curve, Plot
from ..plots.style import INK, THIN
from ..wording import names
from .profiles import Z
from .solving import Refusal, reasons, solved

if TYPE_CHECKING:
    from .layer import LayerTab

_FLOOR = 1e-7
R = Axis("distance from an ion, r", "nm")
BLANKS = {
    plot: Plot(plot, title, help_line, x, Axis(symbol, unit, (_FLOOR, 1), log=True))
    for plot, title, help_line, x, symbol, unit in (
        ("rho_z", "Charge near the plate", "Net charge of the ions; each dip is a change of sign", Z, "|ρ_{Z}|", ""),
        ("rho_n", "Crowding near the plate", "Excess number of ions; bumps are layers", Z, "|ρ_{N}|", ""),
        ("h_cc", "Charge around an ion", "The screening cloud of one ion, far from the plates", R, "|r·h_{CC}|", "nm"),
        ("h_dd", "Crowding around an ion", "Its shells of neighbours, of either sign", R, "|r·h_{DD}|", "nm"),
    )
}

_UNDER_AN_ASYMPTOTE = 3.4  # a line's width, at which its colour still shows


def tail_plots(tab: "LayerTab") -> list[Plot]:
    diameter = min(ion.diameter for ion in tab.electrolyte.ions)
    mid_gap = tab.state.gap / 2
    charge, number = _pair_of_plots(tab, ("rho_z", "rho_n"), tab.capacitors, tab.wall_simulation, diameter / 2, mid_gap)
    if charge.x.range[1] == mid_gap and _changes_sign_at_mid_gap(charge, tab.state.gap):
        charge = replace(charge, notes=(*charge.notes, "The dip at mid-gap is where the two plates' layers meet."))
    return [charge, number, *_pair_of_plots(tab, ("h_cc", "h_dd"), tab.pairs, tab.bulk_simulation, diameter, math.inf)]


def _changes_sign_at_mid_gap(plot: Plot, gap: float) -> bool:
    def dips(curve: Curve) -> bool:
        near, middle = np.interp([0.45 * gap, 0.5 * gap], curve.x, np.nan_to_num(curve.y))
        return bool(near > 100 * plot.y.range[0] and middle < near / 30)

    return any(dips(curve) for curve in plot.curves if curve.functional and not curve.series)


def _pair_of_plots(
    tab: "LayerTab",
    quantities: tuple[str, str],
    results: Mapping[str, Capacitor | PairCorrelations | Refusal],
    simulation: Simulation | None,
    contact: float,
    furthest: float,
) -> list[Plot]:
    """The two share their axes, so that slopes can be compared."""
    solutions = solved(results)
    if not solutions:
        return [replace(BLANKS[quantity], refusals=reasons(results)) for quantity in quantities]
    lines = {
        quantity: [
            _line(functional, solution, getattr(solution, quantity), contact)
            for functional, solution in solutions.items()
        ]
        for quantity in quantities
    }
    both = [line for group in lines.values() for line in group]
    floor = max(_FLOOR, min(solution.noise_floor for solution in solutions.values()))
    top = 10.0 ** math.ceil(math.log10(ranges.values_between(both, end=furthest).max(initial=100 * floor)))
    reach = max(ranges.reach(line.x[line.x <= furthest], line.y[line.x <= furthest], floor) for line in both)
    end = min(ranges.round_up(max(reach, 4 * contact)), furthest)
    plots = []
    for quantity, curves in lines.items():
        vanishing = [line.functional for line in curves if not (line.y > floor).any()]
        notes = [f"{names(vanishing)}: zero everywhere, so there is nothing to draw."] if vanishing else []
        if tab.state.asymptotes:
            asymptotes, missing = _asymptotes(tab, quantity, solutions, contact)
            curves = [*(replace(line, width=_UNDER_AN_ASYMPTOTE) for line in curves), *asymptotes]
            missing = [functional for functional in missing if functional not in vanishing]
            notes += [f"{names(missing)}: no clean tail to lay an asymptote on."] if missing else []
        if simulation:
            curves = [*curves, simulated(simulation, _sizes(simulation, quantity))]
        plot = ranges.drawn(BLANKS[quantity], curves, (0, end), (floor, top))
        plots.append(replace(plot, notes=tuple(notes), refusals=reasons(results)))
    return plots


def _line(functional: str, solution: Capacitor | PairCorrelations, values: Array, contact: float) -> Curve:
    x, y = (solution.z, values) if isinstance(solution, Capacitor) else (solution.r, solution.r * values)
    return theory(functional, x, resolved(outside_cores(x, y, contact), solution.noise_floor))


def _asymptotes(
    tab: "LayerTab", quantity: str, solutions: Mapping[str, Capacitor | PairCorrelations], contact: float
) -> tuple[list[Curve], list[str]]:
    """The curves, and the functionals that have none."""
    curves, missing, modes = [], [], solved(tab.modes)
    for functional, solution in solutions.items():
        tail = asymptote(tab.electrolyte, modes[functional], solution, quantity) if functional in modes else None
        if tail is None:
            missing.append(functional)
        else:
            line = _line(functional, solution, tail, contact)
            curves.append(replace(line, series="asymptote", color=INK, dash=(), width=THIN))
    return curves, missing


def _sizes(simulation: Simulation, quantity: str) -> Points:
    points = simulation.points(quantity).resolved()
    weight = 1.0 if simulation.state.gap else points.x
    return Points(points.x, weight * np.abs(points.y), weight * points.error)
