"""Tells a minimum of the grand potential from a saddle point, to which Newton's method converges just as well."""

import numpy as np
from scipy.linalg.lapack import dgeev

from .newton import Linearisation

_FIRST_LOOK, _LAST_LOOK = 8, 40


def is_minimum(linear: Linearisation) -> bool:
    """No eigenvalue of the Jacobian is negative.

    The determinants show an odd number of them. An even number lies alone at one end of the inverse's spectrum,
    where Arnoldi's iteration looks first.
    """
    if not linear.factors.positive:
        return False
    # In this scaling the Jacobian is symmetric, but for the error of the mesh. A wider range would amplify rounding.
    bulk = linear.equations.bulk_density
    least = np.maximum(1e-6 * bulk, 1e-14 * bulk.max())
    scale = np.sqrt(linear.equations.volumes * np.maximum(linear.state.density, least))
    limit = min(_LAST_LOOK, len(scale) - 1)
    vectors, hessenberg = np.empty((limit + 1, len(scale))), np.zeros((limit + 1, limit))
    start = np.sin(np.arange(1.0, len(scale) + 1) ** 2)
    vectors[0] = start / np.linalg.norm(start)
    for count in range(1, limit + 1):
        vector, known = scale * linear.factors.solve(vectors[count - 1] / scale), vectors[:count]
        for _ in range(2):
            overlap = known @ vector
            vector -= overlap @ known
            hessenberg[:count, count - 1] += overlap
        length = hessenberg[count, count - 1] = np.sqrt(vector @ vector)
        exhausted = length < 1e-10 or count == limit
        if exhausted or count % _FIRST_LOOK == 0:
            values, _, _, ritz, _ = dgeev(hessenberg[:count, :count], compute_vl=0)
            lowest = values.argmin()
            if values[lowest] > 0:
                return True
            if length * abs(ritz[-1, lowest]) < -0.02 * values[lowest]:
                return False
            if exhausted:
                break
        vectors[count] = vector / length
    return True
