"""Whether the hard spheres' hand-written derivatives pay."""

from dataclasses import replace
from functools import partial
from unittest import mock

import numpy as np
from numpy import pi

from pmdft_core import functionals
from pmdft_core.fluid import Fluid
from pmdft_core.functionals.automatic import automatic
from pmdft_core.functionals.hard_spheres import hard_spheres
from pmdft_core.functionals.terms import WeightedTerm

from .paths import capacitors, step_times
from .timing import best_times


def _white_bear(n: np.ndarray, _: object) -> object:
    """As Hansen-Goos and Roth give it, without the series that it needs where n₃ is small."""
    n0, n1, n2, n3, v1, v2, t = n
    log = np.log(1 - n3)
    phi2 = (2 * n3 - n3**2 + 2 * (1 - n3) * log) / n3
    phi3 = (2 * n3 - 3 * n3**2 + 2 * n3**3 + 2 * (1 - n3) ** 2 * log) / n3**2
    cubic = n2**3 - 3 * n2 * v2**2 + 9 / 2 * (v2**2 * t - 3 / 4 * t**3)
    quadratic = n1 * n2 - v1 * v2
    return -n0 * log + (1 + phi2 / 3) * quadratic / (1 - n3) + (1 - phi3 / 3) * cubic / (24 * pi * (1 - n3) ** 2)


def automatic_hard_spheres(fluid: Fluid) -> WeightedTerm:
    least = np.where(np.arange(7) == 3, 1e-5, -np.inf)
    return replace(hard_spheres(fluid), energy_density=automatic(_white_bear, fluid, least))


def by_hand() -> None:
    theory = functionals.FUNCTIONALS["delta"]
    other = replace(theory, terms=(automatic_hard_spheres, *theory.terms[1:]))
    with mock.patch.dict(functionals.FUNCTIONALS, automatic=other):
        drags = [capacitors("ΔΦ", name) for name in ("delta", "automatic")]
        cold, step = best_times(*(partial(calls[20]) for calls in drags), repeats=15), step_times(*drags)
    print("δ on Table I (f), with the hard spheres' derivatives by hand and automatic")
    for label, (own, automated) in (("cold", cold), ("a step of ΔΦ", step)):
        print(f"  {label:14}{own:6.1f}{automated:6.1f} ms{automated / own:6.2f}×")
