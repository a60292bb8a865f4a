"""The numbers under the first tab's plots."""

import math

from pmdft_core import Capacitor, DecayMode, Electrode
from pmdft_core.model import CHARGE_PER_NM2, SPHERES
from pmdft_core.observe.asymptotes import leading_tail

from ...plots.columns import OF_CURVED_WALL, OF_PLATES
from ...plots.description import Cell, Numbers
from ...plots.electrode import MICROFARAD_PER_CM2
from ...plots.scene import Results, Scene
from ...plots.tails import FLOOR, tail_at_an_ion
from ...wording import figure
from ..numbers import deviations, failed_checks, ranking, tabulate


def layer_numbers(scene: Scene, at_simulated_charge: Results[Capacitor], at_same_voltage: bool) -> Numbers:
    def cells(wall: Capacitor | Electrode) -> list[str]:
        modes = scene.modes.get(wall.functional)
        charge, potential, *last = _of_plates(wall) if isinstance(wall, Capacitor) else _of_electrode(wall)
        return [
            charge,
            potential,
            _tail(scene, wall.functional, "rho_z", "h_cc"),
            _tail(scene, wall.functional, "rho_n", "h_dd"),
            _mode(modes.number if modes else None),
            figure(scene.electrolyte.debye_length),
            "yes" if wall.charge_inverted else "no",
            *last,
        ]

    wall, bulk, note = scene.wall_simulation, scene.bulk_simulation, ""
    if wall:
        advice = "; “Same charge” draws them there too" if at_same_voltage else ""
        charge = figure(wall.state.surface_charge, 4)
        note = f"Functionals are ranked at the simulation's σ = {charge} C/m²{advice}.{failed_checks(wall)}"
    elif bulk:
        note = f"Functionals are ranked by the simulation of the bulk.{failed_checks(bulk)}"
    ranks = ranking(wall, at_simulated_charge) or ranking(bulk, scene.pairs)
    extras = ranks | deviations(scene.measurement, scene.walls)
    return tabulate(scene.walls, OF_PLATES if scene.shape == "plane" else OF_CURVED_WALL, cells, extras, note)


def _of_plates(wall: Capacitor) -> list[str]:
    left, right = (round(charge, 9) for charge in wall.surface_charge)
    other = "" if math.isclose(left, -right, rel_tol=1e-4) else f" | {figure(right, 4)}"
    if wall.contact_theorem_error is None:
        check = f"overlap: force {figure(wall.disjoining_pressure)} kT/nm³"
    else:
        check = f"holds to {figure(max(abs(wall.contact_theorem_error), 1e-15), 1)}"
    return [Cell.of(figure(left, 4), after=other), figure(round(wall.voltage, 9), 4), check]


def _of_electrode(wall: Electrode) -> list[str]:
    charge, radius = round(wall.surface_charge, 12), wall.radius or 0.0
    area, unit = (4 * math.pi * radius**2, "e") if wall.shape in SPHERES else (2 * math.pi * radius, "e/nm")
    return [
        figure(charge, 4),
        figure(round(wall.electrode_potential, 9), 4),
        figure(MICROFARAD_PER_CM2 * wall.capacitance, 4),
        f"{figure(area * charge / CHARGE_PER_NM2)} {unit}",
    ]


def _tail(scene: Scene, functional: str, at_the_plate: str, at_an_ion: str) -> str:
    """Return the cell for a tail's decay length in nm, as it is drawn at the wall and at an ion."""
    if functional not in scene.modes:
        return "–"
    at_wall = leading_tail(scene.electrolyte, scene.modes[functional], scene.walls[functional], at_the_plate, FLOOR)
    wall = "plate" if scene.shape == "plane" else "surface"
    places = {wall: at_wall, "ion": tail_at_an_ion(scene, functional, at_an_ion)}
    tails = {place: _mode(tail) for place, tail in places.items() if tail}
    if len(set(tails.values())) > 1:
        return "; ".join(f"{place}: {tail}" for place, tail in tails.items())
    return next(iter(tails.values()), "–")


def _mode(mode: DecayMode | None) -> str:
    if mode is None:
        return "–"
    return Cell.of(figure(mode.length), after=f", period {figure(mode.wavelength)}" * mode.oscillates)
