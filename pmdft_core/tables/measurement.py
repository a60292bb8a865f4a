"""One data set, in the API's units."""

from dataclasses import dataclass, replace

import numpy as np

from ..electrolyte import Electrolyte
from ..errors import ParameterError
from ..limits import Range
from ..results import Array
from .cells import quoted
from .conversion import LARGEST, SIZES, Conversion, divisor_of
from .kinds import KINDS
from .selection import Remark, Selection
from .sets import DataSet
from .table import Column
from .vocabulary.quantities import POTENTIAL

SHIFT = Range(-10_000, 10_000)


@dataclass(frozen=True, eq=False)
class Measurement:
    kind: str
    series: dict[str, tuple[Array, Array]]  # x in rising order, and y; pair correlations are g
    species: tuple[int, int]  # which of the electrolyte's ions are "the" cation and anion: the first of each sign
    unit: str  # of y here
    read_in: tuple[str, str]  # the units of x and y in the file, by their keys if they are among those offered
    assumed: tuple[Remark, ...] = ()
    doubts: tuple[Remark, ...] = ()
    shift: float = 0.0  # that has been added to x
    offset: float = 0.0  # and to y

    def shifted(self, shift: float) -> "Measurement":
        series = {name: (x + shift, y) for name, (x, y) in self.series.items()}
        return replace(self, series=series, shift=self.shift + shift)


def convert(data: DataSet, selection: Selection, electrolyte: Electrolyte) -> Measurement:
    """Rows that lack x or y are left out of that series."""
    kind, table = KINDS[data.kind], data.table
    species = _first_of_sign(electrolyte, +1), _first_of_sign(electrolyte, -1)
    cation, anion = (electrolyte.ions[index] for index in species)
    shift = SHIFT.check("shift", selection.shift or 0.0)
    series, conversions, assumed = {}, [], list(data.assumed)
    for name, curve in data.curves.items():
        columns = table.columns[curve.x], table.columns[curve.y]
        x, y = (_numbers(column)[curve.rows] for column in columns)
        along = Conversion(table, columns[0], kind.x, "x_unit", kind.x_name, selection)
        up = Conversion(table, columns[1], kind.y, "y_unit", "the values", selection)
        x = along.applied(x, electrolyte, cation) + shift
        y = up.applied(y, electrolyte, anion if name == "anions" else cation)
        order = np.argsort(x, kind="stable")
        rows = order[np.isfinite(x + y)[order]]
        if not rows.size:
            raise ParameterError(f"no row has numbers under both {columns[0]} and {columns[1]}")
        series[name] = x[rows], y[rows]
        conversions.append((along, up))
        assumed += along.assumed + up.assumed
        if (reference := columns[0].heading.reference) and kind.x.name == POTENTIAL and selection.shift is None:
            assumed += _against(reference)
    along, up = conversions[0]
    if table.remarks.alteration:
        assumed.append(Remark(f"assumed that the remark {quoted(table.remarks.alteration)} needs no undoing"))
    needed = {divisor_of(each.key, kind.y) for _, each in conversions}
    unused = (name for name in SIZES if getattr(selection, name) is not None and name not in needed)
    assumed += [Remark(f"the {name.replace('_', ' ')} is not used, since the values need none") for name in unused]
    units = along.key, up.key
    return Measurement(data.kind, series, species, up.api_unit, units, tuple(dict.fromkeys(assumed)), shift=shift)


def _against(reference: str) -> list[Remark]:
    if any(word in reference.lower() for word in ("pzc", "zero charge", "bulk")):
        return []
    text = (
        f"potentials are against {quoted(reference)}, and the theory's against the bulk: assumed that both zeros agree"
    )
    return [Remark(text, ("shift", "fit"))]


def _first_of_sign(electrolyte: Electrolyte, sign: int) -> int:
    """In a fluid without charges, its first species."""
    return next((index for index, ion in enumerate(electrolyte.ions) if ion.valency * sign > 0), 0)


def _numbers(column: Column) -> Array:
    if column.problem:
        raise ParameterError(column.problem)
    if (np.abs(column.values) > LARGEST).any():
        raise ParameterError(f"{column} holds a value beyond ±{LARGEST:g}, which is the most allowed")
    return column.values
