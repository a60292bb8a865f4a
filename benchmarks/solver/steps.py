"""The solver continuing from one state to the next, beside cold solves."""

from functools import partial

import numpy as np

from components.state import State
from pmdft_core import Electrolyte, capacitance_curve, solve_capacitor, solve_electrode
from pmdft_core.solve.continuation import Continuation

from .timing import best_times, verdict

_STEPS = range(41)
# Small steps of each slider, from a state.
DRAGS = {
    "ΔΦ": lambda start: [{"voltage": 0.3 + 0.01 * step} for step in _STEPS],
    "concentration": lambda start: [{"concentration": start.concentration * 10 ** (-0.01 * step)} for step in _STEPS],
    "Bjerrum length": lambda start: [{"bjerrum_length": start.bjerrum_length - 0.01 * step} for step in _STEPS],
    "linked diameters": lambda start: [{"d_plus": 0.3 + 0.01 * step} for step in _STEPS[:21]],
    "one diameter": lambda start: [{"linked": False, "d_plus": 0.31 + 0.01 * step} for step in _STEPS[:21]],
}


def capacitors(slider: str, functional: str, **changes: float) -> list[partial]:
    """Along a drag from Table I (f), with these changes."""
    start = State(concentration=2.0).updated(changes)[0]
    states = [start.updated(change)[0] for change in DRAGS[slider](start)]
    return [partial(solve_capacitor, one.electrolyte(), functional, voltage=one.voltage) for one in states]


def _along(calls: list[partial]) -> None:
    start = Continuation()
    for call in calls:
        call(start=start)


def step_times(*drags: list[partial]) -> list[float]:
    """Of each drag, in ms, without its cold first state."""
    times = best_times(*(call for calls in drags for call in (partial(_along, calls), calls[0])), repeats=5)
    return [
        (whole - first) / (len(calls) - 1) for calls, whole, first in zip(drags, times[::2], times[1::2], strict=True)
    ]


def steps() -> None:
    print("A step of a drag, beside a cold solve: ms for the capacitors of MF and δ together")
    for slider in DRAGS:
        drags = [capacitors(slider, functional) for functional in ("mf", "delta")]
        along, cold = sum(step_times(*drags)), sum(best_times(*(calls[len(calls) // 2] for calls in drags), repeats=5))
        judged = f"({verdict(along, 20)})" * (slider == "one diameter")
        print(f"  {slider:18}{along:6.1f}{cold:7.1f}{cold / along:6.1f}× " + judged)


def capacitance() -> None:
    print("Capacitance curve of 101 points, 1 mol/L in water, 0.62 and 0.44 nm: ms, and ms for as many cold solves")
    salt = Electrolyte.salt(1, 0.714, (0.62, 0.44))
    for functional in "mf", "delta":
        for reach in 0.5, 1:
            potentials = np.linspace(-reach, reach, 101)
            points = [partial(solve_electrode, salt, functional, potential=each) for each in potentials[::10]]
            curve, *cold = best_times(partial(capacitance_curve, salt, functional, potentials), *points, repeats=3)
            apart = len(potentials) * np.mean(cold)
            print(f"  {functional:6}±{reach:<4}V{curve:6.0f}{apart:6.0f}{apart / curve:6.1f}×")
