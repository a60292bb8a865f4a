"""A state's box, and ions put into it or taken out."""

import numpy as np
from numpy.random import Generator

from .energy import CHARGE, PADDING, Box, Singles, Z
from .ewald import fitted_coefficients
from .moves import CLUSTER_RADII
from .states import SampledSystem


def box_of(state: SampledSystem, count: int) -> Box:
    width, slab = state.box_width, state.gap is not None
    # In a narrower box a mirrored cluster could overlap its own image, which no move checks.
    if width < (narrowest := (2 * CLUSTER_RADII[1] + 1) * state.diameter):
        raise ValueError(f"the box of {state.label} is {width:.3g} nm wide and must be at least {narrowest:.3g} nm")
    return Box(
        ion_count=count,
        diameter=state.diameter / width,
        bjerrum_length=state.bjerrum_length / width,
        height=(state.box_length - state.diameter) / width if slab else 1.0,
        period=np.float32(not slab),
        field=4 * np.pi * state.bjerrum_length * state.plate_charge * width,
        coefficients=fitted_coefficients(slab),
    )


def padded(positions: Singles) -> Singles:
    """The sampler's array of ions, from positions [ion, axis] of cations and anions in turn."""
    count = len(positions)
    ions = np.zeros((4, -(-count // PADDING) * PADDING), np.float32)
    ions[:CHARGE, :count] = positions.T
    ions[CHARGE, :count] = np.resize([1, -1], count)
    return ions


def with_pairs(state: SampledSystem, positions: Singles, pairs: int, random: Generator) -> Singles:
    """Adds ions at random, or removes those nearest to mid-gap, until there are this many of each sign."""
    box = box_of(state, 2 * pairs)
    if len(positions) > box.ion_count:
        outermost = [np.argsort(-np.abs(positions[sign::2, Z] - box.height / 2))[:pairs] for sign in (0, 1)]
        return positions[np.column_stack([2 * outermost[0], 2 * outermost[1] + 1]).ravel()]
    while len(positions) < box.ion_count:
        place = random.random(3) * (1, 1, box.height)
        apart = positions - place
        apart -= np.rint(apart) * (1, 1, box.period)
        if not (np.linalg.norm(apart, axis=1) < box.diameter).any():
            positions = np.vstack([positions, place], dtype=np.float32)
    return positions
