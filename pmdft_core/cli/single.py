"""`pmdft capacitor|electrode|pairs|decay|bulk`: one state's summary, and its profiles as CSV."""

import csv
import dataclasses
import logging
from typing import Any

from ..observe.regimes import bulk_caveats
from ..observe.results import Electrode
from ..paths import expanded
from ..sweeps.calculations import Arguments, completed, electrolyte_of, solve

log = logging.getLogger(__name__)

_PROFILES = {"z", "density", "potential", "rho_z", "rho_n", "r", "g", "h_cc", "h_dd", "noise_floor"}
_INPUTS = {"electrolyte", "functional"}
_UNITS = {
    "nm": ("diameter", "bjerrum_length", "debye_length", "gap", "radius", "length", "wavelength"),
    "mol/L": ("concentration", "contact_density"),
    "K": ("temperature",),
    "V": ("voltage", "plate_potentials", "potential"),
    "C/m2": ("surface_charge",),
    "F/m2": ("capacitance", "stern_capacitance"),
    "kT": ("excess_chemical_potentials",),
    "kT/nm3": ("pressure", "disjoining_pressure", "virial_pressure"),
    "kT/nm2": ("grand_potential",),
    "1/nm2": ("adsorption",),
}


def solve_one(calculation: str, output: str | None = None, **flags: Any) -> dict[str, Any]:
    state = completed(calculation, _with_plain_ions(flags))
    result = solve(calculation, state)
    if output is not None:
        columns = result.columns()
        with expanded(output).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows([columns, *zip(*columns.values(), strict=True)])
    electrolyte = electrolyte_of(state)
    if calculation == "bulk" and "two_phases" in bulk_caveats(electrolyte, result.functional):
        log.warning("%s would split this salt into a liquid and a vapour, so doubt these values", result.functional)
    summary: dict[str, Any] = {name: state[name] for name in ("functional", "gap") if name in state}
    if isinstance(result, Electrode):
        summary["potential"] = result.electrode_potential
    summary |= {name: value for name, value in dataclasses.asdict(result).items() if name not in _PROFILES | _INPUTS}
    summary |= {"debye_length": electrolyte.debye_length, "electrolyte": dataclasses.asdict(electrolyte)}
    named = _names_in(summary)
    return summary | {"units": {name: unit for unit, names in _UNITS.items() for name in names if name in named}}


def _with_plain_ions(flags: Arguments) -> Arguments:
    return flags | {"ions": [dataclasses.astuple(ion) for ion in flags["ions"]]} if "ions" in flags else flags


def _names_in(value: Any) -> set[str]:
    if isinstance(value, dict):
        return set(value) | _names_in(list(value.values()))
    return set().union(*map(_names_in, value)) if isinstance(value, list | tuple) else set()
