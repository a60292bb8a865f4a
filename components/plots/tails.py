"""The four logarithmic plots, on which a tail's slope is its decay length."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from pmdft_core import Capacitor, Electrode, PairCorrelations
from pmdft_core.asymptotes import asymptote
from pmdft_core.results import Array
from pmdft_core.simulation.record import Points, Simulation

from ..wording import names
from . import ranges
from .curves import outside_cores, resolved, simulated, theory
from .description import Axis, Curve, Plot
from .profiles import Z, gap_of
from .scene import Scene, plot_of
from .style import INK, THIN

Solution = Capacitor | Electrode | PairCorrelations

R = Axis("distance from an ion, r", "nm")
_FLOOR = 1e-7
_UNDER_AN_ASYMPTOTE = 3.4  # a line's width, at which its colour still shows


def _size(symbol: str, unit: str = "") -> Axis:
    return Axis(f"|{symbol}|", unit, (_FLOOR, 1), log=True)


@plot_of("walls", "Charge near the plate", "Net charge of the ions; each dip is a change of sign", Z, _size("ρ_{Z}"))
def rho_z(blank: Plot, scene: Scene) -> Plot:
    plot, gap = _at_the_wall(blank, scene), min(map(gap_of, scene.walls.values()))

    def dips(curve: Curve) -> bool:
        near, middle = np.interp([0.45 * gap, 0.5 * gap], curve.x, np.nan_to_num(curve.y))
        return bool(near > 100 * plot.y.range[0] and middle < near / 30)

    if plot.x.range[1] == gap / 2 and any(dips(each) for each in plot.curves if each.functional and not each.series):
        return replace(plot, notes=(*plot.notes, "The dip at mid-gap is where the two plates' layers meet."))
    return plot


@plot_of("walls", "Crowding near the plate", "Excess number of ions; bumps are layers", Z, _size("ρ_{N}"))
def rho_n(blank: Plot, scene: Scene) -> Plot:
    return _at_the_wall(blank, scene)


@plot_of(
    "pairs", "Charge around an ion", "The screening cloud of one ion, far from the plates", R, _size("r·h_{CC}", "nm")
)
def h_cc(blank: Plot, scene: Scene) -> Plot:
    return _around_an_ion(blank, scene)


@plot_of("pairs", "Crowding around an ion", "Its shells of neighbours, of either sign", R, _size("r·h_{DD}", "nm"))
def h_dd(blank: Plot, scene: Scene) -> Plot:
    return _around_an_ion(blank, scene)


def _at_the_wall(blank: Plot, scene: Scene) -> Plot:
    mid_gap = min(map(gap_of, scene.walls.values())) / 2
    return _tails(blank, scene, ("rho_z", "rho_n"), scene.walls, scene.wall_simulation, mid_gap)


def _around_an_ion(blank: Plot, scene: Scene) -> Plot:
    return _tails(blank, scene, ("h_cc", "h_dd"), scene.pairs, scene.bulk_simulation, math.inf)


def _tails(
    blank: Plot,
    scene: Scene,
    sharing_axes: tuple[str, str],
    solutions: Mapping[str, Solution],
    simulation: Simulation | None,
    furthest: float,
) -> Plot:
    """Of the field that the plot is named after. Two plots share their axes, so that slopes can be compared."""
    lines = {name: [_line(each, getattr(each, name)) for each in solutions.values()] for name in sharing_axes}
    curves, both = lines[blank.id], [line for group in lines.values() for line in group]
    floor = max(_FLOOR, min(solution.noise_floor for solution in solutions.values()))
    top = 10.0 ** math.ceil(math.log10(ranges.values_between(both, end=furthest).max(initial=100 * floor)))
    reach = max(ranges.reach(line.x[line.x <= furthest], line.y[line.x <= furthest], floor) for line in both)
    end = min(ranges.round_up(max(reach, 4 * min(map(_contact, solutions.values())))), furthest)
    vanishing = [line.functional for line in curves if not (line.y > floor).any()]
    notes = [f"{names(vanishing)}: zero everywhere, so there is nothing to draw."] if vanishing else []
    if scene.asymptotes:
        curves, missing = [replace(line, width=_UNDER_AN_ASYMPTOTE) for line in curves], []
        for name, solution in solutions.items():
            tail = asymptote(scene.electrolyte, scene.modes[name], solution, blank.id) if name in scene.modes else None
            if tail is not None:
                curves.append(replace(_line(solution, tail), series="asymptote", color=INK, dash=(), width=THIN))
            elif name not in vanishing:
                missing.append(name)
        notes += [f"{names(missing)}: no clean tail to lay an asymptote on."] if missing else []
    if simulation:
        points = simulation.points(blank.id).resolved()
        weight = 1.0 if simulation.state.gap else points.x
        curves.append(simulated(simulation, Points(points.x, weight * np.abs(points.y), weight * points.error)))
    return replace(ranges.drawn(blank, curves, (0, end), (floor, top)), notes=tuple(notes))


def _contact(solution: Solution) -> float:
    diameter = min(ion.diameter for ion in solution.electrolyte.ions)
    return diameter if isinstance(solution, PairCorrelations) else diameter / 2


def _line(solution: Solution, values: Array) -> Curve:
    x, y = (solution.r, solution.r * values) if isinstance(solution, PairCorrelations) else (solution.z, values)
    return theory(solution.functional, x, resolved(outside_cores(x, y, _contact(solution)), solution.noise_floor))
