"""From the public solvers' arguments, checked and in the API's units, to a problem's geometry and surfaces."""

from collections.abc import Sequence

from ...geometry import Geometry
from ...model import CHARGE_PER_NM2, Fluid, ParameterError, Surfaces, limits
from ...model.surface import Condition, FixedCharge, FixedPotential, OppositeCharge, OppositePotential, Voltage


def checked_stern(capacitance: float | None) -> float | None:
    return None if capacitance is None else limits.STERN_CAPACITANCE.check("stern_capacitance", capacitance)


def checked_radius(shape: str, radius: float | None) -> float | None:
    limits.check_shape(shape, radius)
    return None if radius is None else limits.RADIUS.check("radius", radius)


def holding(fluid: Fluid, geometry: Geometry) -> Geometry:
    """The geometry itself, if it has room for the largest ion."""
    geometry.check_holds(fluid.diameter.max())
    return geometry


def surfaces_of(conditions: Sequence[Condition], stern_capacitance: float | None, volt: float) -> Surfaces:
    """Surfaces that are each behind this Stern layer, in F/m². `volt` is kT/e in V."""
    return Surfaces.of(*conditions, elastance=CHARGE_PER_NM2 / (volt * stern_capacitance) if stern_capacitance else 0.0)


def electrode_condition(fluid: Fluid, volt: float, potential: float | None, surface_charge: float | None) -> Condition:
    limits.check_one_of(potential=potential, surface_charge=surface_charge)
    if potential is not None:
        return FixedPotential(limits.POTENTIAL.check("potential", potential) / volt)
    charge = limits.SURFACE_CHARGE.check("surface_charge", surface_charge)
    if fluid.charged:
        return FixedCharge(charge / CHARGE_PER_NM2)
    _needs_no_ions(charge, surface_charge)
    return FixedPotential()


def capacitor_conditions(
    fluid: Fluid,
    volt: float,
    voltage: float | None,
    surface_charge: float | Sequence[float] | None,
    plate_potentials: Sequence[float] | None,
    floating: bool,
) -> tuple[Condition, Condition]:
    """The left and the right plate's."""
    limits.check_one_of(voltage=voltage, surface_charge=surface_charge, plate_potentials=plate_potentials)
    floating, each_charge = limits.check_switch("floating", floating), limits.is_several(surface_charge)
    if floating and (each_charge or plate_potentials is not None):
        raise ParameterError("floating = True needs one voltage or one surface_charge, not a value for each plate")
    if plate_potentials is not None:
        left, right = limits.POTENTIAL.check_pair("plate_potentials", plate_potentials)
        return FixedPotential(left / volt), FixedPotential(right / volt)
    if voltage is not None:
        difference = limits.VOLTAGE.check("voltage", voltage) / volt
        if floating and fluid.charge_partners() is None:
            return Voltage(difference), OppositeCharge()
        return FixedPotential(difference / 2), FixedPotential(0 - difference / 2)
    if each_charge:
        left, right = limits.SURFACE_CHARGE.check_pair("surface_charge", surface_charge)
    else:
        left = limits.SURFACE_CHARGE.check("surface_charge", surface_charge)
        right = -left
    if not fluid.charged:
        _needs_no_ions(left + right, surface_charge)
    elif each_charge or floating:
        return FixedCharge(left / CHARGE_PER_NM2), FixedCharge(right / CHARGE_PER_NM2)
    return FixedCharge(left / CHARGE_PER_NM2), OppositePotential()


def _needs_no_ions(net_charge: float, surface_charge: object) -> None:
    if net_charge:
        raise ParameterError(
            f"surface_charge = {surface_charge} C/m² cannot be balanced by a fluid without ions: the total must be 0"
        )
