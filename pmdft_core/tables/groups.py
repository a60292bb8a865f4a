"""The rows of a table that belong together. Only a column that names a state parts them."""

from dataclasses import dataclass, replace

import numpy as np

from ..results import Array
from .curve import FEWEST_POINTS, course_of, is_long_enough, ranks_of
from .kinds import series_of
from .selection import Remark, Unsettled
from .sizes import MAX_SETS, at_most
from .table import Column, Table
from .vocabulary.headings import heading_of
from .vocabulary.quantities import COUNTER, DENSITY, ERROR
from .vocabulary.units import known, parsed

_MOST_KEYS = 4
_SAME_FREQUENCY = 0.01


@dataclass(frozen=True, eq=False)
class Group:
    rows: np.ndarray
    label: str = ""
    concentration: float | None = None  # mol/L
    signs: tuple[int, ...] = ()  # of its species, which are no part of the label
    ions: tuple[tuple[str, int], ...] = ()  # that its keys name, with their valencies
    keys: tuple[Column, ...] = ()  # the columns that set it apart
    assumed: tuple[Remark, ...] = ()
    question: str = ""  # why it is not compared unless the user chooses it


def groups_of(table: Table, kind: str, x: Column, y: Column, rows: np.ndarray, used: set[int]) -> list[Group]:
    """A concentration, a species or a frequency always parts the rows; a cycle or a label, if it explains their x."""
    others = [each for place, each in enumerate(table.columns) if place not in used and ERROR not in each.heading.named]
    states = [each for each in others if _names_a_state(each, kind, table)][:_MOST_KEYS]
    counters = [
        each for each in others if each not in states and (each.words or COUNTER.search(each.name) or each.heading.salt)
    ]
    groups = [Group(rows)]
    for column in states + counters[:_MOST_KEYS]:
        parts = []
        for group in groups:
            is_key = column in states or _explains(column, x, y, group.rows)
            parts += _parted(group, column, kind, table) if is_key else [group]
            at_most(len(parts), MAX_SETS, f"sets by {column}")
        groups = parts
    return [part for group in groups for part in _judged(group, x, y)]


def holds_conditions(column: Column) -> bool:
    """Whether its values stay the same for whole curves, as no measured ones do."""
    values, counts = np.unique(column.values[np.isfinite(column.values)], return_counts=True)
    return bool(len(counts) and counts.min() >= FEWEST_POINTS and values[0] > 0)


def _names_a_state(column: Column, kind: str, table: Table) -> bool:
    if column.words:
        return any(each.concentration or series_of(kind, each.signs) for each in map(heading_of, column.words))
    if column.heading.is_frequency or not _molar(column, table):
        return column.heading.is_frequency
    is_ion = series_of("profile", column.heading.signs) is not None
    has_no_densities = kind in ("capacitance", "charge", "force")
    return bool(has_no_densities and column.heading.unit) or (holds_conditions(column) and not is_ion)


def _molar(column: Column, table: Table) -> float | None:
    """The unit of a column of concentrations, in mol/L."""
    unit = parsed(column.heading.unit or table.remarks.units.get(DENSITY, "mol/L"))
    is_molar = DENSITY in column.heading.meanings and unit and unit.powers == known("M").powers
    return unit.factor / known("M").factor if unit and is_molar else None


def _levels(column: Column, rows: np.ndarray) -> tuple[Array, np.ndarray, np.ndarray]:
    """Its values, the first row of each, and each row's. A blank cell repeats the one above, as under a merged cell."""
    above = np.maximum.accumulate(np.where(np.isfinite(column.values), np.arange(len(column.values)), 0))
    values = column.values[above[rows]]
    if column.heading.is_frequency:
        ordered = np.sort(values)
        lowest = ordered[~(np.diff(ordered, prepend=-np.inf) <= _SAME_FREQUENCY * ordered)]
        values = lowest[np.searchsorted(lowest, values, side="right") - 1]
    return np.unique(values, return_index=True, return_inverse=True)


def _explains(column: Column, x: Column, y: Column, rows: np.ndarray) -> bool:
    """Whether x covers its range more than once, and each of the column's values has a curve of its own."""
    levels, _, codes = _levels(column, rows)
    points = len(np.unique(codes * len(rows) + ranks_of(x.values[rows])))
    return 1 < len(levels) <= points / FEWEST_POINTS and course_of(x.values[rows], y.values[rows]).returns


def _parted(group: Group, column: Column, kind: str, table: Table) -> list[Group]:
    """In the order of the file."""
    if column.problem and not column.words:
        raise Unsettled(column.problem)
    levels, starts, codes = _levels(column, group.rows)
    at_most(len(levels), MAX_SETS, f"sets by {column}")
    rows = np.split(group.rows[codes.argsort(kind="stable")], np.cumsum(np.bincount(codes))[:-1])
    group, molar, varies, parts = replace(group, keys=(*group.keys, column)), _molar(column, table), column.varies, []
    if molar and not (column.words or column.heading.unit or DENSITY in table.remarks.units):
        group = replace(group, assumed=(*group.assumed, Remark(f"the file gives no unit for {column}: assumed mol/L")))
    if column.heading.is_frequency and levels[0] <= 0 < levels[-1]:
        rests = Remark(f"left out {len(rows[0])} row(s) at 0 Hz, in which nothing was measured")
        group, starts[0] = replace(group, assumed=(*group.assumed, rests)), -1
    for code in starts.argsort()[np.count_nonzero(starts < 0) :]:
        part, level, label = replace(group, rows=rows[code]), float(levels[code]), f"{column.name} = {levels[code]:g}"
        if np.isnan(level):
            label = f"no {column.name}"
        elif column.words:
            heading = heading_of(label := column.words[int(level)])
            if heading.signs and (series_of(kind, heading.signs) or heading.signs == (0,)):
                part, label = replace(part, signs=heading.signs, ions=heading.ions), ""
            if heading.concentration:
                part = replace(part, concentration=heading.concentration, ions=part.ions + heading.salt)
        elif molar:
            part = replace(part, concentration=float(f"{level * molar:.9g}"), ions=part.ions + column.heading.ions)
            label = f"{part.concentration:g} mol/L"
        parts.append(replace(part, label=", ".join(filter(None, [group.label, label * varies]))))
    return parts


def _judged(group: Group, x: Column, y: Column) -> list[Group]:
    """What may be several curves is offered in parts and whole, for the user to choose from."""
    along = x.values[group.rows]
    if not is_long_enough(along) or not (course := course_of(along, y.values[group.rows])).words:
        return [group]
    if course.parts is None:
        together = Remark(f"{x} {course.words}: all its rows are taken together, as one curve")
        return [replace(group, assumed=(*group.assumed, together))]
    parts = [group.rows[each] for each in course.parts if len(each) >= FEWEST_POINTS]
    offers = {f"part {number}": rows for number, rows in enumerate(parts, 1)} | {"all rows together": group.rows}
    question = (
        f"{x} {course.words}, and no column names a state (such as a concentration, a frequency or a cycle) that "
        "explains it. Add such a column or mend the rows, or choose a set"
    )
    return [
        replace(group, rows=rows, label=f"{group.label} {label}".strip(), question=question)
        for label, rows in offers.items()
    ]
