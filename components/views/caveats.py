"""Warnings that a theory is known to fail here, in a student's words."""

from collections.abc import Iterable, Mapping

from ..wording import names

_CLAUSES = {
    "ion_pairs": "real ions form pairs and clusters here, which none of the theories shows",
    "two_phases": "{names} would split this salt into liquid and vapour, far too readily, and can be far off",
    "near_instability": "the bulk of {names} is close to an instability that real ions do not have",
    "overbinding": "{names} binds small, sparse multivalent counter-ions too strongly, and MSAu does better",
    "no_depletion": "real ions shun a nearly neutral wall, which {names} cannot show",
    "dense_layer": "the first layer is so dense that real ions might freeze onto the wall",
    "no_ion_size": "{names} ignores the ions' size, which matters here",
    "narrow_pore": "in so narrow a pore single ions and their images matter, which no functional here follows",
    "abrupt_filling": "{names} can let like ions attract here: a jump as the pore fills is the theory's, not nature's",
}


def take_care(caveats: Mapping[str, Iterable[str]], *always: str) -> str:
    """One sentence, from each functional's caveats."""
    affected: dict[str, list[str]] = {}
    for functional, own in caveats.items():
        for caveat in own:
            affected.setdefault(caveat, []).append(functional)
    clauses = [*always, *(_CLAUSES[caveat].format(names=names(each)) for caveat, each in affected.items())]
    return f"Take care: {'; '.join(clauses)}." if clauses else ""
