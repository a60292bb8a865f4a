"""The unit that a column is in, and the way from there to the API's."""

import math

import numpy as np

from ..model import Array, Electrolyte, Ion, ParameterError, Range, quoted
from .kinds import Quantity
from .selection import Remark, Selection, Unsettled
from .table import FileColumn, Table
from .vocabulary.quantities import PAIRS, of_unit
from .vocabulary.units import Unit, known, parsed, without_markup

SIZES = {"area": Range(1e-12, 1e9, "cm²"), "probe_radius": Range(1e-4, 1e6, "µm")}
LARGEST = 1e100  # keeps sums of squares finite


def written_unit(table: Table, column: FileColumn, quantity: Quantity) -> str:
    """Return the column's unit as the file gives it, or as its key if it is among those offered."""
    if quantity.name == PAIRS and table.is_export:
        return "h"
    return _key(column.heading.unit or table.remarks.units.get(quantity.name, ""), quantity)


def divisor_of(unit: str, quantity: Quantity) -> str | None:
    """Return “area” or “probe_radius” if values in this unit are a whole sample's, to be divided by that."""
    found = parsed(unit)
    is_whole = found and quantity.whole and found.dimension == known(quantity.whole[0]).dimension
    return quantity.whole[1] if quantity.whole and is_whole else None


class Conversion:
    """Converts one column to the API's unit. Raises ParameterError if the user's or the file's unit does not suit."""

    def __init__(
        self, table: Table, column: FileColumn, quantity: Quantity, choice: str, what: str, selection: Selection
    ) -> None:
        written, given = written_unit(table, column, quantity), getattr(selection, choice)
        _check(table, column, quantity, choice, given)
        self.key = _key(given or written or next(iter(quantity.units)), quantity)
        self.api_unit, self.assumed, self._unit = "", list[Remark](), Unit(1.0)
        if quantity.name == PAIRS:
            return
        if not (given or written):
            self._assume(f"the file gives no unit for {what}: assumed {quantity.units[self.key]}", choice)
        elif not (given or column.heading.unit) and quantity.name in table.remarks.loose:
            self._assume(f"assumed that {written}, in a comment, is the unit of {what}", choice)
        elif given and written and _key(given, quantity) != written and "unit" not in written:
            self._assume(f"{column} is read in {given}, as asked, but the file says {written}")
        self._unit = known(self.key)
        if divisor := divisor_of(self.key, quantity):
            self._divide(table, column, quantity, divisor, getattr(selection, divisor))
        self.api_unit = next(each for each in quantity.api_units if known(each).dimension == self._unit.dimension)
        if self.api_unit == "N/m" and column.heading.is_energy and not divisor:
            self._unit *= Unit(2 * math.pi)
            self._assume(f"assumed that {column} is an energy per area, F/2πR, and multiplied it by 2π")

    def _assume(self, text: str, *settled_by: str) -> None:
        self.assumed.append(Remark(text, settled_by))

    def _divide(self, table: Table, column: FileColumn, quantity: Quantity, divisor: str, given: float | None) -> None:
        assert quantity.whole
        size, allowed = getattr(table.remarks, divisor) if given is None else given, SIZES[divisor]
        words = divisor.replace("_", " ")
        if size is None:
            text = f"{column} is that of the whole sample, and the file records no {words} to divide it by"
            raise Unsettled("; ".join(filter(None, (column.source, text))), divisor)
        self._unit *= (Unit(allowed.check(divisor, size)) * known(quantity.whole[2])) ** -1
        if given is None:  # instruments write a default where none was entered
            self._assume(f"assumed that the file's {words}, {size:g} {allowed.unit}, is the true one", divisor)

    def applied(self, values: Array, electrolyte: Electrolyte, ion: Ion) -> Array:
        if not self.api_unit:
            return values + (self.key == "h")
        with np.errstate(all="ignore"):
            try:
                converted = values * self._unit.in_terms_of(known(self.api_unit), electrolyte, ion)
            except ArithmeticError:
                converted = values * np.inf
        if (np.abs(converted) > LARGEST).any():
            raise ParameterError(f"a value is beyond ±{LARGEST:g} {self.api_unit}, which is the most allowed")
        return converted


def _check(table: Table, column: FileColumn, quantity: Quantity, choice: str, given: str | None) -> None:
    """Refuse the user's unit, or else the file's, if it is not one of this quantity or a remark contradicts it."""
    written, offered = written_unit(table, column, quantity), ", ".join(quantity.units)
    if given is not None and not suits(given, quantity):
        raise ParameterError(f"{choice} = {given!r} is not one of {offered}, nor another unit of {quantity.name}")
    if given is None and written and not suits(written, quantity):
        fault = f"is that of {other}, not of {quantity.name}" if (other := of_unit(written)) else "is not understood"
        if written == without_markup(column.name):
            raise Unsettled(f"{column} is not plainly {quantity.name}: undo its sign, factor or function first", choice)
        fault = "is not defined in the file" if "unit" in written.lower() else fault
        raise Unsettled(f"the unit of {column}, {quoted(written)}, {fault}: give one such as {offered}", choice)
    stated = _key(table.remarks.units.get(quantity.name, ""), quantity)
    if given is None and quantity.name in table.remarks.declared and stated != written and suits(stated, quantity):
        raise Unsettled(f"{column} is in {written} by its heading, but in {stated} by a remark on units", choice)


def _key(unit: str, quantity: Quantity) -> str:
    if quantity.name == PAIRS:
        return unit.removesuffix("(r)") if of_unit(unit) == PAIRS else unit
    found = parsed(unit)
    return next((key for key in quantity.units if found and found.equals(known(key))), unit)


def suits(unit: str, quantity: Quantity) -> bool:
    return unit in quantity.units if quantity.name == PAIRS else of_unit(unit) == quantity.name
