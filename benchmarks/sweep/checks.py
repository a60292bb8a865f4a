"""Judges one state."""

import time
import warnings
from contextlib import ExitStack
from dataclasses import dataclass, field, fields
from unittest import mock

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.sparse.linalg import LinearOperator, eigs

from pmdft_core import NoSolutionError
from pmdft_core.bulk import pairs
from pmdft_core.bulk.response import Response
from pmdft_core.functionals import build_functional
from pmdft_core.numerics import refinement, solver
from pmdft_core.numerics.refusals import COLLAPSE, NO_ROOM, WITHOUT_CHARGE
from pmdft_core.numerics.sampling import output_points
from pmdft_core.numerics.scales import Resolution
from pmdft_core.numerics.stability import is_minimum
from pmdft_core.planar import fields as planar_fields
from pmdft_core.results import Capacitor, PairCorrelations
from pmdft_core.units import CHARGE_PER_NM2

from .states import Case

FINE = Resolution(order=16, tolerance=1e-7, tail_tolerance=1e-6, negligible=1e-10, panels=1500, memory=2e9, work=2e8)
_SOFT = 0.1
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
    outcome: str  # "solved", "unstable bulk", "unstable layer", "no room" or "FAILED"
    seconds: float
    errors: dict[str, float] = field(default_factory=dict)
    reason: str = ""


def judge(case: Case) -> Verdict:
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        start = time.process_time()
        try:
            return _judge(case, start)
        except Exception as fault:
            return Verdict("FAILED", time.process_time() - start, reason=repr(fault))


def _judge(case: Case, start: float) -> Verdict:
    points = []

    def remember(*arguments):
        points.append(output_points(*arguments))
        return points[0]

    try:
        result = _solve(case, solver.RESOLUTION, remember)
    except NoSolutionError as refusal:
        seconds = time.process_time() - start
        outcome = _justification(case, refusal)
        return Verdict(outcome, seconds, reason=str(refusal))
    seconds = time.process_time() - start
    values = [getattr(result, one.name) for one in fields(result)]
    if not all(np.isfinite(value).all() for value in values if value is not None):
        return Verdict("FAILED", seconds, reason="not finite")
    if _bulk_is_unstable(case):
        return Verdict("FAILED", seconds, reason="solved in an unstable bulk")
    errors = _errors(case, result, _solve(case, FINE, lambda *_: points[0]))
    excessive = [f"{name} {error:.1e}" for name, error in errors.items() if not error <= ALLOWED[name]]
    return Verdict("FAILED" if excessive else "solved", seconds, errors, ", ".join(excessive))


def _solve(case: Case, resolution: Resolution, points=output_points):
    with ExitStack() as patches:
        patches.enter_context(mock.patch.object(solver, "RESOLUTION", resolution))
        for module in (pairs, planar_fields):
            patches.enter_context(mock.patch.object(module, "output_points", points))
        return case.solve()


def _justification(case: Case, refusal: NoSolutionError) -> str:
    """An unstable layer must be refused on the finer mesh too, and the last solution before it must be going soft."""
    if _bulk_is_unstable(case):
        return "unstable bulk"
    if str(refusal) == NO_ROOM:
        return "no room" if _counter_ion_packing(case) > 0.5 else "FAILED"
    if COLLAPSE not in str(refusal):
        return "FAILED"
    stable = []

    def remember(linear):
        if verdict := is_minimum(linear):
            stable[:] = [linear]
        return verdict

    try:
        with mock.patch.object(refinement, "is_minimum", remember), mock.patch.object(solver, "_SMALLEST_STRIDE", 2e-5):
            _solve(case, FINE)
    except NoSolutionError as finer:
        if COLLAPSE in str(finer) and (_boils(case) if WITHOUT_CHARGE in str(finer) else _softest(*stable) < _SOFT):
            return "unstable layer"
    return "FAILED"


def _counter_ion_packing(case: Case) -> float:
    charge = sum(case.arguments["surface_charge"]) / CHARGE_PER_NM2
    volumes = [-charge / ion.valency * np.pi / 6 * ion.diameter**3 for ion in case.electrolyte.ions if ion.valency]
    return min(volume for volume in volumes if volume > 0) / case.arguments["gap"]


def _softest(linear) -> float:
    """The Jacobian's smallest eigenvalue, which is 1 in an ideal gas and 0 where a solution ends."""
    inverse = LinearOperator((len(linear.state.u),) * 2, linear.factors.solve, dtype=float)
    return 1 / abs(eigs(inverse, 1, v0=np.ones(len(linear.state.u)), tol=1e-3, return_eigenvectors=False)[0])


def _boils(case: Case) -> bool:
    """The bulk is so close to splitting into liquid and vapour, or to its waves, that a wall is enough to start it."""
    response = Response(build_functional(case.electrolyte, case.functional))
    ideal = response.fluid.density.sum()
    return response.functional.pressure < 0.5 * ideal or 1 / _structure_eigenvalues(response).max() < _SOFT


def _structure_eigenvalues(response: Response) -> np.ndarray:
    k = np.append(np.geomspace(1e-3, 0.3, 200), np.linspace(0.3, 10 / response.fluid.diameter.min(), 4000))
    return np.linalg.eigvalsh(response.structure_matrix(k))


def _bulk_is_unstable(case: Case) -> bool:
    """By a plain scan of the structure matrix, apart from the solver's search for poles."""
    return bool(_structure_eigenvalues(Response(build_functional(case.electrolyte, case.functional))).min() < -1e-9)


def _errors(case: Case, result, fine) -> dict[str, float]:
    def relative(name: str, floor: float) -> float:
        value, exact = np.array(getattr(result, name)), np.array(getattr(fine, name))
        return float((np.abs(value - exact) / np.maximum(np.abs(exact), floor)).max())

    def on_log_axis(name: str, factor) -> float:
        value, exact = getattr(result, name) * factor, getattr(fine, name) * factor
        error = np.abs(value - exact) / np.maximum(maximum_filter1d(np.abs(exact), 13), result.noise_floor)
        return float(error[np.abs(value) > result.noise_floor].max(initial=0))

    if isinstance(result, PairCorrelations):
        return {
            "contact": relative("contact", 1e-300),
            "virial": relative("virial_pressure", 0.1 * result.pressure),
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
