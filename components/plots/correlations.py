"""The bulk's plots: pair correlations by both routes, direct correlations, structure factors and coefficients."""

import math
from dataclasses import replace

import numpy as np

from pmdft_core.model import Array
from pmdft_core.simulation.record import Points

from . import ranges
from .curves import simulated, uploaded
from .description import Axis, Curve, Plot
from .scene import Scene, plot_of
from .style import GREY, PAIRS, STATE_MARKER, THICK, THIN, pair_series
from .tails import R

_K = Axis("wavenumber, k", "nm⁻¹")
_STRENGTH = Axis("ionic strength", "mol/L")
_TALLEST_PEAK = 4  # of |h|, beyond which the axis does not follow


@plot_of("pairs", "Pairs: test-particle route", "Excess neighbours of a fixed ion", R, Axis("h", ""))
def h_test_particle(blank: Plot, scene: Scene) -> Plot:
    points = []
    if simulation := scene.bulk_simulation:
        for quantity, pair in (("g_like", PAIRS["++"]), ("g_unlike", PAIRS["+-"])):
            g = simulation.points(quantity)
            points.append(simulated(simulation, Points(g.x, g.y - 1, g.error), f"h{pair.signs}", pair.color))
    for name, (r, values) in scene.measurement.series.items() if scene.measurement else ():
        points.append(uploaded(scene.file_name, r, values - 1, f"h{PAIRS[name].signs}", PAIRS[name].color))
    return _total(blank, scene, _test_particle_lines(scene), points)


@plot_of("oz", "Pairs: Ornstein–Zernike route", "An exact theory gives −1 in the core", R, Axis("h", ""))
def h_oz(blank: Plot, scene: Scene) -> Plot:
    core = np.array([0, min(_diameters(scene))])
    exact = Curve("exact core", "", core, np.array([-1.0, -1.0]), GREY, dash=(1, 3), width=THICK, key="core")
    lines = [line for name, oz in scene.oz.items() for line in _lines(scene, name, oz.r, oz.h, "h")]
    return _total(blank, scene, lines, [exact])


@plot_of("direct", "Direct correlations", "Thick: second derivative. Thin: test ion", R, Axis("c", ""))
def direct_correlation(blank: Plot, scene: Scene) -> Plot:
    curves, diameters = [], _diameters(scene)
    for name, direct in scene.direct.items():
        routes = (_lines(scene, name, direct.r, c, "c") for c in (direct.second_derivative, direct.test_particle))
        for derived, inverted in zip(*routes, strict=True):
            curves.append(replace(derived, width=THICK))
            curves.append(replace(inverted, series=f"{inverted.series} by test particle", width=THIN))
    start, end = 0.4 * min(diameters), 3 * max(diameters)  # mean field diverges towards r = 0
    span = ranges.linear_range(ranges.values_between(scene.in_sight(curves), start, end), 1)
    return blank.drawn(curves, (0, min([end, *(float(each.x[-1]) for each in curves)])), span, words=_words(scene, "c"))


@plot_of("factors", "Structure factors", "Thick: charge. Thin: number", _K, Axis("S", ""))
def structure_factor(blank: Plot, scene: Scene) -> Plot:
    curves = [
        scene.line(functional, factors.k, getattr(factors, series), series, width=width)
        for functional, factors in scene.factors.items()
        for series, width in (("charge", THICK), ("number", THIN))
    ]
    wanted = ranges.round_up(min(18 / min(_diameters(scene)), 40 / scene.electrolyte.debye_length or math.inf))
    end = min([wanted, *(float(curve.x[-1]) for curve in curves)])
    top = ranges.round_up(1.1 * ranges.values_between(curves, end=end).max(initial=1))
    return blank.drawn(curves, (0, end), (0, top))


@plot_of("properties", "Osmotic coefficient", "The osmotic pressure over an ideal gas's", _STRENGTH, Axis("φ", ""))
def osmotic_coefficient(blank: Plot, scene: Scene) -> Plot:
    """Draw one point for each functional, for `pmdft.plot`. The page has the coefficients in its table."""
    values = {name: getattr(each, blank.id) for name, each in scene.properties.items()}
    points = [scene.point(name, scene.electrolyte.ionic_strength, y, "", STATE_MARKER) for name, y in values.items()]
    return blank.drawn(points, scene.properties.span, ranges.linear_range(np.array([1, *values.values()]), 0.1))


mean_activity_coefficient = osmotic_coefficient.sibling(
    "mean_activity_coefficient", "Mean activity coefficient", "On the molar scale", Axis("y_{±}", "")
)


def _diameters(scene: Scene) -> list[float]:
    return [scene.electrolyte.ions[n].diameter for pair in pair_series(scene.electrolyte) for n in pair]


def _lines(scene: Scene, functional: str, r: Array, values: Array, letter: str, ordered: bool = False) -> list[Curve]:
    return [
        scene.line(functional, r, values[pair], letter + series.signs, color=series.color, width=series.width)
        for pair, series in pair_series(scene.electrolyte, ordered).items()
    ]


def _test_particle_lines(scene: Scene) -> list[Curve]:
    return [line for name, each in scene.pairs.items() for line in _lines(scene, name, each.r, each.g - 1, "h", True)]


def _words(scene: Scene, letter: str) -> dict[str, str]:
    words = {letter + series.signs: letter + series.signs for series in pair_series(scene.electrolyte).values()}
    return words | ({f"{letter}₊₊": f"{letter}₊₊ = {letter}₋₋"} if len(words) == 2 else {})


def _total(blank: Plot, scene: Scene, lines: list[Curve], references: list[Curve]) -> Plot:
    """Draw h(r). Both routes take the test particle's x axis, so that they can be compared."""
    measured, diameters = scene.in_sight(_test_particle_lines(scene) or lines), _diameters(scene)
    reaches = (ranges.reach(line.x, line.y, 0.03 * min(ranges.largest(line.y), 1)) for line in measured)
    end = ranges.round_up(max(4 * max(diameters), *reaches))
    fitted = scene.in_sight(lines + [each for each in references if each.key == "simulation"])
    values = np.clip(ranges.values_between(fitted, 0.4 * min(diameters), end), -_TALLEST_PEAK, _TALLEST_PEAK)
    span = ranges.linear_range(np.append(values, -1), 1)
    return blank.drawn(lines + references, (0, end), span, words=_words(scene, "h"))
