"""Where a simulation's profile counts from, if that is plainly not where the theory does."""

import numpy as np

from ..arrays import Array
from .selection import Unsettled

_FLAT = 0.02  # of the potential's range


def shift_to_wall(z: Array, diameter: float, gap: float | None) -> float:
    """Half the gap if the fluid, which is at `z`, fills that slit with 0 in its middle."""
    low, high = z.min(initial=np.inf), z.max(initial=-np.inf)
    if not low < 0 < high or abs(low + high) > 0.2 * (high - low):
        return 0.0
    if gap and all(-1e-6 < gap / 2 - end < diameter + np.diff(np.unique(z)).max() for end in (high, -low)):
        return gap / 2
    raise Unsettled(
        f"the data run from z = {low:.4g} to {high:.4g} nm, as from the middle of a box, and the theory counts from "
        "the wall's surface. Give the gap between the two walls, or the shift that puts the wall at 0",
        *("gap", "shift", "kind"),
    )


def offset_to_bulk(z: Array, potential: Array) -> float:
    """For a potential that is zero at the box's edge: what makes it zero on its plateau, midway or at the far end."""
    size, place = np.ptp(potential), (z - z[0]) / np.ptp(z)
    if not abs(potential[0]) < 1e-3 * size and not abs(potential[-1]) < 1e-6 * size:
        return 0.0
    stretches = [each for at in (0.5, 0.9) if len(each := potential[np.abs(place - at) <= 0.11]) > 1]
    if stretches and np.std(plateau := min(stretches, key=np.std)) < _FLAT * size:
        return -float(plateau.mean()) if abs(plateau.mean()) > 3 * _FLAT * size else 0.0
    if abs(potential[0]) < 1e-3 * size:
        text = "the potential is 0 at the box's edge, the theory's is 0 in the bulk, and the data show no bulk"
        raise Unsettled(f"{text}: give the offset to add to them", "offset")
    return 0.0
