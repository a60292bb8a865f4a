"""What LMSA costs beside δ."""

from functools import partial

from pmdft_core import Electrolyte, capacitance_curve, solve_capacitor, solve_electrode, solve_pair_correlations

from .steps import DRAGS, capacitors, step_times
from .timing import best_times, verdict

_NAMES = ("delta", "lmsa")
SALTS = {
    "0.01 mol/L in water": Electrolyte.salt(0.01, 0.714),
    "1 mol/L in water": Electrolyte.salt(1, 0.714, 0.425),
    "2:1, 0.6 and 0.3 nm": Electrolyte.salt(1, 0.714, (0.6, 0.3), (2, -1)),
    "TEABF₄ in acetonitrile": Electrolyte.salt(1, 1.57, (0.68, 0.46)),
    "Table I (h)": Electrolyte.salt(5, 4.25),
}
_CALLS = {
    "capacitor": partial(solve_capacitor, voltage=0.5),
    "given charge": partial(solve_electrode, surface_charge=-0.3),
    "1.5 nm slit": partial(solve_capacitor, voltage=0.2, gap=1.5),
    "pairs": solve_pair_correlations,
    "C curve": partial(capacitance_curve, potentials=[step / 100 for step in range(26)]),
}
_STARTS = {
    "1 mol/L in water": {"concentration": 1, "bjerrum_length": 0.715},
    "3:1 in water": {"concentration": 2, "bjerrum_length": 0.715, "z_plus": 3},
    "Table I (h)": {"concentration": 5, "bjerrum_length": 4.25},
}


def price() -> None:
    print(f"{'LMSA over δ, cold':26}" + "".join(f"{name:>18}" for name in _CALLS))
    cold = []
    for label, salt in SALTS.items():
        times = [best_times(*(partial(call, salt, name) for name in _NAMES), repeats=5) for call in _CALLS.values()]
        cold += [lmsa / delta for delta, lmsa in times]
        print(f"  {label:24}" + "".join(f"{lmsa:9.0f} ms{lmsa / delta:5.1f}×" for delta, lmsa in times))
    print(f"  worst {max(cold):.1f}× ({verdict(max(cold), 4)})")
    print(f"{'A step of a drag':26}" + "".join(f"{name:>18}" for name in DRAGS))
    dragged = []
    for label, start in _STARTS.items():
        times = [step_times(*(capacitors(slider, name, **start) for name in _NAMES)) for slider in DRAGS]
        dragged += [lmsa / delta for delta, lmsa in times]
        print(f"  {label:24}" + "".join(f"{lmsa:9.1f} ms{lmsa / delta:5.1f}×" for delta, lmsa in times))
    print(f"  worst {max(dragged):.1f}× ({verdict(max(dragged), 4)})")
