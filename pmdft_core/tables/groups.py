"""The curves that stand one below the other in two columns. Only a column that names a state parts them."""

import re
from dataclasses import replace

import numpy as np

from ..model import Array, listed
from .curve import FEWEST_POINTS, FileCurve, course_of, is_long_enough, ranks_of
from .kinds import KINDS, series_of
from .selection import Remark, Unsettled
from .sizes import MAX_SETS, at_most
from .table import FileColumn, Table
from .vocabulary.headings import heading_of
from .vocabulary.quantities import COUNTER, DENSITY, ERROR
from .vocabulary.units import known, parsed

_MOST_KEYS = 4
_SAME_STATE = 0.01  # the jitter of a frequency or a concentration
_CONDITION = re.compile(r"T\b|(?i:temp|time|ph\b|voltage|bias)")
_OF_THE_SALT = re.compile(r"salt|bulk|electrolyte|reservoir|^conc\w*$", re.IGNORECASE)


def curves_in(table: Table, kind: str, whole: FileCurve, used: set[int]) -> list[FileCurve]:
    """Part the rows by concentration, species and frequency, and by a cycle or label if that explains their x."""
    x, y = table.columns[whole.x], table.columns[whole.y]
    others = [each for place, each in enumerate(table.columns) if place not in used and ERROR not in each.heading.named]
    states = [each for each in others if _names_a_state(each, kind, table)][:_MOST_KEYS]
    counters = [each for each in others if each.words or each.heading.salt or _names_a_condition(each.name)]
    curves = [whole]
    for column in dict.fromkeys(states + counters[:_MOST_KEYS]):
        parts = []
        for curve in curves:
            is_key = column in states or _explains(column, x, y, curve.rows)
            parts += _parted(curve, column, kind, table) if is_key else [curve]
            at_most(len(parts), MAX_SETS, f"sets by {column}")
        curves = parts
    return [part for curve in curves for part in _judged(curve, x, y)]


def _names_a_condition(name: str) -> bool:
    return bool(COUNTER.search(name) or _CONDITION.match(name))


def holds_conditions(column: FileColumn) -> bool:
    """Whether its values stay the same for whole curves, as no measured ones do."""
    values, counts = np.unique(column.values[np.isfinite(column.values)], return_counts=True)
    return bool(len(counts) and counts.min() >= FEWEST_POINTS and values[0] > 0)


def _names_a_state(column: FileColumn, kind: str, table: Table) -> bool:
    if column.words:
        return any(h.concentration or h.salt or series_of(kind, h.signs) for h in map(heading_of, column.words))
    if not _molar(column, table):
        return column.heading.is_frequency
    if kind in ("capacitance", "charge", "force") and column.heading.unit:
        return True
    is_salt = column.varies or column.heading.salt or _OF_THE_SALT.search(column.heading.name)  # and no flat profile
    return holds_conditions(column) and series_of("profile", column.heading.signs) is None and bool(is_salt)


def _molar(column: FileColumn, table: Table) -> float | None:
    """Return the unit of a column of concentrations, in mol/L."""
    unit = parsed(column.heading.unit or table.remarks.units.get(DENSITY, "mol/L"))
    is_molar = DENSITY in column.heading.meanings and unit and unit.powers == known("M").powers
    return unit.factor / known("M").factor if unit and is_molar and not column.words else None


def _levels(column: FileColumn, rows: np.ndarray) -> tuple[Array, np.ndarray, np.ndarray]:
    """Return the distinct values, the first row of each, and each row's index. A blank cell repeats the one above."""
    if np.isnan(values := column.values[rows]).any():
        values = column.values[np.maximum.accumulate(np.isfinite(column.values) * np.arange(len(column.values)))[rows]]
    if not column.words and (column.heading.is_frequency or DENSITY in column.heading.meanings):
        ordered = np.sort(values)
        lowest = ordered[~(np.diff(ordered, prepend=-np.inf) <= _SAME_STATE * ordered)]
        values = lowest[np.searchsorted(lowest, values, side="right") - 1]
    return np.unique(values, return_index=True, return_inverse=True)


def _explains(column: FileColumn, x: FileColumn, y: FileColumn, rows: np.ndarray) -> bool:
    """Whether x covers its range more than once, and each of the column's values has a curve of its own."""
    levels, _, codes = _levels(column, rows)
    points = len(np.unique(codes * len(rows) + ranks_of(x.values[rows])))
    return 1 < len(levels) <= points / FEWEST_POINTS and course_of(x.values[rows], y.values[rows]).returns


def _parted(whole: FileCurve, key: FileColumn, kind: str, table: Table) -> list[FileCurve]:
    """Return a curve for each value of the `key` column, in the order of the file."""
    if key.problem and not key.words:
        raise Unsettled(key.problem)
    levels, starts, codes = _levels(key, whole.rows)
    at_most(len(levels), MAX_SETS, f"sets by {key}")
    rows = np.split(whole.rows[codes.argsort(kind="stable")], np.cumsum(np.bincount(codes))[:-1])
    curves = [_named(replace(whole, rows=rows[n]), key, float(levels[n]), kind, table) for n in starts.argsort()]
    kept, assumed = [each for each in curves if each], whole.assumed
    if lost := len(whole.rows) - sum(len(each.rows) for each in kept):
        what = "of other species" if key.words else "at 0 Hz, in which nothing was measured"
        assumed += (Remark(f"left out {lost} row(s) {what}"),)
    if _molar(key, table) and not key.heading.unit and DENSITY not in table.remarks.units:
        assumed += (Remark(f"the file gives no unit for {key}: assumed mol/L"),)
    return [replace(each, keys=(*whole.keys, key), assumed=assumed) for each in kept]


def _named(curve: FileCurve, key: FileColumn, level: float, kind: str, table: Table) -> FileCurve | None:
    """Label the curve by this value of the key. Return None for rows at 0 Hz, or a species that is not compared."""
    label = f"no {key.name}" if np.isnan(level) else f"{key.name} = {level:g}"
    if key.heading.is_frequency and level <= 0 and key.varies:
        return None
    if key.words and not np.isnan(level):
        heading = heading_of(label := key.words[int(level)])
        curve = replace(
            curve, concentration=heading.concentration or curve.concentration, ions=curve.ions + heading.salt
        )
        if (series := series_of(kind, heading.signs)) and curve.series in (None, series):
            curve, label = replace(curve, series=series, ions=curve.ions + heading.ions), ""
        elif series or (heading.signs == (0,) and len(KINDS[kind].series) > 1):
            return None
    elif key.heading.is_frequency and not np.isnan(level):
        label = f"{level:g} {key.heading.unit or 'Hz'}"
    elif (molar := _molar(key, table)) and not np.isnan(level):
        curve = replace(curve, concentration=float(f"{level * molar:.9g}"), ions=curve.ions + key.heading.ions)
        label = f"{curve.concentration:g} mol/L"
    return replace(curve, label=", ".join(filter(None, [curve.label, label * key.varies])))


def _judged(curve: FileCurve, x: FileColumn, y: FileColumn) -> list[FileCurve]:
    """Return the curve or, if it may be several, its parts and the whole for the user to choose from."""
    rows = curve.rows
    if curve.series == "force":  # at contact, where the gap is about 0, it takes any value
        rows = rows[(ranks_of(gaps := x.values[rows]) > 0) | (gaps > gaps.max() / 100)]
    if not (
        len(rows) and is_long_enough(x.values[rows]) and (course := course_of(x.values[rows], y.values[rows])).words
    ):
        return [curve]
    if course.parts is None:
        together = Remark(f"{x} {course.words}: all its rows are taken together, as one curve")
        return [replace(curve, assumed=(*curve.assumed, together))]
    parts = [rows[each] for each in course.parts if len(each) >= FEWEST_POINTS]
    offers = {f"part {number}": each for number, each in enumerate(parts, 1)} | {"all rows together": curve.rows}
    cause = f"{x} {course.words}, and no column names a state (a concentration, a frequency, a cycle) that explains it"
    question = f"{cause}. Add such a column or mend the rows, or choose a set: {listed(list(offers))}"
    curves = []
    for label, each in offers.items():
        assumed = (*curve.assumed, Remark(f"{x} {course.words}: took {len(each)} of {len(curve.rows)} rows, as chosen"))
        curves.append(
            replace(curve, rows=each, label=f"{curve.label} {label}".strip(), assumed=assumed, question=question)
        )
    return curves
