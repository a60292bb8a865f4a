"""Tells a minimum of the grand potential from a saddle point, to which Newton's method converges just as well."""

import numpy as np
from scipy.linalg.lapack import dgeev

from .. import tuning
from ..discretise.equations import Equations, Iterate
from ..model import Array, Surfaces
from .newton import Linearisation


def is_minimum(linear: Linearisation, surfaces: Surfaces) -> bool:
    """Whether no eigenvalue of the Jacobian is negative.

    The determinants show an odd number of them. An even number lies alone at one end of the inverse's spectrum,
    where Arnoldi's iteration looks first. The other end gives the softest mode, which is noted in `linear`.
    """
    if not linear.may_be_stable(surfaces):
        return False
    scale = _symmetrising(linear.equations, linear.state)
    limit = min(tuning.ARNOLDI_MOST, len(scale) - 1)
    vectors, hessenberg = np.empty((limit + 1, len(scale))), np.zeros((limit + 1, limit))
    start = np.sin(np.arange(1.0, len(scale) + 1) ** 2)
    vectors[0] = start / np.linalg.norm(start)
    for count in range(1, limit + 1):
        vector, known = scale * linear.inverse(vectors[count - 1] / scale, surfaces), vectors[:count]
        for _ in range(2):
            overlap = known @ vector
            vector -= overlap @ known
            hessenberg[:count, count - 1] += overlap
        length = hessenberg[count, count - 1] = np.sqrt(vector @ vector)
        exhausted = length < 1e-10 or count == limit
        if exhausted or count % tuning.ARNOLDI_FIRST == 0:
            values, _, _, ritz, _ = dgeev(hessenberg[:count, :count], compute_vl=0)
            lowest, highest = values.argmin(), values.argmax()
            linear.stiffness, linear.softest = 1 / values[highest], ritz[:, highest] @ known / scale
            if values[lowest] > -tuning.ZERO_EIGENVALUE:
                return True
            if length * abs(ritz[-1, lowest]) < -0.02 * values[lowest]:
                return False
            if exhausted:
                break
        vectors[count] = vector / length
    return True


def still_describes(linear: Linearisation, equations: Equations, state: Iterate) -> bool:
    """Whether a stable linearisation vouches for another state, whose exact derivative acts alike on its softest mode.

    The modes that the step has stirred are known to, or the iteration with these factors would not have converged.
    """
    scale = _symmetrising(equations, state)
    change = linear.factors.solve(equations.derivative(state, linear.softest)) - linear.softest
    return bool(np.linalg.norm(scale * change) < tuning.SOFTEST_MODE_CHANGE * np.linalg.norm(scale * linear.softest))


def _symmetrising(equations: Equations, state: Iterate) -> Array:
    """The scale of each unknown that makes the Jacobian nearly symmetric. A wider range would amplify rounding."""
    bulk, volumes = equations.bulk_density, equations.volumes
    if equations.geometry.encloses:  # the node at the centre has no volume of its own
        ends = np.array([span.stop - 1 for span in equations.spans])
        volumes = volumes.copy()
        volumes[ends] = np.maximum(volumes[ends], volumes[ends - 1])
    return np.sqrt(volumes * np.maximum(state.density, np.maximum(1e-6 * bulk, 1e-14 * bulk.max())))
