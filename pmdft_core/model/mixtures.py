"""A salt with other species added."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from .arrays import Array
from .electrolyte import Electrolyte, Ion
from .errors import ParameterError
from .limits import CONCENTRATION, MAX_PACKING_FRACTION
from .units import MOLAR

Values = TypeVar("Values", float, Array)


def balanced_ions(
    concentration: float, valencies: tuple[int, int], diameters: tuple[float, float], extras: Sequence[Ion]
) -> tuple[Ion, ...]:
    """The salt's cation and anion, then the extra species. More of the salt's own ions balance the extras' charge."""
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


def scaled(electrolyte: Electrolyte, factor: float) -> Electrolyte:
    """The electrolyte with this many times its charged species, in the same solvent."""
    ions = [replace(ion, concentration=ion.concentration * factor) if ion.valency else ion for ion in electrolyte.ions]
    return replace(electrolyte, ions=ions)


class SaltSeries:
    """The electrolytes that differ from one of `balanced_ions` only in the concentration of the salt."""

    def __init__(self, electrolyte: Electrolyte) -> None:
        cation, anion, *self._extras = electrolyte.ions
        self._electrolyte = electrolyte
        self._salt = (cation.valency, anion.valency), (cation.diameter, anion.diameter)
        self._strength_without, packing_without = _strength_and_packing(balanced_ions(0, *self._salt, self._extras))
        self._strength_per_salt, packing_per_salt = _strength_and_packing(balanced_ions(1, *self._salt, ()))
        self.overpacked_from = (MAX_PACKING_FRACTION - packing_without) / packing_per_salt

    def at(self, concentration: float) -> Electrolyte:
        return replace(self._electrolyte, ions=balanced_ions(concentration, *self._salt, self._extras))

    def ionic_strength(self, concentration: Values) -> Values:
        return self._strength_without + self._strength_per_salt * concentration

    def concentration(self, ionic_strength: Values) -> Values:
        return (ionic_strength - self._strength_without) / self._strength_per_salt


def _strength_and_packing(ions: Sequence[Ion]) -> tuple[float, float]:
    """The ionic strength in mol/L and the packing fraction, also of ions that would be no valid `Electrolyte`."""
    strength = sum(ion.valency**2 * ion.concentration for ion in ions) / 2
    return strength, math.pi / 6 * MOLAR * sum(ion.concentration * ion.diameter**3 for ion in ions)
