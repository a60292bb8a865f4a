"""All that decides a density profile, as one value."""

from dataclasses import dataclass
from functools import cached_property

from .functionals.terms import Terms
from .geometry import Geometry
from .model import Surfaces


@dataclass(frozen=True)
class Problem:
    """A functional of one fluid, the place where that fluid is, and what holds the surfaces there."""

    bulk: Terms
    geometry: Geometry
    surfaces: Surfaces

    @cached_property
    def terms(self) -> Terms:
        """The bulk's terms, with the weighted densities that this geometry needs."""
        return self.geometry.adapted(self.bulk)
