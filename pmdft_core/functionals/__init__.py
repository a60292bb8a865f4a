"""The functionals: mean-field Coulomb plus a few terms, each of which has its own file."""

from ..model import SALT_CONCENTRATION, Electrolyte, ParameterError, checked_electrolyte
from .definition import FUNCTIONALS, Functional
from .terms import PairTerm, Terms, WeightedTerm

DEFAULT_FUNCTIONAL = "delta"


def as_functional(functional: object) -> Functional:
    """Return the shipped functional that has this key, or a given `Functional` as it is."""
    if isinstance(functional, Functional):
        return functional
    if not isinstance(functional, str) or functional not in FUNCTIONALS:
        raise ParameterError(f"functional = {functional!r} is unknown: the allowed names are {', '.join(FUNCTIONALS)}")
    return FUNCTIONALS[functional]


def build_terms(electrolyte: Electrolyte, functional: str | Functional, keep_absent: bool = False) -> Terms:
    """Return the functional's terms for this electrolyte.

    A species at concentration 0 acts on no other, so it is left out unless its own correlations are wanted.
    """
    electrolyte, functional = checked_electrolyte(electrolyte), as_functional(functional)
    fluid = functional.fluid(electrolyte, keep_absent)
    if fluid.charged and not electrolyte.ionic_strength:
        raise ParameterError(
            "ionic strength = 0 mol/L leaves the ions unscreened, so their correlations never end: it must be at "
            f"least {SALT_CONCENTRATION.low:g} mol/L, or the ions must be left out"
        )
    terms = functional.terms_for(fluid)
    weighted = tuple(term for term in terms if isinstance(term, WeightedTerm))
    pairs = tuple(term for term in terms if isinstance(term, PairTerm))
    name, fingerprint = functional.name, functional.fingerprint
    return Terms(name, fingerprint, functional.has_ion_size, functional.has_msa_bulk, fluid, weighted, pairs)
