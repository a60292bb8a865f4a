"""The functionals by name. Each is mean-field Coulomb plus the terms listed here."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ..electrolyte import Electrolyte, checked_electrolyte
from ..errors import ParameterError
from ..fluid import Fluid
from ..limits import SALT_CONCENTRATION
from ..traces import without_absent
from .delta import delta
from .hard_spheres import hard_spheres
from .msac import msac
from .msau import msau
from .terms import Functional, PairTerm, WeightedTerm
from .theta import theta


@dataclass(frozen=True)
class Theory:
    """All that the rest of the program knows of a functional."""

    label: str
    description: str
    terms: tuple[Callable[[Fluid], WeightedTerm | PairTerm], ...]
    nickname: str = ""  # follows the label in a legend
    unstable_beyond: float = math.inf  # κd of the bulk, for equal ions
    collapses_beyond: float = math.inf  # λ_B Z²/d, safely below any at which a layer has been seen to turn unstable
    shows_depletion: bool = False  # of the ions at a neutral wall

    @property
    def has_ion_size(self) -> bool:
        return hard_spheres in self.terms


# Colours and dashes go by this order, so a new row belongs at the end.
FUNCTIONALS = {
    "mf": Theory("MF", "Mean field: only the average field acts", (hard_spheres,), "mean field"),
    "delta": Theory(
        "δ", "Corrects the field inside an ion's core", (hard_spheres, delta), "corrected core", unstable_beyond=9.176
    ),
    "theta": Theory(
        "θ", "Removes that field; often unstable", (hard_spheres, theta), unstable_beyond=2.792, collapses_beyond=0
    ),
    "msac": Theory("MSAc", "Mean spherical approximation", (hard_spheres, msac), collapses_beyond=4),
    "msau": Theory(
        "MSAu",
        "The same, with its local energy",
        (hard_spheres, msac, msau),
        collapses_beyond=2.5,
        shows_depletion=True,
    ),
    "pb": Theory("PB", "Poisson–Boltzmann: no crowding", (), "textbook"),
}
DEFAULT_FUNCTIONAL = "delta"


def build_functional(electrolyte: Electrolyte, name: str, keep_absent: bool = False) -> Functional:
    """A species at concentration 0 acts on no other, so it is left out unless its own correlations are wanted."""
    electrolyte = checked_electrolyte(electrolyte)
    if not isinstance(name, str) or name not in FUNCTIONALS:
        raise ParameterError(f"functional = {name!r} is unknown: the allowed names are {', '.join(FUNCTIONALS)}")
    fluid = Fluid(electrolyte if keep_absent else without_absent(electrolyte))
    if fluid.charged and not electrolyte.ionic_strength:
        raise ParameterError(
            "ionic strength = 0 mol/L leaves the ions unscreened, so their correlations never end: it must be at "
            f"least {SALT_CONCENTRATION.low:g} mol/L, or the ions must be left out"
        )
    terms = [term(fluid) for term in FUNCTIONALS[name].terms if fluid.charged or term is hard_spheres]
    coupling = fluid.bjerrum_length * float((fluid.valency**2 / fluid.diameter).max())
    return Functional(
        name,
        fluid,
        weighted=tuple(term for term in terms if isinstance(term, WeightedTerm)),
        pairs=tuple(term for term in terms if isinstance(term, PairTerm)),
        may_collapse=coupling > FUNCTIONALS[name].collapses_beyond,
    )
