"""The bulk's plots: pair and direct correlations, structure factors, coefficients and decay lengths."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pmdft_core import DecayCurve, DecayMode
from pmdft_core.model import Array, SaltSeries
from pmdft_core.observe.results import SaltCurve
from pmdft_core.simulation import Points

from ..wording import figure
from . import ranges
from .description import Axis, Curve, Note, Plot, note_on
from .scene import Scene, plot_of, simulated, uploaded
from .style import GREY, INK, LANDMARK, PAIRS, STATE_MARKER, THICK, THIN, pair_series
from .tails import R, tail_at_an_ion

_K = Axis("wavenumber, k", "nm⁻¹")
_STRENGTH = Axis("ionic strength", "mol/L")
_TALLEST_PEAK = 4  # of |h|, beyond which the axis does not follow
_CONCENTRATION = Axis("concentration", "mol/L", (0.001, 10), log=True)
_LENGTH = Axis("decay length", "nm", (0.1, 10), log=True)
_LONG = 10.0  # nm; the axis may always reach this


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


@plot_of("decay", "Charge decay length", "It oscillates past the Kirkwood point", _CONCENTRATION, _LENGTH)
def charge_decay(blank: Plot, scene: Scene) -> Plot:
    return _lengths(blank, scene, "charge")


@plot_of("decay", "Number pole's decay length", "Packing reaches further as ions crowd", _CONCENTRATION, _LENGTH)
def number_decay(blank: Plot, scene: Scene) -> Plot:
    plot = _lengths(blank, scene, "number")
    tails = {name: tail_at_an_ion(scene, name, "h_dd") for name in scene.modes if scene.concentration}
    others = {name: figure(tail.length) for name, tail in tails.items() if tail and tail != scene.modes[name].number}
    return replace(plot, notes=plot.notes + note_on(others, "Here the crowding's tail follows the charge: {} nm."))


def _lengths(blank: Plot, scene: Scene, kind: str) -> Plot:
    """Draw the "charge" or "number" length: against concentration on the page, else against ionic strength."""
    electrolyte, span = scene.electrolyte, scene.decay.span
    place: Callable[[Array], Array] = np.asarray  # from ionic strength to x
    strengths = grid = np.geomspace(*span, 60)
    if scene.concentration:
        series = SaltSeries(electrolyte)
        solved = series.concentration(np.concatenate([each.ionic_strength for each in scene.decay.values()]))
        grid = np.union1d(grid, solved[(solved < 0.999 * span[0]) | (solved > 1.001 * span[1])])  # after a zoom
        place, strengths = series.concentration, series.ionic_strength(grid)
    else:
        blank = replace(blank, x=replace(blank.x, symbol="ionic strength"))
    lengths = electrolyte.debye_length * np.sqrt(electrolyte.ionic_strength / strengths)
    curves = [Curve("Debye length", "", grid, lengths, INK, width=THIN, key="debye")]
    for functional, decay in scene.decay.items():
        x, y, breaks = decay.ionic_strength, getattr(decay, f"{kind}_length"), list(getattr(decay, f"{kind}_jumps"))
        points = []
        gaps = {np.count_nonzero(x < strength): strength for strength in decay.missing}
        breaks += [strength for index, strength in gaps.items() if 0 < index < len(x)]
        if isinstance(decay, SaltCurve):
            onsets = np.isin(x, decay.crossovers) & np.isfinite(decay.charge_wavelength) & (kind == "charge")
            points = [
                scene.point(functional, onset, length, "Kirkwood point", LANDMARK)
                for onset, length in zip(place(x[onsets]), y[onsets], strict=True)
            ]
        if mode := _present_mode(scene, functional, kind):
            present = scene.concentration or electrolyte.ionic_strength
            points.append(scene.point(functional, present, mode.length, "this state", STATE_MARKER))
        x, y = place(np.append(x, breaks)), np.append(y, np.full(len(breaks), np.nan))
        curves += [scene.line(functional, np.sort(x), y[x.argsort()]), *points]
    longest = max(3 * np.interp(span[0], grid, lengths), _LONG)  # they diverge at an instability
    shown = np.minimum(ranges.values_between(scene.in_sight(curves), 0.999 * span[0], 1.001 * span[1]), longest)
    return blank.drawn(curves, span, ranges.log_range(shown), notes=_breaks(scene.decay, kind, place))


def _present_mode(scene: Scene, functional: str, kind: str) -> DecayMode | None:
    if kind == "charge" and scene.concentration:
        return tail_at_an_ion(scene, functional, "h_cc")
    return getattr(scene.modes.get(functional), kind, None)


def _breaks(curves: dict[str, DecayCurve], kind: str, place: Callable[[Array], Array]) -> tuple[Note, ...]:
    """Return notes on why lines are broken or missing."""
    jumps, gaps, absent = {}, {}, []
    for name, decay in curves.items():
        if strengths := getattr(decay, f"{kind}_jumps"):
            jumps[name] = "at " + " and ".join(figure(each, 2) for each in place(np.array(strengths)))
        missing = np.isnan(getattr(decay, f"{kind}_length"))
        if missing.any() and missing.all():
            absent.append(name)
        elif missing.any():
            gaps[name] = " and ".join(stretches(place(decay.ionic_strength), missing))
    notes = note_on(jumps, "Another mode takes over: {} mol/L.")
    return notes + note_on(gaps, f"No mode is mainly {kind}: {{}} mol/L.") + note_on(absent, f"{{}}: no {kind} pole.")


def stretches(x: Array, missing: np.ndarray) -> list[str]:
    """Write each run of x where the values are missing, as in "0.1 to 0.5" or "2.0"."""
    order = x.argsort()
    edges = np.flatnonzero(np.diff(np.pad(missing[order], 1))).reshape(-1, 2)
    ends = [dict.fromkeys(figure(x[order[n]], 2) for n in (first, after - 1)) for first, after in edges]
    return [" to ".join(each) for each in ends]
