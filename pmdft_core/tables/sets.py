"""A file's data sets: each has at most one curve of each series, all at one state. Sets are never pooled."""

import math
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from ..errors import ParameterError
from .cells import quoted
from .columns import MOST_LISTED, Pick, Picks, listed, pick_columns
from .groups import Group, concentration_unit, goes_back_and_forth, groups_of, holds_conditions
from .kinds import KINDS, series_of
from .selection import Remark, Selection, Unsettled
from .table import MAX_SETS, Column, Document, Table
from .vocabulary.quantities import DENSITY, PAIRS

_SAME_CONCENTRATION = 0.02  # about a step of the page's slider


class Curve(NamedTuple):
    x: int
    y: int
    rows: np.ndarray
    keys: tuple[Column, ...]  # that pick those rows


@dataclass(frozen=True, eq=False)
class DataSet:
    kind: str
    table: Table
    curves: dict[str, Curve]  # by series
    label: str
    concentration: float | None  # mol/L, if the file gives it
    assumed: tuple[Remark, ...]

    @property
    def mentioned(self) -> float | None:
        """A concentration in a comment, which may be that of anything."""
        return self.table.remarks.concentration

    def is_at(self, concentration: float) -> bool:
        """True also if the file does not say."""
        return math.isclose(self.concentration or concentration, concentration, rel_tol=_SAME_CONCENTRATION)

    def doubt(self, concentration: float | None) -> tuple[Remark, ...]:
        if concentration is None or self.is_at(concentration):
            return ()
        text = f"the file gives {self.concentration:g} mol/L for these data, and the theory is for {concentration:g}"
        return (Remark(text, ("concentration",)),)


@dataclass(frozen=True, eq=False)
class Contents:
    kind: str
    sets: tuple[DataSet, ...]

    def nearest(self, concentration: float | None, preferred: int | None = None) -> int:
        """Of the sets nearest to this concentration: the preferred one, or a run's last frame, or the first."""
        distances = [
            abs(math.log(each.concentration / concentration)) if each.concentration and concentration else math.inf
            for each in self.sets
        ]
        least = min(distances)
        if preferred is not None and distances[preferred] in (least, math.inf):
            return preferred
        near = [place for place, distance in enumerate(distances) if distance == least]
        table = self.sets[near[-1]].table
        return next(place for place in near if not table.is_frame or self.sets[place].table is table)

    def choice(self, place: int) -> tuple[Remark, ...]:
        """What is assumed in taking this set, unless its concentration singles it out."""
        chosen = self.sets[place]
        rivals = [
            each for each in self.sets if each.concentration in (None, chosen.concentration) or not chosen.concentration
        ]
        if len(rivals) == 1:
            return ()
        which = "the last frame, " * chosen.table.is_frame + f"set {place + 1} ({quoted(chosen.label)})"
        return (Remark(f"the file holds {len(self.sets)} sets: assumed that {which} is meant", ("set",)),)

    def listed(self) -> str:
        return listed([f"{place} {quoted(each.label)}" for place, each in enumerate(self.sets, 1)])


def contents_of(document: Document, selection: Selection) -> Contents:
    """Raises ParameterError, which is `Unsettled` if a choice would mend it, unless some table can be read."""
    found: list[tuple[Table, Picks]] = []
    refusals: dict[Table, ParameterError] = {}
    for table in document.tables:
        try:
            found.append((table, found[0][1] if found and table.is_frame else pick_columns(table, selection)))
        except ParameterError as refusal:
            refusals[table] = refusal
    if not found:
        raise refusals[max(refusals, key=lambda table: len(table.columns))]
    kind = min((picks for _, picks in found), key=lambda picks: len(picks.assumed)).kind
    skipped = [*refusals, *(table for table, picks in found if picks.kind != kind)]
    labels = ", ".join(quoted(table.label) for table in skipped[:MOST_LISTED])
    remarks = (Remark(f"left out {len(skipped)} table(s) that hold something else: {labels}", ("kind",)),) * bool(
        skipped
    )
    sets: list[DataSet] = []
    for table, picks in found:
        sets += _sets_of(table, picks, table.label * (len(document.tables) > 1)) if picks.kind == kind else []
        _check_count(len(sets))
    if not sets:
        raise Unsettled(f"no row holds {' or '.join(KINDS[kind].series)}", "columns")
    if selection.set is not None and selection.set not in range(len(sets)):
        raise ParameterError(f"set = {selection.set + 1} is out of range: the allowed range is 1 to {len(sets)}")
    named = (
        replace(each, label=each.label or f"set {n}", assumed=each.assumed + remarks) for n, each in enumerate(sets, 1)
    )
    return Contents(kind, tuple(named))


def _check_count(sets: int) -> None:
    if sets > MAX_SETS:
        raise ParameterError(f"the file holds over {MAX_SETS:,} sets, which is the most allowed")


class _Part(NamedTuple):
    pick: Pick
    group: Group


def _sets_of(table: Table, picks: Picks, label: str) -> list[DataSet]:
    columns, curves = table.columns, picks.curves
    if len(curves) > 1 and not picks.by_user and picks.kind == "profile":  # a bulk concentration is a density too
        curves = [each for each in curves if each.series or not holds_conditions(columns[each.y])] or curves
    if not picks.by_user:
        curves = [
            each for each in curves if columns[each.y].problem or np.isfinite(columns[each.y].values).any()
        ] or curves
    used = {place for each in curves for place in each[:2]}

    @cache
    def groups_in(x: int, filled: bytes) -> list[Group]:
        rows = np.flatnonzero(np.frombuffer(filled, bool))
        return [Group(rows)] if table.is_export or not len(rows) else groups_of(table, picks.kind, x, rows, used)

    by_state: dict[tuple[str, float | None], list[_Part]] = {}
    for pick in curves:
        own = columns[pick.y].heading.concentration or columns[pick.x].heading.concentration
        groups = groups_in(pick.x, np.isfinite(columns[pick.x].values + columns[pick.y].values).tobytes())
        _check_count(len(by_state) + len(groups))
        for group in groups:
            series = series_of(picks.kind, group.signs) if group.signs else pick.series
            if not group.signs or (series and pick.series in (None, series)):
                state = group.label, own or group.concentration
                by_state.setdefault(state, []).append(_Part(pick._replace(series=series), group))
    sets = []
    for (words, concentration), parts in by_state.items():
        placed, assumed = _placed(table, picks.kind, parts)
        for each in placed:
            first = columns[next(iter(each.values())).y]
            own_words = (
                first.label if len(placed) > 1 else f"{concentration:g} mol/L" if concentration and not words else ""
            )
            scans = any(goes_back_and_forth(columns[curve.x].values[curve.rows]) for curve in each.values())
            remarks = (
                *picks.assumed,
                *assumed,
                *[Remark("x runs back and forth: all its scans are taken together")] * scans,
            )
            title = ", ".join(filter(None, (label, words, own_words)))
            sets.append(DataSet(picks.kind, table, each, title, concentration or table.remarks.concentration, remarks))
    return sets


def _placed(table: Table, kind: str, parts: list[_Part]) -> tuple[list[dict[str, Curve]], list[Remark]]:
    """A second curve of a series opens another set. Curves without a species take the series in their order."""
    unitless = (key for key in parts[0].group.keys if DENSITY in key.heading.meanings and not key.words)
    assumed = [
        Remark(f"the file gives no unit for {key}: assumed mol/L")
        for key in unitless
        if not concentration_unit(key, table)
    ]
    if not parts[0].pick.series:
        order = _likely_series(table, kind, parts[0]) if len(parts) == 1 else KINDS[kind].series
        rest = [table.columns[part.pick.y] for part in parts[len(order) :]]
        parts = [part._replace(pick=part.pick._replace(series=name)) for part, name in zip(parts, order, strict=False)]
        roles = " and ".join(f"{table.columns[part.pick.y]} holds {part.pick.series}" for part in parts)
        assumed.append(Remark(f"no heading names the ions: assumed that {roles}", ("columns",)))
        assumed += [Remark(f"left out: {listed(rest)}", ("columns",))] * bool(rest)
    sets: list[dict[str, Curve]] = []
    for (x, y, series), group in parts:
        free = next((each for each in sets if series not in each), None)
        if free is None and series == "+-" and len(sets[0] if sets else ()) > 1:
            assumed.append(Remark(f"left out {table.columns[y]}, a second curve of unlike ions", ("columns",)))
            continue
        if free is None:
            sets.append(free := {})
        free[str(series)] = Curve(x, y, group.rows, group.keys)
    return [{name: each[name] for name in KINDS[kind].series if name in each} for each in sets], assumed


def _likely_series(table: Table, kind: str, part: _Part) -> tuple[str, ...]:
    """Of a lone curve: by a remark or, for one that is known to be a g, by whether the ions attract."""
    if series := series_of(kind, table.remarks.signs):
        return (series,)
    column = table.columns[part.pick.y]
    if PAIRS in column.heading.meanings:
        rows = part.group.rows[table.columns[part.pick.x].values[part.group.rows].argsort()]
        g = column.values[rows] + (column.heading.unit == "h(r)")
        outside_core = g[g > 0]
        if len(outside_core) and outside_core[: 1 + len(outside_core) // 3].mean() > 1:
            return ("+-",)
    return KINDS[kind].series
