"""Where the time of a solve goes."""

import cProfile
import pstats
from pathlib import Path

from pmdft_core import solve_capacitor

from .table_one import STATES

STAGES = {
    "poles of the bulk": ("poles.py", "slowest_poles"),
    "placing the panels": ("placement.py", "first_edges"),
    "building the operators": ("refinement.py", "discretised"),
    "assembling and factorising Jacobians": ("jacobian.py", "factor"),
    "residuals": ("equations.py", "evaluate"),
    "back-substitutions": ("newton.py", "step"),
    "error estimate": ("accuracy.py", "panel_errors"),
    "stability test": ("stability.py", "is_minimum"),
    "output points": ("fields.py", "profile_fields"),
}


def profile() -> None:
    with cProfile.Profile() as profiler:
        for salt, voltage, _ in list(STATES.values()) * 10:
            solve_capacitor(salt, "delta", voltage=voltage)
    statistics = pstats.Stats(profiler)
    seconds = {(Path(file).name, name): row[3] for (file, _, name), row in statistics.stats.items()}
    print(f"Profile of Table I: {statistics.total_calls / 10 / len(STATES):.0f} function calls per solve")
    for stage, place in STAGES.items():
        print(f"  {stage:40}{seconds[place] / seconds['capacitor.py', 'solve_capacitor']:4.0%}")
