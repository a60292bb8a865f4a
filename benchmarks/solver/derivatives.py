"""Whether the hard spheres' hand-written derivatives pay."""

from functools import partial
from unittest import mock

from pmdft_core.functionals import FUNCTIONALS, Functional
from pmdft_core.functionals.delta import delta
from tests.support.white_bear import automatic_hard_spheres

from .steps import capacitors, step_times
from .timing import best_times


class _Automatic(Functional):
    has_ion_size = True


def by_hand() -> None:
    # As a shipped one it is spared the search for a second solution, so only the derivatives differ.
    with mock.patch.dict(FUNCTIONALS, automatic=_Automatic.of_terms("automatic", automatic_hard_spheres, delta)):
        drags = [capacitors("ΔΦ", name) for name in ("delta", "automatic")]
        cold, step = best_times(*(partial(calls[20]) for calls in drags), repeats=15), step_times(*drags)
    print("δ on Table I (f), with the hard spheres' derivatives by hand and automatic")
    for label, (own, automated) in (("cold", cold), ("a step of ΔΦ", step)):
        print(f"  {label:14}{own:6.1f}{automated:6.1f} ms{automated / own:6.2f}×")
