"""The functionals by name. Each is mean-field Coulomb plus the terms listed here."""

from collections.abc import Callable

from ..electrolyte import Electrolyte
from ..errors import ParameterError
from ..fluid import Fluid
from .delta import delta
from .hard_spheres import hard_spheres
from .msac import msac
from .msau import msau
from .terms import Functional, PairTerm, WeightedTerm
from .theta import theta

FUNCTIONALS: dict[str, tuple[Callable[[Fluid], WeightedTerm | PairTerm], ...]] = {
    "mf": (hard_spheres,),
    "delta": (hard_spheres, delta),
    "theta": (hard_spheres, theta),
    "msac": (hard_spheres, msac),
    "msau": (hard_spheres, msac, msau),
    "pb": (),
}


def build_functional(electrolyte: Electrolyte, name: str) -> Functional:
    if not isinstance(electrolyte, Electrolyte):
        raise ParameterError(f"electrolyte = {electrolyte!r} must be an Electrolyte")
    if not isinstance(name, str) or name not in FUNCTIONALS:
        raise ParameterError(f"functional = {name!r} is unknown: the allowed names are {', '.join(FUNCTIONALS)}")
    fluid = Fluid(electrolyte)
    terms = [term(fluid) for term in FUNCTIONALS[name] if fluid.charged or term is hard_spheres]
    return Functional(
        name,
        fluid,
        weighted=tuple(term for term in terms if isinstance(term, WeightedTerm)),
        pairs=tuple(term for term in terms if isinstance(term, PairTerm)),
    )
