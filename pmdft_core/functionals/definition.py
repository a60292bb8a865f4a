"""A functional as a value: a name and its terms. The shipped ones are listed at the end."""

import hashlib
from collections.abc import Callable
from functools import partial

import numpy as np

from ..arrays import Array
from ..model.fluid import Fluid
from .delta import delta
from .hard_spheres import hard_spheres
from .lmsa import lmsa
from .msac import msac, own_shells
from .msau import msau
from .terms import PairTerm, WeightedTerm, core_correction
from .theta import theta

Term = Callable[[Fluid], WeightedTerm | PairTerm]


class Functional:
    """Hard spheres, mean-field Coulomb, and a correction inside the core.

    Args:
        name: for legends, tables and messages.
        core: `core(s, d)` is the integral of Δv/(λ_B Z_iZ_j) over a plane at distance 0 ≤ s < d, in nm.
    """

    def __init__(self, name: str, *, core: Callable[[Array, float], Array]) -> None:
        self.name, self._core = name, core
        self.terms: tuple[Term, ...] = (hard_spheres, partial(_own_core, core))

    @classmethod
    def of_terms(cls, name: str, *terms: Term) -> "Functional":
        functional = object.__new__(cls)
        vars(functional).update(name=name, terms=terms, _core=None)
        return functional

    @property
    def fingerprint(self) -> str:
        """Differs whenever the results could. It is worked out at each use, since a function can read a variable."""
        if self._core is None:
            return self.name
        values = [self._core(np.linspace(0, d, 9), d) for d in np.geomspace(0.05, 2, 7)]
        return f"{self.name}:{hashlib.sha256(np.array(values).tobytes()).hexdigest()[:16]}"

    @property
    def has_ion_size(self) -> bool:
        return hard_spheres in self.terms

    @property
    def has_msa_bulk(self) -> bool:
        """It then obeys the Debye–Hückel law, depletes a neutral wall, and can split into a liquid and a vapour."""
        return msau in self.terms or lmsa in self.terms

    def __str__(self) -> str:
        return self.name


def _own_core(core: Callable[[Array, float], Array], fluid: Fluid) -> PairTerm:
    return core_correction(fluid, lambda s, first, second: core(s, first + second))


# The page's colours and dashes go by this order, so a new row belongs at the end.
FUNCTIONALS = {
    functional.name: functional
    for functional in (
        Functional.of_terms("mf", hard_spheres),
        Functional.of_terms("delta", hard_spheres, delta),
        Functional.of_terms("theta", hard_spheres, theta),
        Functional.of_terms("msac", hard_spheres, msac),
        Functional.of_terms("msau", hard_spheres, msac, msau),
        Functional.of_terms("pb"),
        Functional.of_terms("lmsa", hard_spheres, own_shells, lmsa),
    )
}
