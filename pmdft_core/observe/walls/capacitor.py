"""The fluid between two plates."""

from collections.abc import Iterable, Sequence

import numpy as np

from ...functionals import Functional, build_terms
from ...geometry import Slit
from ...model import CHARGE_PER_NM2, Electrolyte, ParameterError, force_unit, limits, thermal_voltage
from ...problem import Problem
from ...solve.continuation import Continuation
from ...solve.rivals import amounts_of
from ...solve.solver import Solver
from ...solve.thermodynamics import wall_force
from ...solve.threads import single_threaded
from ..results import Capacitor, ForceCurve
from .arguments import capacitor_conditions, checked_stern, holding, surfaces_of
from .curves import Point, Survey
from .fields import profile_fields
from .slit import energy_apart, overlapping, solve_slit


@single_threaded
def solve_capacitor(
    electrolyte: Electrolyte,
    functional: str | Functional,
    *,
    voltage: float | None = None,
    surface_charge: float | Sequence[float] | None = None,
    plate_potentials: Sequence[float] | None = None,
    floating: bool = False,
    gap: float = 12.0,
    stern_capacitance: float | None = None,
    start: Continuation | None = None,
) -> Capacitor:
    """The fluid between two plates, in contact with a reservoir.

    Give exactly one of `voltage`, `surface_charge` and `plate_potentials`.

    Args:
        electrolyte: the bulk fluid, an `Electrolyte`.
        functional: a key, such as "mf" or "delta", or a `Functional`. An unknown key's error lists them all.
        voltage: in V, within ±10. The plates sit at ±voltage/2 from the reservoir, the left one at +.
        surface_charge: in C/m², within ±20. One number is the left plate's, reached by such a voltage; (left, right)
            sets each plate on its own.
        plate_potentials: (left, right), in V from the reservoir, within ±5.
        floating: with `voltage` or one `surface_charge`, makes a two-electrode cell, whose charges are equal and
            opposite.
        gap: between the surfaces, in nm: above the largest diameter, up to 10,000.
        stern_capacitance: of a layer between each metal and the model's wall, in F/m², from 0.001 to 1000. Given and
            reported potentials are then the metals'.
        start: a `Continuation` that holds nearby solutions, which makes a small step much quicker.

    Returns:
        A `Capacitor`, with the profiles, the plates' charges and potentials, and the force between them.

    Raises:
        ParameterError: an argument is out of range, or the plates are not charged in exactly one way.
        NoSolutionError: the bulk or the layer at a plate is unstable with this functional, or has more structure than
            can be resolved; or the counter-ions do not fit into the gap.
    """
    terms, volt = build_terms(electrolyte, functional), thermal_voltage(electrolyte.temperature)
    stern_capacitance = checked_stern(stern_capacitance)
    conditions = capacitor_conditions(terms.fluid, volt, voltage, surface_charge, plate_potentials, floating)
    geometry = holding(terms.fluid, Slit(limits.GAP.check("gap", gap)))
    problem = Problem(terms, geometry, surfaces_of(conditions, stern_capacitance, volt))
    walls = solve_slit(solver := Solver(start), problem)
    force, contact = wall_force(walls.left)
    left, right = (walls.potentials * volt).tolist()
    left_charge, right_charge = (walls.charges * CHARGE_PER_NM2).tolist()
    return Capacitor(
        **profile_fields(walls, electrolyte),
        voltage=left - right if voltage is None else float(limits.unwrapped(voltage)),
        surface_charge=(left_charge, right_charge),
        plate_potentials=(left, right),
        disjoining_pressure=force,
        contact_theorem_error=None if overlapping(walls) else abs(force) / contact,
        stern_capacitance=stern_capacitance,
        **solver.origin(electrolyte, functional),
    )


@single_threaded
def force_curve(
    electrolyte: Electrolyte,
    functional: str | Functional,
    gaps: Iterable[float],
    *,
    plate_potentials: Sequence[float] | None = None,
    surface_charge: Sequence[float] | None = None,
    stern_capacitance: float | None = None,
) -> ForceCurve:
    """The disjoining pressure, and the force on a sphere, at each gap. Both are 0 once the layers are apart.

    Give exactly one of `plate_potentials` and `surface_charge`.

    Args:
        electrolyte: the bulk fluid, an `Electrolyte`.
        functional: a key, such as "mf" or "delta", or a `Functional`. An unknown key's error lists them all.
        gaps: 1 to 2001 distances between the surfaces, in nm: above the largest diameter, up to 10,000.
        plate_potentials: (left, right), in V from the reservoir, within ±5.
        surface_charge: (left, right), in C/m², within ±20.
        stern_capacitance: of a layer between each metal and the model's wall, in F/m², from 0.001 to 1000. Given and
            reported potentials are then the metals'.

    Returns:
        A `ForceCurve`, in kT/nm³ and N/m. It leaves out gaps without a solution, and lists them in `missing`. `jumps`
        lists those at which the pressure jumps, and `note` tells of both.

    Raises:
        ParameterError: an argument is out of range, or the plates are not charged in exactly one way.
        NoSolutionError: the uniform fluid is unstable with this functional.
    """
    terms = build_terms(electrolyte, functional)
    limits.check_one_of(plate_potentials=plate_potentials, surface_charge=surface_charge)
    volt = thermal_voltage(electrolyte.temperature)
    charges = None
    if plate_potentials is not None:
        plate_potentials = limits.POTENTIAL.check_pair("plate_potentials", plate_potentials)
    elif limits.is_several(surface_charge):
        charges = limits.SURFACE_CHARGE.check_pair("surface_charge", surface_charge)
    else:
        one = limits.SURFACE_CHARGE.check("surface_charge", surface_charge)
        raise ParameterError(
            f"surface_charge = {one:g} C/m² is one number, and a force needs a pair (left, right): "
            f"({one:g}, {one:g}) for like plates, or ({one:g}, {0 - one:g}) for opposite ones"
        )
    stern_capacitance = checked_stern(stern_capacitance)
    conditions = capacitor_conditions(terms.fluid, volt, None, charges, plate_potentials, False)
    surfaces, wanted = surfaces_of(conditions, stern_capacitance, volt), limits.GAP.check_each("gaps", gaps)
    solver = Solver(Continuation(), tails=False)

    def problem_at(gap: float) -> Problem:
        return Problem(terms, holding(terms.fluid, Slit(gap)), surfaces)

    def solve(problem: Problem) -> tuple[tuple[float, ...], Point]:
        walls = solve_slit(solver, problem)
        amounts = amounts_of(walls.charges, walls.surface_potentials, walls.totals[1])
        may_jump = walls.left.layout.jumps.may_jump
        is_apart = bool(walls.right)
        pressure = 0.0 if is_apart else wall_force(walls.left)[0]
        seed = walls.left.seed if may_jump and not is_apart else None
        return (pressure, walls.free_energy, is_apart), Point(amounts, may_jump, seed)

    survey = Survey(solver, problem_at, solve, wanted, "nm")
    survey.walk(survey.rising[::-1])
    reached, (pressure, energy, is_apart), breaks = survey.results(columns=3)
    # Since dW = −Π dL, the integral of Π from a gap outwards needs no gaps but those that were asked for.
    work = np.where(is_apart, 0.0, energy - (0.0 if is_apart.all() else energy_apart(solver, problem_at(wanted[0]))))
    return ForceCurve(
        reached,
        pressure,
        **breaks,
        force_over_radius=2 * np.pi * work * force_unit(electrolyte.temperature),
        plate_potentials=plate_potentials,
        surface_charge=charges,
        stern_capacitance=stern_capacitance,
        **solver.origin(electrolyte, functional),
    )
