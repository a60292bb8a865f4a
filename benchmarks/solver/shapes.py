"""What a curved electrode costs beside a flat one."""

from functools import partial

from pmdft_core import Electrolyte, solve_electrode
from pmdft_core.limits import SHAPES, SPHERES

from .timing import best_times, verdict

_SALTS = {
    "0.01 mol/L in water": Electrolyte.salt(0.01, 0.714),
    "1 mol/L in water": Electrolyte.salt(1, 0.714, 0.425),
    "2:1, 0.6 and 0.3 nm": Electrolyte.salt(1, 0.714, (0.6, 0.3), (2, -1)),
    "TEABF₄ in acetonitrile": Electrolyte.salt(1, 1.57, (0.68, 0.46)),
    "Table I (h)": Electrolyte.salt(5, 4.25),
}
_RADII = (0.7, 1, 2, 5, 100)


def price() -> None:
    print(f"A cold solve at 0.2 V over a plane's: median and worst of MF, δ and LMSA at radii of {_RADII} nm")
    print(" " * 26 + "".join(f"{shape:>18}" for shape in SHAPES[1:]))
    worst = dict.fromkeys(SHAPES[1:], 0.0)
    for label, salt in _SALTS.items():
        ratios: dict[str, list[float]] = {shape: [] for shape in worst}
        for functional in "mf", "delta", "lmsa":
            flat = partial(solve_electrode, salt, functional, potential=0.2)
            for shape, own in ratios.items():
                curved = (partial(flat, shape=shape, radius=radius) for radius in _RADII)
                plane, *times = best_times(flat, *curved, repeats=3)
                own += [time / plane for time in times]
        worst = {shape: max(worst[shape], *own) for shape, own in ratios.items()}
        print(
            f"  {label:24}" + "".join(f"{sorted(own)[len(own) // 2]:12.2f}{max(own):6.2f}" for own in ratios.values())
        )
    for shape, ratio in worst.items():
        print(f"  {shape}: {ratio:.1f}× ({verdict(ratio, 1.5 if shape in SPHERES else 4)})")
