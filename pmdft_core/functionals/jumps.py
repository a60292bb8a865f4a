"""Which states may have two stable solutions. Only those pay for the search in `numerics/rivals.py`.

Each limit lies safely below the least value at which `make sweep` has seen a second solution.
"""

from dataclasses import replace

import numpy as np

from .terms import Functional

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


def with_jumps(functional: Functional, width: float, pore_radius: float) -> Functional:
    """With its three `may_…` set. Lengths are in nm, and inf for a fluid that is open or in no pore."""
    fluid = functional.fluid
    narrow, confined = (width < limit * 2 * fluid.radii[-1] for limit in (_NARROW, _CONFINED))
    strong = fluid.coupling > functional.condenses_beyond * (_COUPLING_CONFINED if confined else 1)
    condenses = bool(strong.any())
    liquid = condenses and (np.pi / 6 * fluid.density * fluid.diameter**3)[strong].min() > _LIQUID
    boils = liquid and not _far_from_boiling(functional)
    firm_liquid = liquid and not (boils or confined or functional.collapses)
    may_stack = False
    if functional.pairs and (confined or functional.collapses):
        gains = _attractions(functional)
        softness = max(gains @ (fluid.density * fluid.diameter**3), 0)  # 1 where a symmetric salt turns unstable
        softness **= 1 if functional.collapses else 4  # δ's waves grow gently until the very end
        may_stack = gains.max() / (_ATTRACTION_CONFINED if confined else _ATTRACTION_AT_A_WALL) + softness > 1
        # A pair term weakens the repulsion within the core, and a metal all around can turn it into attraction.
        may_stack |= narrow and fluid.bjerrum_length * (fluid.valency**2).max() > _IMAGE_ATTRACTION * pore_radius
    # White Bear's last few per cent of a place that holds one ion can come at once.
    one_place = bool(functional.weighted) and fluid.charged and _ONE_PLACE < pore_radius / fluid.radii[0] < 2
    if not (may_stack or one_place or condenses):
        return functional
    return replace(
        functional,
        may_jump=bool(may_stack or one_place or not firm_liquid),
        may_stack=bool(may_stack),
        # A liquid may leave an uncharged wall, which says nothing against the layer at a charged one.
        may_fold=bool(narrow or boils or not functional.collapses),
    )


def _attractions(functional: Functional) -> np.ndarray:
    """For each species, the energy in kT that an ion gains in the most favourable wave of charge, of height 1/d³.

    Coulomb's law alone resists every wave. A pair term takes part of it away, and can leave an attraction.
    """
    fluid, gains = functional.fluid, []
    for size, radius in enumerate(fluid.radii):
        kernel = sum(term.weights[size][size].kernels(2 * radius * _DEPTHS, 0.0)[0] for term in functional.pairs)
        gains.append(-(4 * np.pi / _WAVES**2 + _COSINES @ kernel / (2 * radius)).min())
    return fluid.coupling * np.array(gains)[fluid.size_class]


def _far_from_boiling(functional: Functional) -> bool:
    fluid = functional.fluid
    held = fluid.coupling.max() < 15 and not functional.collapses
    return bool(fluid.valency.all() and (held or functional.pressure > fluid.density.sum() / 2))
