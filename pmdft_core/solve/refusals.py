"""Why a solve can end without a result, in the user's words."""

from ..functionals.terms import Terms
from ..geometry import Geometry
from ..model.errors import NoSolutionError

TOO_FINE = (
    "The profiles have more structure than can be resolved in bounded time and memory: very many sharp layers, or "
    "oscillations that hardly decay. Lower the voltage, the concentration or the Bjerrum length, or use fewer "
    "different diameters."
)
NO_ROOM = "The ions that would balance this charge do not fit"
OVERLAP = "overlap more than in any fluid, and the MSA has no meaning there"
WITHOUT_CHARGE = " even without a charge"
LOPSIDED = "it would tip over to one of two mirror images, and nothing says to which"
COLLAPSE = "the fluid there would turn into another phase, which this theory does not describe"


def no_room(geometry: Geometry, at_potential: bool) -> NoSolutionError:
    if not geometry.encloses:
        return NoSolutionError(f"{NO_ROOM} between the plates. Lower the charge or widen the gap.")
    if not at_potential:
        return NoSolutionError(f"{NO_ROOM} into the pore. Lower the charge or widen the pore.")
    return NoSolutionError(
        "The ions would be pressed onto shells in the pore that are too thin to be resolved. "
        "Lower the potential or change the radius."
    )


def overlapping_shells(terms: Terms, geometry: Geometry) -> NoSolutionError:
    return NoSolutionError(
        f"With the {terms.name} functional the ions' shells {geometry.place} {OVERLAP}. "
        "Lower the potential or the charge, or enlarge the radius."
    )


def collapse(terms: Terms, geometry: Geometry, uncharged: bool = False) -> NoSolutionError:
    """The layer gives way while it is being charged, or before."""
    when, remedy = WITHOUT_CHARGE * uncharged, "the Bjerrum length or the valency"
    if geometry.conducting and not uncharged:
        when, remedy = " before this voltage or charge is reached", f"that, {remedy}"
    return NoSolutionError(
        f"With the {terms.name} functional the layer {geometry.place} turns unstable{when}: {COLLAPSE}. Lower {remedy}."
    )


def lopsided(terms: Terms, geometry: Geometry, uncharged: bool) -> NoSolutionError:
    return NoSolutionError(
        f"With the {terms.name} functional the layer {geometry.place} turns unstable{WITHOUT_CHARGE * uncharged}: "
        f"{LOPSIDED}. Make the two signs or the two plates differ, or lower the Bjerrum length."
    )
