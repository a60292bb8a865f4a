"""A salt with other species added."""

import math
from collections.abc import Sequence

from .electrolyte import Electrolyte, Ion
from .errors import ParameterError
from .limits import CONCENTRATION, MAX_PACKING_FRACTION


def balanced_ions(
    concentration: float, valencies: tuple[int, int], diameters: tuple[float, float], extras: Sequence[Ion]
) -> tuple[Ion, ...]:
    """Cation, anion, then the extra species. More of the salt's own ions balance the extras' charge."""
    (z_plus, z_minus), common = valencies, math.gcd(*valencies)
    excess = math.fsum(ion.valency * ion.concentration for ion in extras)
    cations = concentration * (-z_minus // common) + max(-excess, 0) / z_plus
    anions = concentration * (z_plus // common) + max(excess, 0) / -z_minus
    if max(cations, anions) > CONCENTRATION.high:
        raise ParameterError(
            f"balancing the extra species takes {max(cations, anions):.4g} mol/L of ions, and at most "
            f"{CONCENTRATION.high} are allowed. Lower their concentration"
        )
    return Ion(z_plus, diameters[0], cations), Ion(z_minus, diameters[1], anions), *extras


def room_for_ions(electrolyte: Electrolyte) -> float:
    """The factor by which the charged species can grow together before the fluid is overpacked."""
    volumes = [(ion.valency != 0, ion.concentration * ion.diameter**3) for ion in electrolyte.ions]
    charged_share = sum(volume for charged, volume in volumes if charged) / sum(volume for _, volume in volumes)
    return (MAX_PACKING_FRACTION / electrolyte.packing_fraction - 1) / charged_share + 1
