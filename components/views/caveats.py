"""Warnings that a theory is known to fail here, in a student's words."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from pmdft_core import NoSolutionError, ParameterError

from ..state import State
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


def take_care(state: State, functionals: Iterable[str], caveats_of: Callable[[Any], Iterable[str]], *more: str) -> str:
    """Return one sentence with the caveats of these functionals, after `more` clauses; or nothing."""
    affected: dict[str, list[str]] = {}
    for name in dict.fromkeys(functionals):
        with suppress(ParameterError, NoSolutionError):  # a user's own may be refused, which the plots then say
            for caveat in caveats_of(state.own.get(name, name)):
                affected.setdefault(caveat, []).append(name)
    clauses = [*more, *(_CLAUSES[caveat].format(names=names(each)) for caveat, each in affected.items())]
    return f"Take care: {'; '.join(clauses)}." if clauses else ""
