"""What a curved electrode costs beside a flat one."""

from functools import partial

from pmdft_core import solve_electrode
from pmdft_core.model.limits import SHAPES, SPHERES

from .local_msa import SALTS
from .timing import best_times, verdict

_RADII = (0.7, 1, 2, 5, 100)


def price() -> None:
    print(f"A cold solve at 0.2 V over a plane's: median and worst of MF, δ and LMSA at radii of {_RADII} nm")
    print(" " * 26 + "".join(f"{shape:>18}" for shape in SHAPES[1:]))
    worst = dict.fromkeys(SHAPES[1:], 0.0)
    for label, salt in SALTS.items():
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
