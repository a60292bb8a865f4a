"""Which states may have two stable solutions. Only those pay for the search in `numerics/rivals.py`.

Each limit lies safely below the least value at which `make sweep` has seen a second solution.
"""

from dataclasses import replace

import numpy as np

from ..functionals.terms import Terms
from ..geometry import Geometry

_NARROW = 3.0  # diameters across. Such a slit or pore fills as a whole, and has no layer of its own at each wall.
_CONFINED = 8.0  # diameters across, within which the walls help each other to hold a dense layer
_ATTRACTION_AT_A_WALL, _ATTRACTION_CONFINED = 6.0, 2.9  # kT, in a dilute salt
_COUPLING_CONFINED = 0.75  # of `condenses_beyond`
_IMAGE_ATTRACTION = 2.0  # λ_B Z²/radius of a narrow pore
_ONE_PLACE = 1.7  # a pore's radius over its ion's
_LIQUID = 0.005  # the packing fraction of strongly coupled ions, about that at the MSA's critical point

_WAVES = np.linspace(1, 6, 21)  # k·d
_DEPTHS = (np.arange(16) + 0.5) / 16  # s/d
_COSINES = np.cos(np.outer(_WAVES, _DEPTHS)) / 8


def with_jumps(terms: Terms, geometry: Geometry) -> Terms:
    """With its three `may_…` set. Lengths are in nm, and inf for a fluid that is open or in no pore."""
    fluid = terms.fluid
    narrow, confined = (2 * geometry.middle < limit * 2 * fluid.radii[-1] for limit in (_NARROW, _CONFINED))
    strong = fluid.coupling > terms.condenses_beyond * (_COUPLING_CONFINED if confined else 1)
    condenses = bool(strong.any())
    liquid = condenses and (np.pi / 6 * fluid.density * fluid.diameter**3)[strong].min() > _LIQUID
    boils = liquid and not _far_from_boiling(terms)
    firm_liquid = liquid and not (boils or confined or terms.collapses)
    may_stack = False
    if terms.pairs and (confined or terms.collapses):
        gains = _attractions(terms)
        softness = max(gains @ (fluid.density * fluid.diameter**3), 0)  # 1 where a symmetric salt turns unstable
        softness **= 1 if terms.collapses else 4  # δ's waves grow gently until the very end
        may_stack = gains.max() / (_ATTRACTION_CONFINED if confined else _ATTRACTION_AT_A_WALL) + softness > 1
        # A pair term weakens the repulsion within the core, and a metal all around can turn it into attraction.
        may_stack |= narrow and geometry.reaches_centre(
            fluid.bjerrum_length * (fluid.valency**2).max() / _IMAGE_ATTRACTION
        )
    # White Bear's last few per cent of a place that holds one ion can come at once.
    one_place = bool(terms.weighted) and fluid.charged and _ONE_PLACE < geometry.to_centre(0.0) / fluid.radii[0] < 2
    if not (may_stack or one_place or condenses):
        return terms
    return replace(
        terms,
        may_jump=bool(may_stack or one_place or not firm_liquid),
        may_stack=bool(may_stack),
        # A liquid may leave an uncharged wall, which says nothing against the layer at a charged one.
        may_fold=bool(narrow or boils or not terms.collapses),
    )


def _attractions(terms: Terms) -> np.ndarray:
    """For each species, the energy in kT that an ion gains in the most favourable wave of charge, of height 1/d³.

    Coulomb's law alone resists every wave. A pair term takes part of it away, and can leave an attraction.
    """
    fluid, gains = terms.fluid, []
    for size, radius in enumerate(fluid.radii):
        kernel = sum(term.weights[size][size].kernels(2 * radius * _DEPTHS, 0.0)[0] for term in terms.pairs)
        gains.append(-(4 * np.pi / _WAVES**2 + _COSINES @ kernel / (2 * radius)).min())
    return fluid.coupling * np.array(gains)[fluid.size_class]


def _far_from_boiling(terms: Terms) -> bool:
    fluid = terms.fluid
    held = fluid.coupling.max() < 15 and not terms.collapses
    return bool(fluid.valency.all() and (held or terms.pressure > fluid.density.sum() / 2))
