"""The functionals of a user's own that a dashboard offers beside the shipped ones."""

import pickle
from typing import Any

from pmdft_core import Functional, ParameterError
from pmdft_core.functionals import FUNCTIONALS
from pmdft_core.model import quoted

from ..functional_words import words_of
from ..plots.style import LEGEND_KEYS

Own = dict[str, Functional]  # by name


def with_own(own: Own, chosen: Any) -> Own:
    """Return `own` with the `Functional` objects among the chosen ones. Each replaces an earlier one of its name."""
    given = chosen if isinstance(chosen, list | tuple) else [chosen]
    new = {each.name: each for each in given if isinstance(each, Functional) and each.name not in FUNCTIONALS}
    for name, functional in new.items():
        if name in (*LEGEND_KEYS, *(words_of(each).label for each in FUNCTIONALS)):
            raise ParameterError(f"the page's legend uses the name {quoted(name)} itself: give the functional another")
        if any(isinstance(each, Functional) and each.name == name and each is not functional for each in given):
            raise ParameterError(f"two functionals are named {quoted(name)}: give each its own name")
        try:
            pickle.dumps(functional)
        except Exception as error:
            raise ParameterError(f"functional {quoted(name)} cannot be sent to a worker process: {error}") from None
    return own | new
