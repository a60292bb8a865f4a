"""The numbers under the first tab's plots."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

from pmdft_core.results import Capacitor, DecayMode, PairCorrelations
from pmdft_core.simulation import distance

from ..plots.description import Column, Table
from ..wording import figure
from .solving import Refusal, solved
from .tab import FUNCTIONAL_COLUMN, SIMULATION_COLUMN, UPLOAD_COLUMN, doubts, ranking, row

if TYPE_CHECKING:
    from .layer import LayerTab

_COLUMNS = (
    FUNCTIONAL_COLUMN,
    Column("σ (C/m²)", "Charge on the left plate, then on the right one if that is not just its opposite"),
    Column("ΔΦ (V)", "Voltage between the plates"),
    Column("Charge decay (nm)", "Decay length of the charge far from the plate, and its wavelength if it oscillates"),
    Column("Number decay (nm)", "Decay length of the number density's own mode, and its wavelength if it oscillates"),
    Column("Debye length (nm)", "The textbook decay length, exact for dilute salt"),
    Column("Charge inverted", "Whether the ions near the plate carry over 1 % more charge than the plate"),
    Column(
        "Contact theorem",
        "Relative error of an exact sum rule, or the force per area where the layers overlap (positive repels)",
    ),
)


def layer_table(tab: "LayerTab") -> Table:
    simulation, modes = tab.wall_simulation or tab.bulk_simulation, solved(tab.modes)
    ranks = {}
    if simulation:
        rivals: Mapping[str, Capacitor | PairCorrelations] = solved(tab.pairs)
        if tab.wall_simulation:
            rivals = solved(tab.at_simulated_charge)
        ranks = ranking({name: distance(simulation, rival) for name, rival in rivals.items()})
    rows = []
    for functional, capacitor in tab.capacitors.items():
        if isinstance(capacitor, Refusal):
            rows.append(row(functional, capacitor))
            continue
        found = modes.get(functional)
        cells = [
            _charges(capacitor),
            figure(round(capacitor.voltage, 9), 4),
            _mode(found.charge if found else None),
            _mode(found.number if found else None),
            figure(tab.electrolyte.debye_length),
            "yes" if capacitor.charge_inverted else "no",
            _contact_theorem(capacitor),
        ]
        cells += [ranks.get(functional, "–")] if simulation else []
        cells += [tab.deviation_cell(capacitor)] if tab.measurement else []
        rows.append(row(functional, cells))
    columns = _COLUMNS + (SIMULATION_COLUMN,) * bool(simulation) + (UPLOAD_COLUMN,) * bool(tab.measurement)
    return Table(columns, tuple(rows), _note(tab))


def _charges(capacitor: Capacitor) -> str:
    left, right = (round(charge, 9) for charge in capacitor.surface_charge)
    return figure(left, 4) if math.isclose(left, -right, rel_tol=1e-4) else f"{figure(left, 4)} | {figure(right, 4)}"


def _mode(mode: DecayMode | None) -> str:
    if mode is None:
        return "–"
    return figure(mode.length) + (f", period {figure(mode.wavelength)}" if math.isfinite(mode.wavelength) else "")


def _contact_theorem(capacitor: Capacitor) -> str:
    if capacitor.contact_theorem_error is not None:
        return f"holds to {figure(max(abs(capacitor.contact_theorem_error), 1e-15), 1)}"
    return f"overlap: force {figure(capacitor.disjoining_pressure)} kT/nm³"


def _note(tab: "LayerTab") -> str:
    simulation = tab.wall_simulation
    if simulation is None:
        bulk = tab.bulk_simulation
        return f"Functionals are ranked by the simulation of the bulk.{doubts(bulk)}" if bulk else ""
    advice = "; “Same charge” draws them there too" if tab.state.compare == "voltage" else ""
    charge = figure(simulation.state.surface_charge, 4)
    return f"Functionals are ranked at the simulation's σ = {charge} C/m²{advice}.{doubts(simulation)}"
