"""Why a solve can end without a result, in the user's words."""

from ..errors import NoSolutionError
from ..functionals.terms import Functional
from .geometry import Geometry

TOO_FINE = (
    "The profiles have more structure than can be resolved in bounded time and memory: very many sharp layers, or "
    "oscillations that hardly decay. Lower the voltage, the concentration or the Bjerrum length, or use fewer diameters."
)
COLLAPSE = "the fluid there would turn into another phase, which this theory does not describe"


def collapse(functional: Functional, geometry: Geometry, reached: float | None) -> NoSolutionError:
    """The stable solution ends after this fraction of the charging, or (None) does not exist without any charge."""
    place = "around an ion" if geometry.spherical else "at the wall"
    if reached is None or geometry.spherical:
        when, remedy = "" if geometry.spherical else " even without a charge", "the Bjerrum length or the valency"
    else:
        when, remedy = f" at about {reached:.0%} of this voltage or charge", "that, the Bjerrum length or the valency"
    return NoSolutionError(
        f"With the {functional.name} functional the layer {place} turns unstable{when}: {COLLAPSE}. Lower {remedy}."
    )
