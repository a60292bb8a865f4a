"""From the ways in which a caller can charge the walls to what the solver holds fixed."""

from collections.abc import Sequence

import numpy as np

from ...model import limits
from ...model.errors import ParameterError
from ...model.fluid import Fluid
from ...model.units import CHARGE_PER_NM2
from ...solve.newton import Drive


def stern_layer(capacitance: float | None, volt: float) -> tuple[float | None, float]:
    """Its capacitance, checked, and its elastance in the solver's units."""
    if capacitance is None:
        return None, 0.0
    capacitance = limits.STERN_CAPACITANCE.check("stern_capacitance", capacitance)
    return capacitance, CHARGE_PER_NM2 / (volt * capacitance)


def electrode_drive(fluid: Fluid, volt: float, potential: float | None, surface_charge: float | None) -> Drive:
    limits.check_one_of(potential=potential, surface_charge=surface_charge)
    if potential is not None:
        return Drive.potentials(limits.POTENTIAL.check("potential", potential) / volt)
    charge = limits.SURFACE_CHARGE.check("surface_charge", surface_charge)
    if fluid.charged:
        return Drive.charges(charge / CHARGE_PER_NM2)
    _needs_no_ions(charge, surface_charge)
    return Drive.potentials(0.0)


def capacitor_drive(
    fluid: Fluid,
    volt: float,
    voltage: float | None,
    surface_charge: float | Sequence[float] | None,
    plate_potentials: Sequence[float] | None,
    floating: bool,
) -> Drive:
    limits.check_one_of(voltage=voltage, surface_charge=surface_charge, plate_potentials=plate_potentials)
    if not isinstance(floating, bool | np.bool_):
        raise ParameterError(f"floating = {floating!r} must be True or False")
    each_charge = limits.is_several(surface_charge)
    if floating and (each_charge or plate_potentials is not None):
        raise ParameterError("floating = True needs one voltage or one surface_charge, not a value for each plate")
    if plate_potentials is not None:
        return Drive.potentials(*np.array(limits.POTENTIAL.check_pair("plate_potentials", plate_potentials)) / volt)
    if voltage is not None:
        difference = limits.VOLTAGE.check("voltage", voltage) / volt
        if floating and fluid.charge_partners() is None:
            return Drive(np.array([[1.0, -1], [0, 0]]), np.array([[0.0, 0], [1, 1]]), np.array([difference, 0]))
        return Drive.potentials(difference / 2, 0 - difference / 2)
    if each_charge:
        left, right = limits.SURFACE_CHARGE.check_pair("surface_charge", surface_charge)
    else:
        left = limits.SURFACE_CHARGE.check("surface_charge", surface_charge)
        right = -left
    if not fluid.charged:
        _needs_no_ions(left + right, surface_charge)
    elif each_charge or floating:
        return Drive.charges(left / CHARGE_PER_NM2, right / CHARGE_PER_NM2)
    return Drive(np.array([[0.0, 0], [1, 1]]), np.array([[1.0, 0], [0, 0]]), np.array([left / CHARGE_PER_NM2, 0]))


def _needs_no_ions(net_charge: float, surface_charge: object) -> None:
    if net_charge:
        raise ParameterError(
            f"surface_charge = {surface_charge} C/m² cannot be balanced by a fluid without ions: the total must be 0"
        )
