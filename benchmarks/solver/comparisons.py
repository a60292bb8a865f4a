"""Each function prints one comparison. Every solve is cold: only the weights of its diameters are known already."""

import json
from functools import partial
from statistics import median

from pmdft_core import Electrolyte, Ion, solve_capacitor, solve_pair_correlations
from pmdft_core.functionals import FUNCTIONALS

from . import baseline, hard_wall
from .table_one import STATES
from .timing import best_times, peak_megabytes, verdict
from .tune_baseline import SETTINGS


def table_one() -> None:
    print("Table I, δ functional, beside a uniform grid with FFT and Anderson mixing")
    print("  state   pmdft ms  error of σ   baseline ms  error of σ   ratio")
    settings, own, ratios = json.loads(SETTINGS.read_text()), [], []
    for label, (salt, voltage, exact) in STATES.items():
        ours = partial(solve_capacitor, salt, "delta", voltage=voltage)
        theirs = partial(baseline.surface_charge, salt, voltage, *settings[label])
        fast, slow = best_times(ours, theirs)
        errors = abs(ours().surface_charge[0] / exact - 1), abs(theirs() / exact - 1)
        print(f"  {label:5}{fast:11.1f}{errors[0]:12.0e}{slow:14.1f}{errors[1]:12.0e}{slow / fast:8.1f}")
        own.append(fast)
        ratios.append(slow / fast)
    print(f"  median {median(own):.1f} ms, {median(ratios):.1f}× faster ({verdict(median(ratios), 3, at_least=True)})")
    print(f"  slowest state {max(own) / median(own):.1f}× the median ({verdict(max(own) / median(own), 4)})")


def hard_spheres() -> None:
    ours, theirs = best_times(hard_wall.pmdft_error, hard_wall.feos_error, repeats=15)
    print("Hard spheres at a wall, packing 0.3; error of the contact density")
    print(f"  pmdft {ours:.1f} ms, {abs(hard_wall.pmdft_error()):.0e}")
    print(f"  feos  {theirs:.1f} ms, {abs(hard_wall.feos_error()):.0e}")
    print(f"  {theirs / ours:.1f}× faster ({verdict(theirs / ours, 2.5, at_least=True)})")


def wide_gaps() -> None:
    times, memories = [], []
    for salt, voltage, _ in STATES.values():
        narrow, wide = (partial(solve_capacitor, salt, "delta", voltage=voltage, gap=gap) for gap in (12, 120))
        first, second = best_times(narrow, wide, repeats=5)
        times.append(second / first)
        memories.append(peak_megabytes(wide) / peak_megabytes(narrow))
    print("Gap of 120 nm over 12 nm, worst state of Table I")
    for name, ratios in (("time", times), ("memory", memories)):
        print(f"  {name} {max(ratios):.2f}× ({verdict(max(ratios), 2)})")


def unequal_diameters() -> None:
    ratios = []
    for salt, voltage, _ in STATES.values():
        unequal = Electrolyte.salt(salt.ions[0].concentration, salt.bjerrum_length, (0.25, 0.3))
        calls = (partial(solve_capacitor, one, "delta", voltage=voltage) for one in (salt, unequal))
        first, second = best_times(*calls, repeats=5)
        ratios.append(second / first)
    print("Diameters of 0.25 and 0.3 nm over equal ones, Table I")
    print(f"  median {median(ratios):.1f}×, worst {max(ratios):.1f}× ({verdict(max(ratios), 3)})")


def functionals() -> None:
    salt = Electrolyte.salt(1, 0.73, (0.5, 0.5))
    print("Each functional at 1 mol/L in water, 0.5 nm, 0.5 V: ms for the capacitor (contact theorem), for the pairs")
    for name in FUNCTIONALS:
        cell = partial(solve_capacitor, salt, name, voltage=0.5)
        first, second = best_times(cell, partial(solve_pair_correlations, salt, name))
        print(f"  {name:6}{first:7.1f} ({cell().contact_theorem_error:.0e}){second:7.1f}")


def memory() -> None:
    six = [(1, 0.2, 0.3), (-1, 0.33, 0.5), (2, 0.45, 0.2), (-2, 0.52, 0.1), (0, 0.28, 10), (0, 0.71, 0.1)]
    states = {
        "Table I (f)": (Electrolyte.salt(2, 4.25), "delta"),
        "diameters 1:4 at packing 0.45": (Electrolyte.salt(2.74, 0.1, (0.2, 0.8)), "delta"),
        "msau, dilute, diameters 1:4": (Electrolyte.salt(0.001, 0.1, (0.2, 0.8)), "msau"),
        "1e-4 from the instability": (Electrolyte.salt(7.85, 4.0322, (0.4192, 0.4192)), "delta"),
        "six diameters": (Electrolyte([Ion(*ion) for ion in six], 0.715), "delta"),
    }
    print("Peak memory in MB: capacitor at 0.5 V and 120 nm, pairs")
    for label, state in states.items():
        calls = partial(solve_capacitor, *state, voltage=0.5, gap=120), partial(solve_pair_correlations, *state)
        first, second = map(peak_megabytes, calls)
        print(f"  {label:32}{first:5.0f}{second:5.0f}  ({verdict(max(first, second), 100)})")
