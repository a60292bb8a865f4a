"""Whether the hard spheres' hand-written derivatives pay."""

from functools import partial

from pmdft_core import Functional
from pmdft_core.functionals.delta import delta
from tests.support.white_bear import automatic_hard_spheres

from .steps import capacitors, step_times
from .timing import best_times


def by_hand() -> None:
    drags = [
        capacitors("ΔΦ", each) for each in ("delta", Functional.of_terms("automatic", automatic_hard_spheres, delta))
    ]
    cold, step = best_times(*(partial(calls[20]) for calls in drags), repeats=15), step_times(*drags)
    print("δ on Table I (f), with the hard spheres' derivatives by hand and automatic")
    for label, (own, automated) in (("cold", cold), ("a step of ΔΦ", step)):
        print(f"  {label:14}{own:6.1f}{automated:6.1f} ms{automated / own:6.2f}×")
