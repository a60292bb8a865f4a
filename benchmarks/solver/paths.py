"""The solver along a path, beside cold solves by the last release."""

from functools import partial

import numpy as np

from components.state import State
from pmdft_core import Electrolyte, capacitance_curve, solve_capacitor
from pmdft_core.numerics.path import Path

from ..release import COMMIT, released
from .timing import best_times, verdict

_STEPS = np.arange(41)
# From Table I (f), by small steps of the sliders.
_DRAGS = {
    "ΔΦ": [{"voltage": 0.3 + 0.01 * step} for step in _STEPS],
    "concentration": [{"concentration": 2 * 10 ** (-0.01 * step)} for step in _STEPS],
    "Bjerrum length": [{"bjerrum_length": 4.25 - 0.01 * step} for step in _STEPS],
    "linked diameters": [{"d_plus": 0.3 + 0.01 * step} for step in _STEPS[:21]],
    "one diameter": [{"linked": False, "d_plus": 0.31 + 0.01 * step} for step in _STEPS[:21]],
}


def _along(calls: list[partial]) -> None:
    path = Path()
    for call in calls:
        path.call(call)


def steps() -> None:
    print(f"A step of a drag, beside a cold solve by {COMMIT}: ms for the capacitors of MF and δ together")
    for slider, changes in _DRAGS.items():
        states, along, cold = [State().updated(change)[0] for change in changes], 0.0, 0.0
        for functional in State().functionals:
            calls = [partial(solve_capacitor, one.electrolyte(), functional, voltage=one.voltage) for one in states]
            before = [released(call) for call in calls[1:]]
            whole, first, strangers = best_times(
                partial(_along, calls), calls[0], lambda before=before: [call() for call in before], repeats=5
            )
            along, cold = along + (whole - first) / len(before), cold + strangers / len(before)
        print(f"  {slider:18}{along:6.1f}{cold:7.1f}{cold / along:6.1f}× ({verdict(cold / along, 6, at_least=True)})")


def capacitance() -> None:
    print(f"Capacitance curve of 101 points, 1 mol/L in water, 0.62 and 0.44 nm: ms, and ms by {COMMIT}")
    salt = Electrolyte.salt(1, 0.714, (0.62, 0.44))
    for functional in State().functionals:
        for reach in 0.5, 1:
            call = partial(capacitance_curve, salt, functional, np.linspace(-reach, reach, 101))
            now, before = best_times(call, released(call), repeats=3)
            print(
                f"  {functional:6}±{reach:<4}V{now:6.0f}{before:6.0f}{now / before:6.2f} ({verdict(now / before, 0.5)})"
            )
