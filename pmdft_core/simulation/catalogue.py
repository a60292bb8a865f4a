"""Finding the shipped simulation of a state."""

import math
from functools import cache
from pathlib import Path

from ..model.electrolyte import Electrolyte
from .record import Simulation
from .states import BULKS, RESERVOIRS, WALLS, SimulatedSystem

DATA = Path(__file__).with_name("data")


def find_wall_simulation(electrolyte: Electrolyte, voltage: float, gap: float) -> Simulation | None:
    """`voltage` is δ's. Other functionals are to be compared at the same charge, `state.surface_charge`."""
    for state in WALLS:
        same_cell = _same(voltage, state.voltage) and _same(gap, state.gap or 0.0) and _is_salt_of(state, electrolyte)
        if same_cell and _same(electrolyte.temperature, state.electrolyte.temperature):
            return shipped(state)
    return None


def find_bulk_simulation(electrolyte: Electrolyte) -> Simulation | None:
    """At a given Bjerrum length the bulk does not depend on the temperature."""
    return next((shipped(state) for state in (*BULKS, *RESERVOIRS) if _is_salt_of(state, electrolyte)), None)


@cache
def shipped(state: SimulatedSystem) -> Simulation:
    return Simulation.read(DATA / f"{state.label}.csv")


def _is_salt_of(state: SimulatedSystem, electrolyte: Electrolyte) -> bool:
    return (
        [ion.valency for ion in electrolyte.ions] == [1, -1]
        and _same(electrolyte.bjerrum_length, state.bjerrum_length)
        and all(_same(ion.diameter, state.diameter) for ion in electrolyte.ions)
        and all(_same(ion.concentration, state.concentration) for ion in electrolyte.ions)
    )


def _same(a: float, b: float) -> bool:
    """Forgives the rounding of a logarithmic slider or a link, and nothing that a simulation could resolve."""
    return math.isclose(a, b, rel_tol=1e-5)
