"""The solver along a path, beside cold solves by the last release."""

from functools import partial

import numpy as np

from components.state import State
from pmdft_core import Electrolyte, capacitance_curve, solve_capacitor
from pmdft_core.solve.continuation import Continuation

from ..release import COMMIT, released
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
    start = State().updated(changes)[0]
    states = [start.updated(change)[0] for change in DRAGS[slider](start)]
    return [partial(solve_capacitor, one.electrolyte(), functional, voltage=one.voltage) for one in states]


def _along(calls: list[partial]) -> None:
    path = Continuation()
    for call in calls:
        path.call(call)


def step_times(*drags: list[partial]) -> list[float]:
    """Of each drag, in ms, without its cold first state."""
    times = best_times(*(call for calls in drags for call in (partial(_along, calls), calls[0])), repeats=5)
    return [
        (whole - first) / (len(calls) - 1) for calls, whole, first in zip(drags, times[::2], times[1::2], strict=True)
    ]


def steps() -> None:
    print(f"A step of a drag, beside a cold solve by {COMMIT}: ms for the capacitors of MF and δ together")
    for slider in DRAGS:
        drags = [capacitors(slider, functional) for functional in State().functionals]
        # The release knows no paths, so its drags are cold solves.
        times = step_times(*drags, *([released(call) for call in calls] for calls in drags))
        along, cold = sum(times[: len(drags)]), sum(times[len(drags) :])
        judged = f"({verdict(along, 20)})" * (slider == "one diameter")
        print(f"  {slider:18}{along:6.1f}{cold:7.1f}{cold / along:6.1f}× " + judged)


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
