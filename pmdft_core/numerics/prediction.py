"""A first guess for the next point of a curve."""

from collections.abc import Sequence

import numpy as np

from .profile import Profile


def predicted(before: Sequence[Profile], potential: float) -> Profile | None:
    """Along the last tangent, bent into the cubic through the last two points if they share a mesh and a stride."""
    last, earlier = before[-1], before[max(len(before) - 2, 0)]
    assert last.tangent is not None and earlier.tangent is not None
    ahead, back = potential - last.state.potentials[0], last.state.potentials[0] - earlier.state.potentials[0]
    change = ahead * last.tangent
    if earlier.jacobian is last.jacobian and 0 < ahead * back < 2 * back * back:
        chord, t = last.state.u - earlier.state.u, ahead / back
        value_miss, slope_miss = back * last.tangent - chord, back * (earlier.tangent - last.tangent)
        change += t * t * (3 * value_miss + slope_miss + t * (2 * value_miss + slope_miss))
    for part in (1, 0.5, 0):
        if state := last.equations.evaluate(
            last.state.u + part * change, np.array([potential]), last.state.headroom / 5
        ):
            return Profile(last.layout, last.jacobian, state)
    return None
