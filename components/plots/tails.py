"""The four logarithmic plots, on which a tail's slope is its decay length."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from pmdft_core import DecayMode, PairCorrelations
from pmdft_core.model import Array
from pmdft_core.observe.asymptotes import Solution, asymptote, leading_tail, usual_number_tail
from pmdft_core.simulation import Points, Simulation

from . import ranges
from .description import Axis, Curve, Plot, note_on
from .profiles import Z
from .scene import Scene, outside_cores, plot_of, simulated
from .style import INK, THIN

R = Axis("distance from an ion, r", "nm")
FLOOR = 1e-7  # the lowest that a logarithmic axis reaches
_AT_THE_WALL, _AROUND_AN_ION = ("rho_z", "rho_n"), ("h_cc", "h_dd")  # each pair shares its axes, to compare slopes
_ABOUT_DIPS = "; each dip changes its sign"
_UNDER_AN_ASYMPTOTE = 3.4  # a line's width, at which its colour still shows


def _size(symbol: str, unit: str = "") -> Axis:
    return Axis(f"|{symbol}|", unit, (FLOOR, 1), log=True)


@plot_of("walls", "Charge near the plate", "Net charge" + _ABOUT_DIPS, Z, _size("ρ_{Z}"))
def rho_z(blank: Plot, scene: Scene) -> Plot:
    plot, mid_gap = _tails(blank, scene), _sources(blank, scene)[2]
    if not plot.y.log or plot.x.range[1] < mid_gap or scene.shape != "plane":
        return plot

    def dips(curve: Curve) -> bool:
        near, middle = np.interp([0.9 * mid_gap, mid_gap], curve.x, np.nan_to_num(curve.y))
        return bool(near > 100 * plot.y.range[0] and middle < near / 30)

    dipping = [each.functional for each in plot.curves if each.functional and not each.series and dips(each)]
    return replace(plot, notes=plot.notes + note_on(dipping, "At mid-gap the plates' layers meet."))


@plot_of("pairs", "Charge around an ion", "Its screening cloud, far from the plates", R, _size("r·h_{CC}", "nm"))
def h_cc(blank: Plot, scene: Scene) -> Plot:
    return _tails(blank, scene)


rho_n = rho_z.sibling("rho_n", "Crowding near the plate", "Excess number of ions; bumps are layers", _size("ρ_{N}"))
h_dd = h_cc.sibling(
    "h_dd", "Crowding around an ion", "Its shells of neighbours, of either sign", _size("r·h_{DD}", "nm")
)


def tail_at_an_ion(scene: Scene, functional: str, quantity: str) -> DecayMode | None:
    """Return the mode in the tail of `h_cc` or `h_dd`: the one that is drawn, or else the one that the poles give."""
    modes, pairs = scene.modes.get(functional), scene.pairs.get(functional)
    if not modes:
        return None
    drawn = leading_tail(scene.electrolyte, modes, pairs, quantity, FLOOR) if pairs else None
    if quantity == "h_cc":
        return drawn or modes.charge_tail
    return drawn if pairs else usual_number_tail(modes)


def _sources(blank: Plot, scene: Scene) -> tuple[Mapping[str, Solution], Simulation | None, float]:
    """Return what the plot draws, and the furthest that its x axis may reach, in nm."""
    if blank.id in _AT_THE_WALL:
        return scene.walls, scene.wall_simulation, min(wall.width for wall in scene.walls.values()) / 2
    return scene.pairs, scene.bulk_simulation, math.inf


def _tails(blank: Plot, scene: Scene) -> Plot:
    """Draw the size of the results' field that the plot is named after."""
    if scene.log is False:
        return _with_signs(blank, scene)
    solutions, simulation, furthest = _sources(blank, scene)
    sharing_axes = _AT_THE_WALL if blank.id in _AT_THE_WALL else _AROUND_AN_ION
    lines = {name: [_line(scene, each, getattr(each, name)) for each in solutions.values()] for name in sharing_axes}
    curves, both = lines[blank.id], [line for group in lines.values() for line in group]
    floor = max(FLOOR, min(solution.noise_floor for solution in solutions.values()))
    points = {name: _simulated_size(simulation, name) for name in sharing_axes} if simulation else {}
    highest = ranges.values_between([*both, *filter(scene.shows, points.values())], end=furthest).max(initial=1)
    top = 10.0 ** math.ceil(math.log10(highest))
    reach = max(ranges.reach(*_up_to(furthest, line), floor) for line in both)
    end = min(ranges.round_up(max(reach, 4 * min(map(_contact, solutions.values())))), furthest)
    vanishing = [line.functional for line in curves if not (line.y > floor).any()]
    notes = note_on(vanishing, "{}: zero everywhere.")
    if scene.asymptotes:
        curves, missing = [replace(line, width=_UNDER_AN_ASYMPTOTE) for line in curves], []
        for name, solution in solutions.items():
            tail = asymptote(scene.electrolyte, scene.modes[name], solution, blank.id) if name in scene.modes else None
            if tail is not None:
                curves.append(replace(_line(scene, solution, tail), series="asymptote", color=INK, dash=(), width=THIN))
            elif name not in vanishing:
                missing.append(name)
        notes += note_on(missing, "{}: no clean tail for an asymptote.")
    if points:
        curves.append(points[blank.id])
    return blank.drawn(curves, (0, end), (floor, top), notes=notes)


def _with_signs(blank: Plot, scene: Scene) -> Plot:
    """Draw the field with its sign on a linear axis, which shows the first layers and no tail."""
    solutions, simulation, furthest = _sources(blank, scene)
    curves = [scene.line(each.functional, *_signed(each, getattr(each, blank.id))) for each in solutions.values()]
    near = [_up_to(furthest, line) for line in curves]
    reaches = [ranges.reach(x, y, max(0.003 * ranges.largest(y), FLOOR)) for x, y in near]
    end = min(ranges.round_up(max(*reaches, 8 * min(map(_contact, solutions.values())))), furthest)
    if simulation:
        curves.append(simulated(simulation, _weighted(simulation, simulation.points(blank.id))))
    span = ranges.linear_range(np.append(ranges.values_between(scene.in_sight(curves), end=end), 0), 0.02)
    linear = replace(blank.y, symbol=blank.y.symbol.strip("|"), log=False)
    return replace(blank, y=linear, help=blank.help.removesuffix(_ABOUT_DIPS)).drawn(curves, (0, end), span)


def _simulated_size(simulation: Simulation, quantity: str) -> Curve:
    points = _weighted(simulation, simulation.points(quantity).resolved())
    return simulated(simulation, Points(points.x, np.abs(points.y), points.error))


def _weighted(simulation: Simulation, points: Points) -> Points:
    """Multiply the points of a bulk simulation by r, as its lines are."""
    weight = 1.0 if simulation.state.gap else points.x
    return Points(points.x, weight * points.y, weight * points.error)


def _contact(solution: Solution) -> float:
    """Return the distance of closest approach to the wall or the test ion, in nm."""
    diameter = min(ion.diameter for ion in solution.electrolyte.ions)
    return diameter if isinstance(solution, PairCorrelations) else diameter / 2


def _up_to(furthest: float, line: Curve) -> tuple[Array, Array]:
    end = line.x.searchsorted(furthest, side="right")
    return line.x[:end], line.y[:end]


def _signed(solution: Solution, values: Array) -> tuple[Array, Array]:
    x, y = (solution.r, solution.r * values) if isinstance(solution, PairCorrelations) else (solution.z, values)
    return x, outside_cores(x, y, _contact(solution))


def _line(scene: Scene, solution: Solution, values: Array) -> Curve:
    x, y = _signed(solution, values)
    return scene.line(solution.functional, x, np.where(np.abs(y) > solution.noise_floor, np.abs(y), np.nan))
