"""The shipped simulations, by name or by state."""

import math
from functools import cache
from pathlib import Path

from ..model import Electrolyte
from ..model.lookup import Lookup
from .record import Simulation
from .states import BULKS, RESERVOIRS, STATES, WALLS, SimulatedSystem

DATA = Path(__file__).with_name("data")


def _read(label: str) -> Simulation:
    return Simulation.read(DATA / f"{label}.csv", STATES[label])


# Read anew at each use, so that nothing that a caller does to one can reach the page's.
simulations = Lookup("simulation", {label: str(state) for label, state in STATES.items()}, _read)


def find_wall_simulation(electrolyte: Electrolyte, voltage: float, gap: float) -> Simulation | None:
    """Return the simulation at the charge that δ gives at this voltage (V) and gap (nm), if there is one."""
    for state in WALLS:
        same_cell = _same(voltage, state.voltage) and _same(gap, state.gap or 0.0) and _is_salt_of(state, electrolyte)
        if same_cell and _same(electrolyte.temperature, state.electrolyte.temperature):
            return shipped(state)
    return None


def find_bulk_simulation(electrolyte: Electrolyte) -> Simulation | None:
    """Return this salt's simulation, if there is one. At a given Bjerrum length, any temperature will do."""
    return next((shipped(state) for state in (*BULKS, *RESERVOIRS) if _is_salt_of(state, electrolyte)), None)


@cache
def shipped(state: SimulatedSystem) -> Simulation:
    return _read(state.label)


def _is_salt_of(state: SimulatedSystem, electrolyte: Electrolyte) -> bool:
    return (
        [ion.valency for ion in electrolyte.ions] == [1, -1]
        and _same(electrolyte.bjerrum_length, state.bjerrum_length)
        and all(_same(ion.diameter, state.diameter) for ion in electrolyte.ions)
        and all(_same(ion.concentration, state.concentration) for ion in electrolyte.ions)
    )


def _same(a: float, b: float) -> bool:
    """Return whether they agree but for the rounding of a logarithmic slider or a link."""
    return math.isclose(a, b, rel_tol=1e-5)
