"""The rows of a table that belong together, where several curves stand one below the other."""

from dataclasses import dataclass, replace

import numpy as np

from ..errors import ParameterError
from ..results import Array
from .kinds import series_of
from .selection import Unsettled
from .table import MAX_SETS, Column, Table
from .vocabulary.headings import heading_of
from .vocabulary.quantities import DENSITY, ERROR
from .vocabulary.species import concentrations_in
from .vocabulary.units import known, parsed, without_markup

_SHORTEST = 3  # rows of a curve that only its x gives away
_MOST_KEYS = 4


@dataclass(frozen=True, eq=False)
class Group:
    rows: np.ndarray
    label: str = ""
    concentration: float | None = None  # mol/L
    signs: tuple[int, ...] = ()  # of its species, which are no part of the label
    keys: tuple[Column, ...] = ()  # the columns that set it apart


def groups_of(table: Table, kind: str, x: int, rows: np.ndarray, used: set[int]) -> list[Group]:
    """By the columns that name a concentration or a species, by any other that parts the x, and by x starting again."""
    along = table.columns[x].values
    groups = [Group(rows)]
    others = [each for place, each in enumerate(table.columns) if place not in used and ERROR not in each.heading.named]
    named = [each for each in others if _is_concentration(each, kind) or _names_something(each, kind)]
    for column in named[:_MOST_KEYS]:
        groups = _checked([part for group in groups for part in _parted(group, column, kind, table)], column)
    for column in [each for each in others if each not in named][: 10 * _MOST_KEYS]:
        if any(_is_pooled(along[group.rows]) for group in groups) and _parts_x(along, column.values):
            groups = _checked([part for group in groups for part in _parted(group, column, kind, table)], column)
    return _checked([part for group in groups for part in _runs(group, along)], table.columns[x])


def goes_back_and_forth(x: Array) -> bool:
    """In a few long scans."""
    steps = np.sign(np.diff(x))
    turns = np.count_nonzero(np.diff(steps[steps != 0]))
    return bool(0 < turns < len(x) / 5 and np.abs(np.diff(x)).sum() > 1.5 * np.ptp(x))


def holds_conditions(column: Column) -> bool:
    """Whether its values stay the same for whole curves, as no measured ones do."""
    values = column.values[np.isfinite(column.values)]
    counts = np.unique(values, return_counts=True)[1]
    return bool(len(counts) and counts.min() >= _SHORTEST and values.min() > 0)


def concentration_unit(column: Column, table: Table) -> str:
    return column.heading.unit or table.remarks.units.get(DENSITY, "")


def _checked(groups: list[Group], column: Column) -> list[Group]:
    if len(groups) > MAX_SETS:
        raise ParameterError(f"{column} parts the table into over {MAX_SETS:,} sets, which is the most allowed")
    return groups


def _is_concentration(column: Column, kind: str) -> bool:
    if DENSITY not in column.heading.meanings or column.words:
        return False
    if kind in ("capacitance", "charge") and column.heading.unit:
        return True
    return holds_conditions(column) and series_of("profile", column.heading.signs) is None


def _names_something(column: Column, kind: str) -> bool:
    texts = [without_markup(word) for word in column.words]
    return any(concentrations_in(text) or series_of(kind, heading_of(text).signs) for text in texts)


def _parted(group: Group, column: Column, kind: str, table: Table) -> list[Group]:
    """In the order of the file. A blank cell repeats the one above, as under a merged cell."""
    is_given = np.isfinite(column.values)
    filled = column.values[np.maximum.accumulate(np.where(is_given, np.arange(len(is_given)), 0))][group.rows]
    levels, starts, codes = np.unique(filled, return_index=True, return_inverse=True)
    _checked([group] * len(levels), column)
    parts, varies = [], len(np.unique(column.values[is_given])) > 1
    for code in starts.argsort():
        part, level = replace(group, rows=group.rows[codes == code], keys=(*group.keys, column)), float(levels[code])
        if np.isnan(level):
            label = f"no {column.name}"
        elif column.words:
            label = column.words[int(level)]
            heading = heading_of(label)
            if heading.signs and (series_of(kind, heading.signs) or heading.signs == (0,)):
                part, label = replace(part, signs=heading.signs), ""
            part = replace(part, concentration=heading.concentration or part.concentration)
        elif _is_concentration(column, kind) and (molar := _molar(column, table)):
            part = replace(part, concentration=float(f"{level * molar:.9g}"))
            label = f"{part.concentration:g} mol/L"
        else:
            label = f"{column.name} = {level:g}"
        parts.append(replace(part, label=", ".join(filter(None, [group.label, label * varies]))))
    return parts


def _molar(column: Column, table: Table) -> float | None:
    """The column's unit in mol/L."""
    unit = parsed(concentration_unit(column, table) or "mol/L")
    if column.problem:
        raise Unsettled(column.problem)
    return unit.factor / known("M").factor if unit and unit.powers == known("M").powers else None


def _is_pooled(x: Array) -> bool:
    """Whether it covers its range more than once."""
    return len(x) > 1 and (len(np.unique(x)) < 0.7 * len(x) or np.abs(np.diff(x)).sum() > 1.5 * np.ptp(x))


def _parts_x(x: Array, key: Array) -> bool:
    """Whether the key has a few values, each with a curve over much the same x."""
    known_rows = np.isfinite(x) & np.isfinite(key)
    levels, codes, counts = np.unique(key[known_rows], return_inverse=True, return_counts=True)
    if not 1 < len(levels) <= MAX_SETS or counts.min() < _SHORTEST:
        return False
    low, high = np.full(len(levels), np.inf), np.full(len(levels), -np.inf)
    np.minimum.at(low, codes, x[known_rows])
    np.maximum.at(high, codes, x[known_rows])
    return bool((high - low).sum() > 1.3 * (high.max() - low.min()))


def _overlap(one: Array, other: Array) -> bool:
    """Whether most points of the narrower lie within the wider, and span a good part of it."""
    narrow, wide = sorted((one, other), key=np.ptp)
    return bool(
        ((narrow >= wide.min()) & (narrow <= wide.max())).mean() > 0.65 and np.ptp(narrow) > 0.35 * np.ptp(wide)
    )


def _runs(group: Group, along: Array) -> list[Group]:
    """A new curve starts where x jumps back, to cover the last again. Rows in no order are one curve."""
    x = along[group.rows]
    steps = np.diff(x)
    if len(x) < 2 * _SHORTEST:
        return [group]
    back = -steps * np.sign(np.sign(steps).sum())
    starts = np.flatnonzero(back > max(0.25 * np.ptp(x), 1.5 * np.median(np.abs(steps)))) + 1
    if not len(starts) or np.count_nonzero(back > 0) > len(starts) + 0.1 * len(x):
        return [group]
    pieces = np.split(x, starts)
    if min(map(len, pieces)) < _SHORTEST or not all(map(_overlap, pieces, pieces[1:])):
        return [group]
    runs = enumerate(np.split(group.rows, starts), 1)
    return [replace(group, rows=rows, label=f"{group.label} part {number}".strip()) for number, rows in runs]
