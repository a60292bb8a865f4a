"""Pair correlations by both routes, direct correlations and structure factors."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pmdft_core.results import Array
from pmdft_core.simulation.record import Points

from ..plots import ranges
from ..plots.curves import simulated, theory, uploaded
from ..plots.description import Axis, Curve, Plot
from ..plots.style import GREY, PAIR_COLORS, PAIR_SIGNS, THICK, THIN
from .solving import reasons, solved
from .tails import R

if TYPE_CHECKING:
    from .bulk import BulkTab

_K = Axis("wavenumber, k", "nm⁻¹")
BLANKS = {
    plot: Plot(plot, title, help_line, x, Axis(symbol, ""))
    for plot, title, help_line, x, symbol in (
        ("h_test_particle", "Pairs: test-particle route", "Excess of neighbours around a fixed ion", R, "h"),
        ("h_oz", "Pairs: Ornstein–Zernike route", "Inside the core an exact theory would give −1", R, "h"),
        ("direct_correlation", "Direct correlations", "Thick: second derivative. Thin: test particle", R, "c"),
        ("structure_factor", "Structure factors", "What scattering sees. Thick: charge. Thin: number", _K, "S"),
    )
}

_TALLEST_PEAK = 4
_UPLOADED_PAIRS = {"++": (0, 0), "+-": (0, 1), "--": (1, 1)}


def correlation_plots(tab: "BulkTab") -> list[Plot]:
    diameter = max(ion.diameter for ion in tab.electrolyte.ions[:2])
    test_particle, oz = _test_particle_lines(tab), _oz_lines(tab)
    reaches = (ranges.reach(line.x, line.y, 0.03 * min(ranges.largest(line.y), 1)) for line in test_particle or oz)
    end = ranges.round_up(max(4 * diameter, *reaches, 0))
    core = min(ion.diameter for ion in tab.electrolyte.ions[:2])
    exact_core = Curve("exact core", "", np.array([0, core]), np.array([-1.0, -1.0]), GREY, dash=(1, 3), width=THICK)
    plots: list[tuple[Plot, Mapping[str, object]]] = [
        (_total("h_test_particle", test_particle, _points(tab), core, end), tab.pairs),
        (_total("h_oz", oz, [exact_core], core, end), tab.oz),
        (_direct(tab, core, diameter), tab.direct),
        (_factors(tab, core), tab.factors),
    ]
    return [replace(plot, refusals=reasons(results)) for plot, results in plots]


def _line(functional: str, r: Array, y: Array, letter: str, pair: tuple[int, int]) -> Curve:
    width = THIN if pair == (1, 0) else 2.0
    return theory(functional, r, y, letter + PAIR_SIGNS[pair], color=PAIR_COLORS[pair], width=width)


def _test_particle_lines(tab: "BulkTab") -> list[Curve]:
    """With unequal ions it matters which of the two is the test particle."""
    shown = tab.shown_pairs + [(1, 0)] * ((1, 1) in tab.shown_pairs)
    return [
        _line(functional, pairs.r, pairs.g[pair] - 1, "h", pair)
        for functional, pairs in solved(tab.pairs).items()
        for pair in shown
    ]


def _oz_lines(tab: "BulkTab") -> list[Curve]:
    return [_line(name, oz.r, oz.h[pair], "h", pair) for name, oz in solved(tab.oz).items() for pair in tab.shown_pairs]


def _points(tab: "BulkTab") -> list[Curve]:
    curves = []
    if tab.simulation:
        for quantity, pair in (("g_like", (0, 0)), ("g_unlike", (0, 1))):
            g = tab.simulation.points(quantity)
            h = Points(g.x, g.y - 1, g.error)
            curves.append(simulated(tab.simulation, h, "h" + PAIR_SIGNS[pair], PAIR_COLORS[pair]))
    for name, (r, values) in tab.measurement.series.items() if tab.measurement else ():
        pair = _UPLOADED_PAIRS[name]
        curves.append(uploaded(tab.file_name, r, values - 1, "h" + PAIR_SIGNS[pair], PAIR_COLORS[pair]))
    return curves


def _total(plot: str, lines: list[Curve], references: list[Curve], core: float, end: float) -> Plot:
    if not lines:
        return BLANKS[plot]
    values = np.clip(ranges.values_between(lines, 0.4 * core, end), -_TALLEST_PEAK, _TALLEST_PEAK)
    return ranges.drawn(BLANKS[plot], lines + references, (0, end), ranges.linear_range(np.append(values, -1), 1))


def _direct(tab: "BulkTab", core: float, diameter: float) -> Plot:
    curves = []
    for functional, direct in solved(tab.direct).items():
        for pair in tab.shown_pairs:
            curves.append(replace(_line(functional, direct.r, direct.second_derivative[pair], "c", pair), width=THICK))
            inverted = _line(functional, direct.r, direct.test_particle[pair], "c", pair)
            curves.append(replace(inverted, series=f"{inverted.series} by test particle", width=THIN))
    # Mean field diverges towards r = 0.
    span = ranges.linear_range(ranges.values_between(curves, 0.4 * core, 3 * diameter), 1)
    end = min([3 * diameter, *(float(curve.x[-1]) for curve in curves)])
    return ranges.drawn(BLANKS["direct_correlation"], curves, (0, end), span)


def _factors(tab: "BulkTab", core: float) -> Plot:
    curves = [
        theory(functional, factors.k, getattr(factors, series), series, width=width)
        for functional, factors in solved(tab.factors).items()
        for series, width in (("charge", THICK), ("number", THIN))
    ]
    wanted = ranges.round_up(min(18 / core, 40 / tab.electrolyte.debye_length))
    end = min([wanted, *(float(curve.x[-1]) for curve in curves)])
    top = ranges.round_up(1.1 * ranges.values_between(curves, end=end).max(initial=1))
    return ranges.drawn(BLANKS["structure_factor"], curves, (0, end), (0, top))
