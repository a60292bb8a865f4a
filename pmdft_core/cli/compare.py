"""`pmdft compare`: a file of the user's against each functional."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

import pmdft_core

from .. import limits
from ..errors import NoSolutionError, ParameterError
from ..functionals import FUNCTIONALS
from ..results import CapacitanceCurve
from ..sweeps.calculations import ELECTROLYTE, Arguments, completed, electrolyte_of, solve
from ..tables import KINDS, MAX_BYTES, Measurement, Selection, Table, convert, deviation, read_table, suggest
from ..tables.cells import quoted
from ..tables.selection import with_written_units
from .single import with_plain_ions

_MOST_POTENTIALS = 401


def compare(
    file: str,
    kind: str | None = None,
    columns: list[str] | None = None,
    functional: Iterable[str] = FUNCTIONALS,
    **flags: Any,
) -> dict[str, Any]:
    with Path(file).expanduser().open("rb") as stream:
        table = read_table(stream.read(MAX_BYTES + 1))
    selection = _picked(table, kind or suggest(table).kind, columns) if columns else suggest(table, kind)
    selection = replace(selection, **{name: flags.pop(name) for name in ("x_unit", "y_unit", "shift") if name in flags})
    calculation, state = _state(selection.kind, with_plain_ions(flags))
    measurement = convert(table, selection, electrolyte_of(state))
    results = {name: _deviation(measurement, calculation, state | {"functional": name}) for name in functional}
    ranking = sorted((name for name in results if "rms" in results[name]), key=lambda name: results[name]["rms"])
    if not ranking:
        raise NoSolutionError("; ".join(f"{name}: {result['error']}" for name, result in results.items()))
    chosen = KINDS[selection.kind]
    used = zip((chosen.x_name, *chosen.series), (selection.x, *selection.y), strict=True)
    return {
        "kind": selection.kind,
        "columns": {role: table.names[column] for role, column in used if column is not None},
        "x_unit": selection.x_unit,
        "y_unit": selection.y_unit,
        "rms_unit": chosen.api_unit.replace("²", "2"),
        "functionals": results,
        "ranking": ranking,
    }


def _picked(table: Table, kind: str, words: list[str]) -> Selection:
    if len(words) == 1 and words[0] not in table.names:
        words = words[0].split(",")
    roles = (KINDS[kind].x_name, *KINDS[kind].series)
    x, *y = (_column(table, word.strip()) for word in words)
    if x is None or not 1 <= len(y) < len(roles):
        raise ParameterError(f"columns = {quoted(' '.join(words))} must give, in this order: {', '.join(roles)}")
    return with_written_units(table, kind, x, (*y, *[None] * (len(roles) - len(words))))


def _column(table: Table, word: str) -> int | None:
    if word in map(str, range(len(table.names) + 1)):
        return int(word) - 1 if int(word) else None
    if table.names.count(word) != 1:
        raise ParameterError(
            f"columns = {quoted(word)} does not name one column: give a number from 1 to {len(table.names)}, "
            f"or one of {', '.join(map(quoted, table.names[:12]))}"
        )
    return table.names.index(word)


def _state(kind: str, flags: Arguments) -> tuple[str, Arguments]:
    """Bulk structure and the capacitance curve do not depend on the plates, so their flags may stay on the line."""
    if kind in ("pairs", "capacitance"):
        return "pairs", completed("pairs", {name: flags[name] for name in ELECTROLYTE if name in flags})
    calculation = "electrode" if "potential" in flags else "capacitor"
    return calculation, completed(calculation, flags)


def _deviation(measurement: Measurement, calculation: str, state: Arguments) -> dict[str, Any]:
    try:
        solution = _curve(measurement, state) if measurement.kind == "capacitance" else solve(calculation, state)
    except NoSolutionError as refusal:
        return {"error": str(refusal)}
    return asdict(deviation(measurement, solution))


def _curve(measurement: Measurement, state: Arguments) -> CapacitanceCurve:
    """At the data's own potentials, outward from zero, so that a side that ends early does not end the other."""
    potentials = np.unique(measurement.series["capacitance"][0])
    potentials = potentials[(potentials >= limits.POTENTIAL.low) & (potentials <= limits.POTENTIAL.high)]
    if not potentials.size:
        raise ParameterError(f"the data's potentials are all beyond ±{limits.POTENTIAL.high} V: check their unit")
    if potentials.size > _MOST_POTENTIALS:
        potentials = np.linspace(potentials[0], potentials[-1], _MOST_POTENTIALS)
    sides = [
        pmdft_core.capacitance_curve(electrolyte_of(state), state["functional"], side)
        for side in (potentials[potentials < 0][::-1], potentials[potentials >= 0])
        if side.size
    ]
    if not any(side.potential.size for side in sides):
        raise NoSolutionError(sides[0].note)
    return replace(
        sides[0],
        potential=np.concatenate([side.potential for side in sides]),
        surface_charge=np.concatenate([side.surface_charge for side in sides]),
        capacitance=np.concatenate([side.capacitance for side in sides]),
        note=None,
    )
