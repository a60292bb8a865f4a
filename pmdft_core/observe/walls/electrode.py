"""One charged wall, flat or curved, in contact with the bulk."""

from collections.abc import Iterable

import numpy as np

from ...functionals import Functional, build_terms
from ...geometry import Geometry
from ...model import limits
from ...model.electrolyte import Electrolyte
from ...model.units import CHARGE_PER_NM2, thermal_voltage
from ...solve.continuation import Continuation
from ...solve.newton import Drive
from ...solve.profile import Profile
from ...solve.solver import Solver
from ...solve.thermodynamics import wall_force
from ...solve.threads import single_threaded
from ..results import CapacitanceCurve, Electrode, RadiusCurve
from .arguments import electrode_drive, stern_layer
from .curves import Point, Survey
from .fields import Walls, profile_fields
from .shapes import electrode_geometry


@single_threaded
def solve_electrode(
    electrolyte: Electrolyte,
    functional: str | Functional,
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
        functional: a key, such as "mf" or "delta", or a `Functional`. An unknown key's error lists them all.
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
    terms = build_terms(electrolyte, functional)
    volt = thermal_voltage(electrolyte.temperature)
    stern_capacitance, elastance = stern_layer(stern_capacitance, volt)
    geometry, radius = electrode_geometry(terms.fluid, shape, radius)
    drive = electrode_drive(terms.fluid, volt, potential, surface_charge).behind(elastance)
    profile = Solver(terms, tangents=True).solve(geometry, drive)
    residual, contact = wall_force(profile)
    charge, capacitance = _charge_and_capacitance(profile, elastance, volt)
    return Electrode(
        **profile_fields(Walls(profile, elastance=elastance), electrolyte),
        surface_charge=charge,
        capacitance=capacitance,
        contact_theorem_error=None if radius else abs(residual) / contact,
        stern_capacitance=stern_capacitance,
        shape=str(shape),
        radius=radius,
        electrolyte=electrolyte,
        functional=str(functional),
    )


@single_threaded
def capacitance_curve(
    electrolyte: Electrolyte,
    functional: str | Functional,
    potentials: Iterable[float],
    *,
    stern_capacitance: float | None = None,
    shape: str = "plane",
    radius: float | None = None,
) -> CapacitanceCurve:
    """One wall's charge and differential capacitance at each potential, as `solve_electrode` gives them.

    Args:
        electrolyte: the bulk fluid, an `Electrolyte`.
        functional: a key, such as "mf" or "delta", or a `Functional`. An unknown key's error lists them all.
        potentials: 1 to 2001 values, in V from the bulk, within ±5.
        stern_capacitance: of a layer between the metal and the model's wall, in F/m², from 0.001 to 1000. Given and
            reported potentials are then the metal's.
        shape: "plane"; "sphere" or "cylinder", with the fluid outside; "spherical_pore" or "cylindrical_pore".
        radius: of a curved hard surface, in nm, from 0.01 to 10,000; in a pore, above the largest ion's.

    Returns:
        A `CapacitanceCurve`, in C/m² and F/m². It leaves out potentials without a solution, and lists them in
        `missing`. `jumps` lists those at which the charge jumps, and `note` tells of both.

    Raises:
        ParameterError: an argument is out of range, or a pore is too narrow for an ion.
        NoSolutionError: the uniform fluid is unstable with this functional.
    """
    terms = build_terms(electrolyte, functional)
    wanted = limits.POTENTIAL.check_each("potentials", potentials)
    volt = thermal_voltage(electrolyte.temperature)
    stern_capacitance, elastance = stern_layer(stern_capacitance, volt)
    geometry, radius = electrode_geometry(terms.fluid, shape, radius)
    path = Continuation()
    solver = Solver(terms, tangents=True, tails=False, path=path)
    within = solver.within(geometry)

    def problem(potential: float) -> tuple[Geometry, Drive]:
        return geometry, Drive.potentials(potential / volt).behind(elastance)

    def solve(potential: float, sheltered: bool = False) -> tuple[tuple[float, float], Point]:
        path.next_state()
        profile = solver.solve(*problem(potential), sheltered)
        may_jump = profile.beyond_jump or (within.may_jump and within.may_fold)
        return _charge_and_capacitance(profile, elastance, volt), Point.of(profile, may_jump)

    survey, rising = Survey(solver, problem, solve, "V"), sorted(set(wanted))
    if within.may_jump and not within.may_fold:
        survey.walk_between_collapses(rising)
    else:
        survey.walk([each for each in rising if each >= 0])
        survey.walk([each for each in reversed(rising) if each < 0])
    reached, rows, breaks = survey.results(wanted)
    charge, capacitance = np.array(rows).reshape(-1, 2).T.copy()
    return CapacitanceCurve(
        reached,
        charge,
        capacitance,
        **breaks,
        stern_capacitance=stern_capacitance,
        shape=str(shape),
        radius=radius,
        electrolyte=electrolyte,
        functional=str(functional),
    )


@single_threaded
def radius_curve(
    electrolyte: Electrolyte,
    functional: str | Functional,
    radii: Iterable[float],
    *,
    shape: str,
    potential: float,
    stern_capacitance: float | None = None,
) -> RadiusCurve:
    """As `solve_electrode` at each radius."""
    terms = build_terms(electrolyte, functional)
    volt = thermal_voltage(electrolyte.temperature)
    _, elastance = stern_layer(stern_capacitance, volt)
    drive, path = electrode_drive(terms.fluid, volt, potential, None).behind(elastance), Continuation()
    solver = Solver(terms, tangents=True, tails=False, path=path)
    wanted = limits.RADIUS.check_each("radii", radii)

    def problem(radius: float) -> tuple[Geometry, Drive]:
        return electrode_geometry(terms.fluid, shape, radius)[0], drive

    def solve(radius: float) -> tuple[tuple[float, float], Point]:
        path.next_state()
        profile = solver.solve(*problem(radius))
        return _charge_and_capacitance(profile, elastance, volt), Point.of(profile, profile.layout.terms.may_jump)

    survey = Survey(solver, problem, solve, "nm")
    survey.walk(sorted(set(wanted), reverse=True))
    reached, rows, breaks = survey.results(wanted)
    charge, capacitance = np.array(rows).reshape(-1, 2).T.copy()
    return RadiusCurve(reached, charge, capacitance, **breaks, electrolyte=electrolyte, functional=str(functional))


def _charge_and_capacitance(profile: Profile, elastance: float, volt: float) -> tuple[float, float]:
    """The metal's, in C/m² and F/m²."""
    in_series = profile.capacitance / (1 + elastance * profile.capacitance)
    return float(profile.state.charges[0] * CHARGE_PER_NM2), in_series * CHARGE_PER_NM2 / volt
