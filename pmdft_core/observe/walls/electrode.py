"""One charged wall, flat or curved, in contact with the bulk."""

from collections.abc import Iterable
from typing import Any

from ...discretise.jumps import foreseen_jumps
from ...functionals import Functional, build_terms
from ...geometry import geometry_of
from ...model import CHARGE_PER_NM2, Electrolyte, FixedPotential, limits, thermal_voltage
from ...problem import Problem
from ...solve.continuation import Continuation
from ...solve.profile import Profile
from ...solve.solver import Solver
from ...solve.thermodynamics import wall_force
from ...solve.threads import single_threaded
from ..results import CapacitanceCurve, Electrode, RadiusCurve
from .arguments import checked_radius, checked_stern, electrode_condition, holding, surfaces_of
from .curves import Point, Survey
from .fields import Walls, profile_fields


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
    start: Continuation | None = None,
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
        start: a `Continuation` that holds nearby solutions, which makes a small step much quicker.

    Returns:
        An `Electrode`, with the profiles, the charge and the differential capacitance.

    Raises:
        ParameterError: an argument is out of range, a pore is too narrow for an ion, or
            the wall is not charged in exactly one way.
        NoSolutionError: the bulk or the layer at the wall is unstable with this functional, or has more structure than
            can be resolved.
    """
    terms, volt = build_terms(electrolyte, functional), thermal_voltage(electrolyte.temperature)
    stern_capacitance, radius = checked_stern(stern_capacitance), checked_radius(shape, radius)
    geometry = holding(terms.fluid, geometry_of(shape, radius))
    condition = electrode_condition(terms.fluid, volt, potential, surface_charge)
    problem = Problem(terms, geometry, surfaces_of([condition], stern_capacitance, volt))
    profile = (solver := Solver(start, tangents=True)).solve(problem)
    residual, contact = wall_force(profile)
    charge, capacitance = _charge_and_capacitance(profile, volt)
    return Electrode(
        **profile_fields(Walls(problem, profile), electrolyte),
        surface_charge=charge,
        capacitance=capacitance,
        contact_theorem_error=None if radius else abs(residual) / contact,
        stern_capacitance=stern_capacitance,
        shape=str(shape),
        radius=radius,
        **solver.origin(electrolyte, functional),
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
    terms, volt = build_terms(electrolyte, functional), thermal_voltage(electrolyte.temperature)
    wanted = limits.POTENTIAL.check_each("potentials", potentials)
    stern_capacitance, radius = checked_stern(stern_capacitance), checked_radius(shape, radius)
    geometry = holding(terms.fluid, geometry_of(shape, radius))
    solver, jumps = Solver(Continuation(), tangents=True, tails=False), foreseen_jumps(terms, geometry)

    def problem_at(potential: float) -> Problem:
        return Problem(terms, geometry, surfaces_of([FixedPotential(potential / volt)], stern_capacitance, volt))

    def solve(problem: Problem, sheltered: bool = False) -> tuple[tuple[float, float], Point]:
        profile = solver.solve(problem, sheltered)
        may_jump = profile.beyond_jump or (jumps.may_jump and jumps.may_fold)
        return _charge_and_capacitance(profile, volt), Point.of(profile, may_jump)

    survey = Survey(solver, problem_at, solve, wanted, "V")
    if jumps.may_jump and not jumps.may_fold:
        survey.walk_between_collapses()
    else:
        survey.walk([each for each in survey.rising if each >= 0])
        survey.walk([each for each in reversed(survey.rising) if each < 0])
    reached, (charge, capacitance), breaks = survey.results(columns=2)
    given: dict[str, Any] = {"stern_capacitance": stern_capacitance, "shape": str(shape), "radius": radius}
    return CapacitanceCurve(reached, charge, capacitance, **breaks, **given, **solver.origin(electrolyte, functional))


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
    """One shape's charge and capacitance at each radius in nm, as `solve_electrode` gives them. It is the page's."""
    terms, volt = build_terms(electrolyte, functional), thermal_voltage(electrolyte.temperature)
    condition = electrode_condition(terms.fluid, volt, potential, None)
    surfaces = surfaces_of([condition], checked_stern(stern_capacitance), volt)
    solver = Solver(Continuation(), tangents=True, tails=False)

    def problem_at(radius: float) -> Problem:
        return Problem(terms, holding(terms.fluid, geometry_of(shape, checked_radius(shape, radius))), surfaces)

    def solve(problem: Problem) -> tuple[tuple[float, float], Point]:
        profile = solver.solve(problem)
        return _charge_and_capacitance(profile, volt), Point.of(profile, profile.layout.jumps.may_jump)

    survey = Survey(solver, problem_at, solve, limits.RADIUS.check_each("radii", radii), "nm")
    survey.walk(survey.rising[::-1])
    reached, (charge, capacitance), breaks = survey.results(columns=2)
    origin = solver.origin(electrolyte, functional)
    return RadiusCurve(reached, charge, capacitance, **breaks, stern_capacitance=stern_capacitance, **origin)


def _charge_and_capacitance(profile: Profile, volt: float) -> tuple[float, float]:
    """The metal's charge in C/m², and its differential capacitance in F/m²."""
    in_series = profile.capacitance / (1 + profile.surfaces[0].elastance * profile.capacitance)
    return float(profile.state.charges[0] * CHARGE_PER_NM2), in_series * CHARGE_PER_NM2 / volt
