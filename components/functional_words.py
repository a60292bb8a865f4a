"""What the page calls each functional, and how it explains it to a student."""

from collections.abc import Iterable
from dataclasses import dataclass

from pmdft_core.functionals import FUNCTIONALS


@dataclass(frozen=True)
class Words:
    label: str
    description: str  # one line, beside its tick box
    nickname: str = ""  # follows the label in a legend
    explanation: str = ""  # a paragraph in the help


_WORDS = {
    "mf": Words(
        "MF",
        "Mean field: only the average field acts",
        "mean field",
        explanation="Mean field. The ions are hard spheres, and each feels only the average electric field of the "
        "others. That average counts pairs closer than one diameter, which cannot exist, so like charges repel each "
        "other too much. It serves well for dilute salt in water, and stores too little charge elsewhere.",
    ),
    "delta": Words(
        "δ",
        "Corrects the field inside an ion's core",
        "corrected core",
        explanation="Mean field with a corrected core: for pairs closer than contact, the electric energy stays at its "
        "contact value. This small change gives the alternating layers and the charge inversion that simulations "
        "show. It misses ion pairs, and turns unstable for large, concentrated ions that interact strongly.",
    ),
    "theta": Words(
        "θ",
        "Removes that field; often unstable",
        explanation="Mean field without any electric energy for pairs closer than contact. The sudden step at contact "
        "overcorrects: the layers come out too strong, and the fluid is unstable at modest concentrations.",
    ),
    "msac": Words(
        "MSAc",
        "Mean spherical approximation",
        explanation="Built on the mean spherical approximation (MSA), a classic theory of bulk electrolytes. At short "
        "range the ions act as charged shells, whose radius is set by the bulk's screening. Its results are much like "
        "δ's, with a somewhat stronger correction.",
    ),
    "msau": Words(
        "MSAu",
        "The same, with its local energy",
        explanation="MSAc, plus the MSA's free energy for the densities around each point. It knows that ions prefer "
        "each other's company, and so shun a neutral plate. Where they interact strongly it can separate into a liquid "
        "and a vapour.",
    ),
    "pb": Words(
        "PB",
        "Poisson–Boltzmann: no crowding",
        "textbook",
        explanation="Poisson–Boltzmann, or Gouy–Chapman–Stern, theory. The ions stop one radius from a plate, but pass "
        "through each other and feel only the average field. It is right for dilute salt at low voltage, and piles up "
        "impossibly many ions at high voltage.",
    ),
    "lmsa": Words(
        "LMSA",
        "The MSA, with local screening",
        explanation="The MSA made local: the screening is worked out anew at each point, from the ions around it. It "
        "is this project's own construction, and has not been reviewed. It mostly comes closest to simulation. It "
        "binds sparse multivalent ions too strongly, and at a long Bjerrum length it separates into liquid and vapour.",
    ),
}


def words_of(name: str) -> Words:
    return _WORDS.get(name) or Words(name, "A functional of your own")


def in_order(names: Iterable[str]) -> tuple[str, ...]:
    """Return these functionals as the page lists them: the shipped ones first, and then a user's own by name."""
    chosen = set(names)
    return (*(name for name in FUNCTIONALS if name in chosen), *sorted(chosen - set(FUNCTIONALS)))
