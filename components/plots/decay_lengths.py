"""Both decay lengths against concentration, beside the Debye length."""

from dataclasses import replace

import numpy as np

from pmdft_core import DecayCurve
from pmdft_core.results import Array

from ..wording import figure
from . import ranges
from .curves import theory, theory_point
from .description import Axis, Curve, Note, Plot, note_on
from .scene import Scene, plot_of
from .style import INK, LANDMARK, STATE_MARKER, THIN

_CONCENTRATION = Axis("concentration", "mol/L", (0.001, 10), log=True)
_LENGTH = Axis("decay length", "nm", (0.1, 10), log=True)


@plot_of("decay", "Charge decay length", "It oscillates past the Kirkwood point", _CONCENTRATION, _LENGTH)
def charge_decay(blank: Plot, scene: Scene) -> Plot:
    return _lengths(blank, scene, "charge")


@plot_of("decay", "Number pole's decay length", "Packing reaches further as ions crowd", _CONCENTRATION, _LENGTH)
def number_decay(blank: Plot, scene: Scene) -> Plot:
    plot = _lengths(blank, scene, "number")
    halves = tuple(
        (name, figure(modes.charge.length / 2, 2))
        for name, modes in scene.modes.items()
        if modes.charge and modes.number and modes.charge.length / 2 > modes.number.length
    )
    outrun = Note("Here crowding lasts longer, for half the charge's length: {} nm.", halves)
    return replace(plot, notes=plot.notes + (outrun,) * bool(halves))


def _lengths(blank: Plot, scene: Scene, kind: str) -> Plot:
    present, grid = scene.concentration or scene.electrolyte.ionic_strength, np.geomspace(*scene.decay.span, 60)
    per_strength = present / scene.electrolyte.ionic_strength
    lengths = scene.electrolyte.debye_length * np.sqrt(present / grid)
    curves = [debye := Curve("Debye length", "", grid, lengths, INK, width=THIN, key="debye")]
    for functional, decay in scene.decay.items():
        x, y, points = decay.ionic_strength * per_strength, getattr(decay, f"{kind}_length"), []
        if kind == "charge" and decay.kirkwood_point and (length := scene.kirkwood_lengths.get(functional)):
            # The curve has a cusp there, which its regular points would round off.
            x, y = np.append(x, decay.kirkwood_point * per_strength), np.append(y, length)
            points.append(theory_point(functional, x[-1], length, "Kirkwood point", LANDMARK))
        if mode := getattr(scene.modes.get(functional), kind, None):
            points.append(theory_point(functional, present, mode.length, "this state", STATE_MARKER))
        jumps = (
            np.array([*getattr(decay, f"{kind}_jumps"), *filter(None, [scene.unstable_at.get(functional)])])
            * per_strength
        )
        x, y = np.append(x, jumps), np.append(y, np.full(len(jumps), np.nan))
        curves += [theory(functional, np.sort(x), y[x.argsort()]), *points]
    shown = np.minimum(ranges.values_between(curves), 3 * debye.y[0])  # they diverge at an instability
    if scene.concentration is None:
        blank = replace(blank, x=replace(blank.x, symbol="ionic strength"))
    plot = ranges.drawn(blank, curves, scene.decay.span, ranges.log_range(shown))
    return replace(plot, notes=_breaks(scene.decay, kind, per_strength))


def _breaks(curves: dict[str, DecayCurve], kind: str, per_strength: float) -> tuple[Note, ...]:
    """Why a line is broken, or missing."""
    jumps, gaps, absent = [], [], []
    for name, decay in curves.items():
        if places := getattr(decay, f"{kind}_jumps"):
            jumps.append((name, "at " + " and ".join(figure(place * per_strength, 2) for place in places)))
        missing = np.isnan(getattr(decay, f"{kind}_length"))
        if missing.any() and missing.all():
            absent.append(name)
        elif missing.any():
            gaps.append((name, _stretches(decay.ionic_strength * per_strength, missing)))
    notes = (
        Note("Another mode takes over: {} mol/L.", tuple(jumps)),
        Note(f"No mode is mainly {kind}: {{}} mol/L.", tuple(gaps)),
    )
    return (*(note for note in notes if note.about), *note_on(absent, f"{{}}: no {kind} pole."))


def _stretches(x: Array, missing: np.ndarray) -> str:
    order = x.argsort()
    edges = np.flatnonzero(np.diff(np.pad(missing[order], 1))).reshape(-1, 2)
    ends = [dict.fromkeys(figure(x[order[n]], 2) for n in (first, after - 1)) for first, after in edges]
    return " and ".join(" to ".join(each) for each in ends)
