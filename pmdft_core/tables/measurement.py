"""One data set, in the API's units."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..electrolyte import Electrolyte, Ion
from ..errors import ParameterError
from ..limits import Range
from ..results import Array
from .cells import quoted
from .kinds import KINDS, Quantity
from .selection import Remark, Selection, Unsettled
from .sets import DataSet
from .table import Column, Table
from .vocabulary.quantities import PAIRS, POTENTIAL, of_unit
from .vocabulary.units import Unit, known, parsed

SHIFT = Range(-10_000, 10_000)
SIZES = {"area": Range(1e-12, 1e9, "cm²"), "probe_radius": Range(1e-4, 1e6, "µm")}
_LARGEST = 1e100  # keeps sums of squares finite


@dataclass(frozen=True, eq=False)
class Measurement:
    kind: str
    series: dict[str, tuple[Array, Array]]  # x in rising order, and y; pair correlations are g
    species: tuple[int, int]  # which of the electrolyte's ions are "the" cation and anion: the first of each sign
    unit: str  # of y here
    read_in: tuple[str, str]  # the units of x and y in the file, by their keys if they are among those offered
    assumed: tuple[Remark, ...] = ()

    def shifted(self, shift: float) -> "Measurement":
        return replace(self, series={name: (x + shift, y) for name, (x, y) in self.series.items()})


def convert(data: DataSet, selection: Selection, electrolyte: Electrolyte) -> Measurement:
    """Rows that lack x or y are left out of that series."""
    kind, table = KINDS[data.kind], data.table
    species = _first_of_sign(electrolyte, +1), _first_of_sign(electrolyte, -1)
    cation, anion = (electrolyte.ions[index] for index in species)
    shift = SHIFT.check("shift", selection.shift or 0.0)
    series, scales, assumed = {}, [], list(data.assumed)
    for name, curve in data.curves.items():
        columns = table.columns[curve.x], table.columns[curve.y]
        x, y = (_numbers(column)[curve.rows] for column in columns)
        along = Scale(table, columns[0], kind.x, "x_unit", kind.x_name, selection)
        up = Scale(table, columns[1], kind.y, "y_unit", "the values", selection)
        x = along.applied(x, electrolyte, cation) + shift
        y = up.applied(y, electrolyte, anion if name == "anions" else cation)
        order = np.argsort(x, kind="stable")
        rows = order[np.isfinite(x + y)[order]]
        if not rows.size:
            raise ParameterError(f"no row has numbers under both {columns[0]} and {columns[1]}")
        series[name] = x[rows], y[rows]
        scales.append((along, up))
        assumed += along.assumed + up.assumed
        if (reference := columns[0].heading.reference) and kind.x.name == POTENTIAL and selection.shift is None:
            assumed += _against(reference)
    along, up = scales[0]
    if table.remarks.alteration:
        assumed.append(Remark(f"assumed that the remark {quoted(table.remarks.alteration)} needs no undoing"))
    needed = {divisor_of(each.key, kind.y) for _, each in scales}
    unused = (name for name in SIZES if getattr(selection, name) is not None and name not in needed)
    assumed += [Remark(f"the {name.replace('_', ' ')} is not used, since the values need none") for name in unused]
    return Measurement(data.kind, series, species, up.api_unit, (along.key, up.key), tuple(dict.fromkeys(assumed)))


def written_unit(table: Table, column: Column, quantity: Quantity) -> str:
    """As the file gives it; by its key if it is among those offered."""
    if quantity.name == PAIRS and table.is_export:
        return "h"
    return _key(column.heading.unit or table.remarks.units.get(quantity.name, ""), quantity)


def divisor_of(unit: str, quantity: Quantity) -> str | None:
    """The choice that values in this unit have to be divided by."""
    found = parsed(unit)
    return (
        quantity.whole[1]
        if found and quantity.whole and found.dimension == known(quantity.whole[0]).dimension
        else None
    )


class Scale:
    """From one column's unit to the API's. Raises ParameterError unless the user or the file gives one that suits."""

    def __init__(
        self, table: Table, column: Column, quantity: Quantity, choice: str, what: str, selection: Selection
    ) -> None:
        written, given = written_unit(table, column, quantity), getattr(selection, choice)
        offered = ", ".join(quantity.units)
        if given is not None and not suits(given, quantity):
            raise ParameterError(f"{choice} = {given!r} is not one of {offered}, nor another unit of {quantity.name}")
        if given is None and written and not suits(written, quantity):
            if "unit" in written.lower():
                raise Unsettled(
                    f"{column} is in {written}, which the file does not define: give its unit, as one of {offered}",
                    choice,
                )
            other = of_unit(written)
            fault = f"is that of {other}, not of {quantity.name}" if other else "is not understood"
            raise Unsettled(f"the unit of {column}, {quoted(written)}, {fault}: give one such as {offered}", choice)
        declared = (
            _key(table.remarks.units[quantity.name], quantity) if quantity.name in table.remarks.declared else written
        )
        if given is None and declared != written and suits(declared, quantity):
            raise Unsettled(f"{column} is in {written} by its heading, but in {declared} by a remark on units", choice)
        self.key = _key(given or written or next(iter(quantity.units)), quantity)
        self.api_unit, self.assumed, self._unit = "", list[Remark](), Unit(1.0)
        if quantity.name == PAIRS:
            return
        if not (given or written):
            self.assumed.append(
                Remark(f"the file gives no unit for {what}: assumed {quantity.units[self.key]}", (choice,))
            )
        elif given and suits(written, quantity) and not known(written).equals(known(given)):
            self.assumed.append(Remark(f"{column} is read in {given}, as asked, but the file says {written}"))
        self._unit = known(self.key)
        if divisor := divisor_of(self.key, quantity):
            self._divide(table, column, quantity, divisor, getattr(selection, divisor))
        self.api_unit = next(each for each in quantity.api_units if known(each).dimension == self._unit.dimension)
        if self.api_unit == "N/m" and column.heading.is_energy and not divisor:
            self._unit *= Unit(2 * math.pi)
            self.assumed.append(Remark(f"assumed that {column} is an energy per area, F/2πR, and multiplied it by 2π"))

    def _divide(self, table: Table, column: Column, quantity: Quantity, divisor: str, given: float | None) -> None:
        assert quantity.whole
        size, allowed, words = (
            given if given is not None else getattr(table.remarks, divisor),
            SIZES[divisor],
            divisor.replace("_", " "),
        )
        if size is None:
            raise Unsettled(
                f"{column} is that of the whole sample, and the file gives no {words} to divide it by", divisor
            )
        self._unit *= (Unit(allowed.check(divisor, size)) * known(quantity.whole[2])) ** -1
        if given is None:  # instruments write a default where none was entered
            self.assumed.append(
                Remark(f"assumed that the file's {words}, {size:g} {allowed.unit}, is the true one", (divisor,))
            )

    def applied(self, values: Array, electrolyte: Electrolyte, ion: Ion) -> Array:
        if not self.api_unit:
            return values + (self.key == "h")
        with np.errstate(all="ignore"):
            try:
                converted = values * self._unit.in_terms_of(known(self.api_unit), electrolyte, ion)
            except ArithmeticError:
                converted = values * np.inf
        if (np.abs(converted) > _LARGEST).any():
            raise ParameterError(f"a value is beyond ±{_LARGEST:g} {self.api_unit}, which is the most allowed")
        return converted


def _key(unit: str, quantity: Quantity) -> str:
    if quantity.name == PAIRS:
        return unit.removesuffix("(r)") if of_unit(unit) == PAIRS else unit
    found = parsed(unit)
    return next((key for key in quantity.units if found and found.equals(known(key))), unit)


def suits(unit: str, quantity: Quantity) -> bool:
    if quantity.name == PAIRS:
        return unit in quantity.units
    return of_unit(unit) == quantity.name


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
    if (np.abs(column.values) > _LARGEST).any():
        raise ParameterError(f"{column} holds a value beyond ±{_LARGEST:g}, which is the most allowed")
    return column.values
