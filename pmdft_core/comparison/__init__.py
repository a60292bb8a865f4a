"""A user's data against each functional: what `pmdft.compare`, `pmdft.fit` and the `compare` command do."""

from .calls import compare, fit
from .outcome import Comparison, Fit, Match
from .run import compared

__all__ = ["Comparison", "Fit", "Match", "compare", "compared", "fit"]
