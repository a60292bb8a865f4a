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
from .lmsa import lmsa
from .msac import msac, own_shells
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
    condenses_beyond: float = math.inf  # λ_B Z²/d, safely below any at which its weighted term makes a layer jump
    collapses: bool = False  # a jump at a wall is its own artefact, and all that lies beyond one is refused
    has_msa_bulk: bool = False  # so it obeys the Debye–Hückel law, depletes a neutral wall, and can split in two
    overbinds: bool = False  # sparse, strongly coupled counter-ions
    explanation: str = ""  # a paragraph for a student

    @property
    def has_ion_size(self) -> bool:
        return hard_spheres in self.terms


# Colours and dashes go by this order, so a new row belongs at the end.
FUNCTIONALS = {
    "mf": Theory(
        "MF",
        "Mean field: only the average field acts",
        (hard_spheres,),
        "mean field",
        explanation="Mean field. The ions are hard spheres, and each feels only the average electric field of the "
        "others. That average counts pairs closer than one diameter, which cannot exist, so like charges repel each "
        "other too much. It serves well for dilute salt in water, and stores too little charge elsewhere.",
    ),
    "delta": Theory(
        "δ",
        "Corrects the field inside an ion's core",
        (hard_spheres, delta),
        "corrected core",
        unstable_beyond=9.176,
        explanation="Mean field with a corrected core: for pairs closer than contact, the electric energy stays at its "
        "contact value. This small change gives the alternating layers and the charge inversion that simulations "
        "show. It misses ion pairs, and turns unstable for large, concentrated ions that interact strongly.",
    ),
    "theta": Theory(
        "θ",
        "Removes that field; often unstable",
        (hard_spheres, theta),
        unstable_beyond=2.792,
        collapses=True,
        explanation="Mean field without any electric energy for pairs closer than contact. The sudden step at contact "
        "overcorrects: the layers come out too strong, and the fluid is unstable at modest concentrations.",
    ),
    "msac": Theory(
        "MSAc",
        "Mean spherical approximation",
        (hard_spheres, msac),
        collapses=True,
        explanation="Built on the mean spherical approximation (MSA), a classic theory of bulk electrolytes. At short "
        "range the ions act as charged shells, whose radius is set by the bulk's screening. Its results are much like "
        "δ's, with a somewhat stronger correction.",
    ),
    "msau": Theory(
        "MSAu",
        "The same, with its local energy",
        (hard_spheres, msac, msau),
        condenses_beyond=5,
        collapses=True,
        has_msa_bulk=True,
        explanation="MSAc, plus the MSA's free energy for the densities around each point. It knows that ions prefer "
        "each other's company, and so shun a neutral plate. Where they interact strongly it can separate into a liquid "
        "and a vapour.",
    ),
    "pb": Theory(
        "PB",
        "Poisson–Boltzmann: no crowding",
        (),
        "textbook",
        explanation="Poisson–Boltzmann, or Gouy–Chapman–Stern, theory. The ions stop one radius from a plate, but pass "
        "through each other and feel only the average field. It is right for dilute salt at low voltage, and piles up "
        "impossibly many ions at high voltage.",
    ),
    "lmsa": Theory(
        "LMSA",
        "The MSA, with local screening",
        (hard_spheres, own_shells, lmsa),
        condenses_beyond=12.5,  # just short of the MSA's critical point
        has_msa_bulk=True,
        overbinds=True,
        explanation="The MSA made local: the screening is worked out anew at each point, from the ions around it. It "
        "is this project's own construction, and has not been reviewed. It mostly comes closest to simulation. It "
        "binds sparse multivalent ions too strongly, and at a long Bjerrum length it separates into liquid and vapour.",
    ),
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
    theory = FUNCTIONALS[name]
    terms = [term(fluid) for term in theory.terms if fluid.charged or term is hard_spheres]
    return Functional(
        name,
        fluid,
        weighted=tuple(term for term in terms if isinstance(term, WeightedTerm)),
        pairs=tuple(term for term in terms if isinstance(term, PairTerm)),
        condenses_beyond=theory.condenses_beyond,
        collapses=theory.collapses,
    )
