"""Both decay lengths against concentration, beside the Debye length."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pmdft_core import DecayCurve, DecayMode
from pmdft_core.model import Array, SaltSeries
from pmdft_core.observe.results import SaltCurve

from ..wording import figure
from . import ranges
from .description import Axis, Curve, Note, Plot, note_on
from .scene import Scene, plot_of
from .style import INK, LANDMARK, STATE_MARKER, THIN
from .tails import tail_at_an_ion

_CONCENTRATION = Axis("concentration", "mol/L", (0.001, 10), log=True)
_LENGTH = Axis("decay length", "nm", (0.1, 10), log=True)
_LONG = 10.0  # nm; the axis may always reach this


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
            gaps[name] = _stretches(place(decay.ionic_strength), missing)
    notes = note_on(jumps, "Another mode takes over: {} mol/L.")
    return notes + note_on(gaps, f"No mode is mainly {kind}: {{}} mol/L.") + note_on(absent, f"{{}}: no {kind} pole.")


def _stretches(x: Array, missing: np.ndarray) -> str:
    """Write where the values are missing, as in "0.1 to 0.5 and 2.0"."""
    order = x.argsort()
    edges = np.flatnonzero(np.diff(np.pad(missing[order], 1))).reshape(-1, 2)
    ends = [dict.fromkeys(figure(x[order[n]], 2) for n in (first, after - 1)) for first, after in edges]
    return " and ".join(" to ".join(each) for each in ends)
