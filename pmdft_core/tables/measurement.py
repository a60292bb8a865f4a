"""The picked columns, in the API's units."""

from dataclasses import dataclass

import numpy as np

from ..electrolyte import Electrolyte
from ..errors import ParameterError
from ..limits import Range
from ..results import Array
from .cells import quoted
from .kinds import Unit, kind_named
from .reader import Table
from .selection import UNKNOWN_UNIT, Selection

_SHIFT = Range(-10_000, 10_000)
_LARGEST = 1e100  # keeps sums of squares finite


@dataclass(frozen=True, eq=False)
class Measurement:
    kind: str
    series: dict[str, tuple[Array, Array]]  # x in rising order, and y; pair correlations are g
    species: tuple[int, int]  # which of the electrolyte's ions are "the" cation and anion: the first of each sign


def convert(table: Table, selection: Selection, electrolyte: Electrolyte) -> Measurement:
    """Rows that lack x or y are left out of that series."""
    kind = kind_named(selection.kind)
    if len(selection.y) != len(kind.series) or all(column is None for column in selection.y):
        raise ParameterError(f"pick a column for at least one of: {', '.join(kind.series)}")
    species = _first_of_sign(electrolyte, +1), _first_of_sign(electrolyte, -1)
    cation, anion = (electrolyte.ions[index] for index in species)
    columns = {column: _column(table, column) for column in (selection.x, *selection.y) if column is not None}
    x_unit = _unit("x", selection.x_unit, kind.x_units, [table.names[selection.x]])
    y_unit = _unit("y", selection.y_unit, kind.y_units, [table.names[y] for y in selection.y if y is not None])
    x = x_unit.to_api(columns[selection.x], electrolyte, cation) + _SHIFT.check("shift", selection.shift)
    order = np.argsort(x, kind="stable")
    series = {}
    for name, column in zip(kind.series, selection.y, strict=True):
        if column is not None:
            y = y_unit.to_api(columns[column], electrolyte, anion if name == "anions" else cation)
            rows = order[np.isfinite(x + y)[order]]
            if not rows.size:
                names = (quoted(table.names[index]) for index in (selection.x, column))
                raise ParameterError(f"no row has numbers under both {' and '.join(names)}")
            series[name] = x[rows], y[rows]
    return Measurement(selection.kind, series, species)


def _first_of_sign(electrolyte: Electrolyte, sign: int) -> int:
    """In a fluid without charges, its first species."""
    return next((index for index, ion in enumerate(electrolyte.ions) if ion.valency * sign > 0), 0)


def _unit(axis: str, key: str, units: dict[str, Unit], headings: list[str]) -> Unit:
    if key == UNKNOWN_UNIT:
        raise ParameterError(
            f"the unit of {' and '.join(map(quoted, headings))} is {'mixed or ' * (len(headings) > 1)}unknown: "
            f"pick the {axis} unit, after converting the numbers to one of {', '.join(units)}"
        )
    if key not in units:
        raise ParameterError(f"{axis}_unit = {key!r} is not one of {', '.join(units)}")
    return units[key]


def _column(table: Table, index: int) -> Array:
    if index not in range(len(table.columns)):
        raise ParameterError(f"there is no column {index + 1}: the table has columns 1 to {len(table.columns)}")
    if problem := table.problems[index]:
        raise ParameterError(problem)
    if (np.abs(table.columns[index]) > _LARGEST).any():
        raise ParameterError(f"column {index + 1} holds a value beyond ±{_LARGEST:g}, which is the most allowed")
    return table.columns[index]
