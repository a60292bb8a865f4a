"""Conversions between the API's units and the solver's (nm, kT, e). Constants are CODATA 2018."""

import math

ELEMENTARY_CHARGE = 1.602176634e-19
BOLTZMANN = 1.380649e-23
VACUUM_PERMITTIVITY = 8.8541878128e-12

MOLAR = 0.602214076  # particles per nm³ at 1 mol/L
CHARGE_PER_NM2 = ELEMENTARY_CHARGE * 1e18  # C/m² at one e per nm²


def thermal_voltage(temperature: float) -> float:
    """kT/e in V."""
    return BOLTZMANN * temperature / ELEMENTARY_CHARGE


def force_unit(temperature: float) -> float:
    """kT/nm² in N/m."""
    return BOLTZMANN * temperature * 1e18


def vacuum_bjerrum_length(temperature: float) -> float:
    """The product of Bjerrum length (nm) and relative permittivity, so that either gives the other."""
    return 1e9 * ELEMENTARY_CHARGE / (4 * math.pi * VACUUM_PERMITTIVITY * thermal_voltage(temperature))
