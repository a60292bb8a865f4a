"""The fluid between two plates."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from .. import limits
from ..electrolyte import Electrolyte
from ..errors import NoSolutionError, ParameterError
from ..fluid import Fluid
from ..functionals import build_functional
from ..numerics.solver import Solver
from ..numerics.threads import single_threaded
from ..results import Capacitor, ForceCurve
from ..units import CHARGE_PER_NM2, thermal_voltage
from .drives import capacitor_drive
from .fields import profile_fields
from .slit import overlapping, solve_slit
from .thermodynamics import wall_force


@single_threaded
def solve_capacitor(
    electrolyte: Electrolyte,
    functional: str,
    *,
    voltage: float | None = None,
    surface_charge: float | Sequence[float] | None = None,
    plate_potentials: Sequence[float] | None = None,
    floating: bool = False,
    gap: float = 12.0,
) -> Capacitor:
    """Two plates `gap` nm apart, charged in one of these ways:

    - `voltage` (V): at ±voltage/2 from the reservoir.
    - `surface_charge` (C/m²): the same, at the voltage that puts this charge on the left plate.
    - either, with `floating=True`: a two-electrode cell, whose charges are equal and opposite.
    - `plate_potentials=(left, right)` or `surface_charge=(left, right)`: each plate on its own.
    """
    terms = build_functional(electrolyte, functional)
    volt = thermal_voltage(electrolyte.temperature)
    drive = capacitor_drive(terms.fluid, volt, voltage, surface_charge, plate_potentials, floating)
    gap = _roomy(terms.fluid, limits.GAP.check("gap", gap))
    solver = Solver(terms)
    walls = solve_slit(solver, gap, drive)
    force, contact = wall_force(walls.left)
    left, right = (walls.potentials * volt).tolist()
    left_charge, right_charge = (walls.charges * CHARGE_PER_NM2).tolist()
    return Capacitor(
        **profile_fields(walls, electrolyte),
        voltage=left - right if voltage is None else float(limits.unwrapped(voltage)),
        surface_charge=(left_charge, right_charge),
        plate_potentials=(left, right),
        disjoining_pressure=force,
        contact_theorem_error=None if overlapping(solver, walls) else abs(force) / contact,
        electrolyte=electrolyte,
        functional=functional,
    )


@single_threaded
def force_curve(
    electrolyte: Electrolyte,
    functional: str,
    gaps: Iterable[float],
    *,
    plate_potentials: Sequence[float] | None = None,
    surface_charge: float | Sequence[float] | None = None,
) -> ForceCurve:
    """The disjoining pressure at each gap (nm) in turn, up to the first that has no solution.

    The plates are charged as in `solve_capacitor`. Where the double layers no longer overlap, the force is 0.
    """
    terms = build_functional(electrolyte, functional)
    limits.check_one_of(plate_potentials=plate_potentials, surface_charge=surface_charge)
    volt = thermal_voltage(electrolyte.temperature)
    charges = None
    if plate_potentials is not None:
        plate_potentials = limits.POTENTIAL.check_pair("plate_potentials", plate_potentials)
    elif limits.is_several(surface_charge):
        surface_charge = charges = limits.SURFACE_CHARGE.check_pair("surface_charge", surface_charge)
    else:
        left = limits.SURFACE_CHARGE.check("surface_charge", surface_charge)
        charges = (left, math.nan if terms.fluid.charge_partners() is None else 0 - left)
    drive = capacitor_drive(terms.fluid, volt, None, surface_charge, plate_potentials, False)
    wanted = [_roomy(terms.fluid, gap) for gap in limits.GAP.check_each("gaps", gaps)]
    solver = Solver(terms)
    forces, note = [], None
    for gap in wanted:
        try:
            walls = solve_slit(solver, gap, drive)
        except NoSolutionError as refusal:
            note = f"The curve ends before {gap:.4g} nm: {refusal}"
            break
        forces.append(0.0 if walls.right else wall_force(walls.left)[0])
    return ForceCurve(
        np.array(wanted[: len(forces)]),
        np.array(forces),
        note,
        plate_potentials=plate_potentials,
        surface_charge=charges,
        electrolyte=electrolyte,
        functional=functional,
    )


def _roomy(fluid: Fluid, gap: float) -> float:
    largest = fluid.diameter.max()
    if gap <= largest * (1 + 1e-12):
        raise ParameterError(
            f"gap = {gap} nm is too narrow for the largest ion: the allowed range is above {largest:g}, "
            f"up to {limits.GAP.high:g} nm"
        )
    return gap
