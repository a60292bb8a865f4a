"""Judges one state."""

import time
import warnings
from dataclasses import dataclass, field, fields

import numpy as np
from scipy.ndimage import maximum_filter1d

from pmdft_core import NoSolutionError
from pmdft_core.observe.results import Capacitor, PairCorrelations
from pmdft_core.solve.threads import single_threaded
from tests.accuracy.fine import FINE, SharedPoints
from tests.accuracy.refusals import bulk_is_unstable, justification, solved_beyond
from tests.accuracy.second_solutions import lower_solution
from tests.accuracy.states import Case

_ENVELOPE = 19  # points: half of a panel in the tail
_STARTS, _STARTS_NEAR_A_JUMP = 4, 12
ALLOWED = {
    "charge": 1e-4,
    "potential": 1e-4,
    "contact": 1e-4,
    "capacitance": 1e-4,
    "virial": 1e-4,
    "contact theorem": 1e-4,
    "linear plots": 1e-3,  # a pixel
    "log plots": 3e-2,  # of the local envelope: a third of a pixel
}


@dataclass
class Verdict:
    outcome: str  # "solved", "unstable bulk", "unstable layer", "no room", "overfull" or "FAILED"
    seconds: float
    errors: dict[str, float] = field(default_factory=dict)
    reason: str = ""


@single_threaded
def judge(case: Case, search: bool = True) -> Verdict:
    """The `search` for a second solution takes longer than all the rest."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        start = time.process_time()
        try:
            return _judge(case, start, search)
        except Exception as fault:
            return Verdict("FAILED", time.process_time() - start, reason=repr(fault))


def _judge(case: Case, start: float, search: bool) -> Verdict:
    points = SharedPoints()
    try:
        result = points.first(case)
    except NoSolutionError as refusal:
        seconds = time.process_time() - start
        outcome = justification(case, refusal)
        if outcome == "unstable layer" and (beyond := solved_beyond(case)):
            return Verdict("FAILED", seconds, reason=f"refused for a collapse, but {beyond} is solved")
        return Verdict(outcome, seconds, reason=str(refusal))
    seconds = time.process_time() - start
    values = [getattr(result, one.name) for one in fields(result) if not one.kw_only]
    if not all(np.isfinite(value).all() for value in values if value is not None):
        return Verdict("FAILED", seconds, reason="not finite")
    if bulk_is_unstable(case):
        return Verdict("FAILED", seconds, reason="solved in an unstable bulk")
    errors = differences(case, result, points.second(case, FINE))
    excessive = [f"{name} {error:.1e}" for name, error in errors.items() if not error <= ALLOWED[name]]
    reason = ", ".join(excessive)
    if search and not reason:
        reason = lower_solution(case, _STARTS_NEAR_A_JUMP if "jump" in case.kind else _STARTS)
    return Verdict("FAILED" if reason else "solved", seconds, errors, reason)


def differences(case: Case, result, fine) -> dict[str, float]:
    def relative(name: str, floor: float) -> float:
        value, exact = np.array(getattr(result, name)), np.array(getattr(fine, name))
        return float((np.abs(value - exact) / np.maximum(np.abs(exact), floor)).max())

    def on_log_axis(name: str, factor) -> float:
        value, exact = getattr(result, name) * factor, getattr(fine, name) * factor
        error = np.abs(value - exact) / np.maximum(maximum_filter1d(np.abs(exact), _ENVELOPE), result.noise_floor)
        return float(error[np.abs(value) > result.noise_floor].max(initial=0))

    if isinstance(result, PairCorrelations):
        return {
            "contact": relative("contact", 1e-300),
            "virial": relative("virial_pressure", 0.1 * abs(result.pressure)),
            "linear plots": relative("g", 1),
            "log plots": max(on_log_axis("h_cc", result.r), on_log_axis("h_dd", result.r)),
        }
    bulk = np.array([[ion.concentration] for ion in case.electrolyte.ions])
    errors = {
        "charge": relative("surface_charge", 1e-4),
        "contact": relative("contact_density", 1e-300),
        "contact theorem": result.contact_theorem_error or 0.0,
        "linear plots": max(relative("density", bulk), relative("potential", max(np.abs(fine.potential).max(), 1e-6))),
        "log plots": max(on_log_axis("rho_z", 1), on_log_axis("rho_n", 1)),
    }
    if isinstance(result, Capacitor):
        return errors | {"potential": relative("plate_potentials", 1e-4)}
    return errors | {"capacitance": relative("capacitance", 1e-4)}
