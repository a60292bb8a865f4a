"""One charged wall, flat or curved, in contact with the bulk."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from .. import limits
from ..electrolyte import Electrolyte
from ..errors import NoSolutionError
from ..functionals import build_functional
from ..numerics.newton import Drive
from ..numerics.path import Path
from ..numerics.refusals import TOO_FINE, collapse
from ..numerics.solver import Solver
from ..numerics.threads import single_threaded
from ..results import CapacitanceCurve, Electrode, RadiusCurve
from ..units import CHARGE_PER_NM2, thermal_voltage
from .drives import electrode_drive, stern_layer
from .fields import Walls, profile_fields
from .shapes import electrode_geometry
from ..numerics.thermodynamics import wall_force

_SHORTEST_STEP = 1e-3  # kT/e


class _Point(NamedTuple):
    potential: float
    charge: float
    capacitance: float

    def may_jump_to(self, other: "_Point") -> bool:
        """Whether the charge changes by more than the slopes explain. A step can land in another phase."""
        explained = max(self.capacitance, other.capacitance) * abs(other.potential - self.potential)
        return abs(other.charge - self.charge) > 1.5 * explained + 1e-4 * abs(self.charge) + 1e-6


@single_threaded
def solve_electrode(
    electrolyte: Electrolyte,
    functional: str,
    *,
    potential: float | None = None,
    surface_charge: float | None = None,
    stern_capacitance: float | None = None,
    shape: str = "plane",
    radius: float | None = None,
) -> Electrode:
    """The double layer at one wall. Give exactly one of `potential` and `surface_charge`.

    Args:
        electrolyte: the bulk fluid, an `Electrolyte`.
        functional: the theory's key, such as "mf" or "delta". An unknown key's error lists them all.
        potential: of the wall, in V from the bulk, within ±5.
        surface_charge: in C/m², within ±20.
        stern_capacitance: of a layer between the metal and the model's wall, in F/m², from 0.001 to 1000. Given and
            reported potentials are then the metal's.
        shape: "plane"; "sphere" or "cylinder", with the fluid outside; "spherical_pore" or "cylindrical_pore".
        radius: of a curved hard surface, in nm, from 0.01 to 10,000; in a pore, above the largest ion's.

    Returns:
        An `Electrode`, with the profiles, the charge and the differential capacitance.

    Raises:
        ParameterError: an argument is out of range, a pore is too narrow for an ion, or
            the wall is not charged in exactly one way.
        NoSolutionError: the bulk or the layer at the wall is unstable with this functional, or has more structure than
            can be resolved.
    """
    terms = build_functional(electrolyte, functional)
    volt = thermal_voltage(electrolyte.temperature)
    stern_capacitance, elastance = stern_layer(stern_capacitance, volt)
    geometry, radius = electrode_geometry(terms.fluid, shape, radius)
    drive = electrode_drive(terms.fluid, volt, potential, surface_charge).behind(elastance)
    profile = Solver(terms, tangents=True).solve(geometry, drive)
    residual, contact = wall_force(profile)
    return Electrode(
        **profile_fields(Walls(profile, elastance=elastance), electrolyte),
        surface_charge=float(profile.state.charges[0] * CHARGE_PER_NM2),
        capacitance=_in_series(profile.capacitance, elastance) * CHARGE_PER_NM2 / volt,
        contact_theorem_error=None if radius else abs(residual) / contact,
        stern_capacitance=stern_capacitance,
        shape=str(shape),
        radius=radius,
        electrolyte=electrolyte,
        functional=functional,
    )


@single_threaded
def capacitance_curve(
    electrolyte: Electrolyte,
    functional: str,
    potentials: Iterable[float],
    *,
    stern_capacitance: float | None = None,
    shape: str = "plane",
    radius: float | None = None,
) -> CapacitanceCurve:
    """One wall's charge and differential capacitance at each potential in turn.

    Args:
        electrolyte: the bulk fluid, an `Electrolyte`.
        functional: the theory's key, such as "mf" or "delta". An unknown key's error lists them all.
        potentials: 1 to 2001 values, in V from the bulk, within ±5.
        stern_capacitance: of a layer between the metal and the model's wall, in F/m², from 0.001 to 1000. Given and
            reported potentials are then the metal's.
        shape: "plane"; "sphere" or "cylinder", with the fluid outside; "spherical_pore" or "cylindrical_pore".
        radius: of a curved hard surface, in nm, from 0.01 to 10,000; in a pore, above the largest ion's.

    Returns:
        A `CapacitanceCurve`, in C/m² and F/m². It ends before the first potential without a solution, or where the
        charge would jump on the way there, and its `note` says why.

    Raises:
        ParameterError: an argument is out of range, or a pore is too narrow for an ion.
        NoSolutionError: the uniform fluid is unstable with this functional.
    """
    terms = build_functional(electrolyte, functional)
    wanted = limits.POTENTIAL.check_each("potentials", potentials)
    volt = thermal_voltage(electrolyte.temperature)
    stern_capacitance, elastance = stern_layer(stern_capacitance, volt)
    geometry, radius = electrode_geometry(terms.fluid, shape, radius)
    path = Path()
    solver = Solver(terms, tangents=True, tails=False, path=path)
    rows, note = [], None
    last: _Point | None = None
    for potential in wanted:
        ahead = [potential / volt]
        try:
            while ahead:
                path.next_state()
                profile = solver.solve(geometry, Drive.potentials(ahead[-1]).behind(elastance))
                point = _Point(ahead[-1], profile.state.charges[0], _in_series(profile.capacitance, elastance))
                if not (last and last.may_jump_to(point)):
                    last = point
                    ahead.pop()
                elif abs(point.potential - last.potential) > _SHORTEST_STEP:
                    ahead.append((last.potential + point.potential) / 2)
                    path.tracks.clear()  # they are beyond the jump
                else:
                    raise collapse(terms, geometry, 1.0)
        except NoSolutionError as refusal:
            note = f"The curve ends before {ahead[-1] * volt:.4g} V: {refusal}"
            break
        rows.append((potential, point.charge * CHARGE_PER_NM2, point.capacitance * CHARGE_PER_NM2 / volt))
    reached, charge, capacitance = np.array(rows).reshape(-1, 3).T.copy()
    return CapacitanceCurve(
        reached,
        charge,
        capacitance,
        note,
        stern_capacitance=stern_capacitance,
        shape=str(shape),
        radius=radius,
        electrolyte=electrolyte,
        functional=functional,
    )


@single_threaded
def radius_curve(
    electrolyte: Electrolyte,
    functional: str,
    radii: Iterable[float],
    *,
    shape: str,
    potential: float,
    stern_capacitance: float | None = None,
) -> RadiusCurve:
    """As `solve_electrode` at each radius. A pore can be full at one radius and not at the next, so a gap is left."""
    terms = build_functional(electrolyte, functional)
    volt = thermal_voltage(electrolyte.temperature)
    _, elastance = stern_layer(stern_capacitance, volt)
    drive, path = electrode_drive(terms.fluid, volt, potential, None).behind(elastance), Path()
    solver = Solver(terms, tangents=True, tails=False, path=path)
    rows, note = [], None
    for radius in limits.RADIUS.check_each("radii", radii):
        path.next_state()
        try:
            profile = solver.solve(electrode_geometry(terms.fluid, shape, radius)[0], drive)
        except NoSolutionError as refusal:
            if str(refusal) == TOO_FINE:  # the next would take as long to say so
                note = f"The curve ends before {radius:.4g} nm: {refusal}"
                break
            rows.append((radius, np.nan, np.nan))
        else:
            rows.append((radius, profile.state.charges[0], _in_series(profile.capacitance, elastance) / volt))
    reached, charge, capacitance = np.array(rows).reshape(-1, 3).T.copy()
    origin: dict[str, Any] = {"electrolyte": electrolyte, "functional": functional}
    return RadiusCurve(reached, charge * CHARGE_PER_NM2, capacitance * CHARGE_PER_NM2, note, **origin)


def _in_series(capacitance: float, elastance: float) -> float:
    return capacitance / (1 + elastance * capacitance)
