"""A file's data sets: each has at most one curve of each series, all at one state. Sets are never pooled."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..errors import ParameterError
from .cells import listed, quoted
from .columns import Pick, Picks, pick_columns
from .curve import FEWEST_POINTS, is_long_enough
from .groups import Group, groups_of, holds_conditions
from .kinds import KINDS, series_of
from .selection import Remark, Selection, Unsettled
from .sizes import MAX_SETS, at_most
from .table import Column, Document, Table
from .vocabulary.headings import heading_of
from .vocabulary.quantities import OTHER, PAIRS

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
    concentration: float | None  # mol/L, by a column, a heading or a label
    ions: tuple[tuple[str, int], ...]  # that those name, with their valencies
    assumed: tuple[Remark, ...]
    question: str  # why it is not compared unless the user chooses it

    @property
    def mentioned(self) -> float | None:
        """A concentration in a comment, which may be that of anything."""
        return self.table.remarks.concentration

    def is_at(self, concentration: float) -> bool:
        """True also if the file does not say."""
        return math.isclose(self.concentration or concentration, concentration, rel_tol=_SAME_CONCENTRATION)

    def doubt(self, concentration: float | None) -> tuple[Remark, ...]:
        own = self.concentration or self.mentioned
        if concentration is None or math.isclose(own or concentration, concentration, rel_tol=_SAME_CONCENTRATION):
            return ()
        text = "the file gives {:g} mol/L for these data" if self.concentration else "a comment mentions {:g} mol/L"
        return (Remark(f"{text.format(own)}, and the theory is for {concentration:g}", ("concentration",)),)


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
        if sum(each.concentration in (None, chosen.concentration or each.concentration) for each in self.sets) == 1:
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
    kind = min((picks for _, picks in found), key=lambda picks: len(picks.assumed)).kind if found else ""
    sets: list[DataSet] = []
    for table, picks in found:
        try:
            sets += _sets_of(table, picks, table.label * (len(document.tables) > 1)) if picks.kind == kind else []
        except Unsettled as refusal:
            refusals[table] = refusal
        at_most(len(sets), MAX_SETS, "sets")
    if not sets:
        raise refusals[max(refusals, key=lambda table: (table in dict(found), len(table.columns)))]
    if selection.set is not None and selection.set not in range(len(sets)):
        raise ParameterError(f"set = {selection.set + 1} is out of range: the allowed range is 1 to {len(sets)}")
    skipped = [quoted(table.label) for table in (*refusals, *(table for table, picks in found if picks.kind != kind))]
    remarks = (Remark(f"left out {len(skipped)} table(s) without such a curve: {listed(skipped)}"),) * bool(skipped)
    named = (
        replace(each, label=each.label or f"set {n}", assumed=each.assumed + remarks) for n, each in enumerate(sets, 1)
    )
    return Contents(kind, tuple(named))


class _Part(NamedTuple):
    pick: Pick
    group: Group


def _parts_of(table: Table, picks: Picks) -> list[_Part]:
    """Each curve's rows, by state. Rows that lack x or y are left out."""
    columns, curves, parts = table.columns, picks.curves, []
    if len(curves) > 1 and picks.kind == "profile":  # a bulk concentration is a density too
        curves = [each for each in curves if each.series or not holds_conditions(columns[each.y])] or curves
    used = {place for each in curves for place in each[:2]}
    for pick in curves:
        x, y = columns[pick.x], columns[pick.y]
        rows = np.flatnonzero(np.isfinite(x.values + y.values))
        is_whole = table.is_export or not len(rows)
        for group in [Group(rows)] if is_whole else groups_of(table, picks.kind, x, y, rows, used):
            series = series_of(picks.kind, group.signs) if group.signs else pick.series
            if not group.signs or (series and pick.series in (None, series)):
                concentration = y.heading.concentration or x.heading.concentration or group.concentration
                ions = group.ions + y.heading.salt + y.heading.ions * (len(KINDS[picks.kind].series) > 1)
                named = replace(group, concentration=concentration, ions=ions)
                parts.append(_Part(pick._replace(series=series), named))
        at_most(len(parts) // len(KINDS[picks.kind].series), MAX_SETS, "sets")
    if not parts:
        raise Unsettled(f"no row holds {' or '.join(KINDS[picks.kind].series)}", "columns")
    return parts


def _sets_of(table: Table, picks: Picks, label: str) -> list[DataSet]:
    by_state: dict[tuple[str, float | None], list[_Part]] = {}
    short = []
    for part in (parts := _parts_of(table, picks)):
        x, y, rows = table.columns[part.pick.x], table.columns[part.pick.y], part.group.rows
        if x.problem or y.problem or (len(rows) and (table.is_export or is_long_enough(x.values[rows]))):
            by_state.setdefault((part.group.label, part.group.concentration), []).append(part)
        elif len(rows):
            short.append(quoted(part.group.label or y.label))
    if not by_state:
        raise _no_curve(table, picks.kind, parts)
    placed = [(*each, state) for state, parts in by_state.items() for each in _placed(table, picks.kind, parts)]
    sets_by_state = Counter(state for *_, state in placed)
    left_out = _unused(table, [part for members, *_ in placed for part in members]) * (not table.is_export)
    left_out += [Remark(f"left out, with under {FEWEST_POINTS} points: {listed(short)}")] * bool(short)
    sets = []
    for members, assumed, (words, own) in placed:
        y, groups = table.columns[members[0].pick.y], [each.group for each in members]
        concentration = own or table.concentration
        title = ", ".join(filter(None, (label, words, y.label * (sets_by_state[words, own] > 1))))
        title = title or (f"{concentration:g} mol/L" if concentration else "")
        curves = {str(pick.series): Curve(pick.x, pick.y, group.rows, group.keys) for pick, group in members}
        ions = sum((each.ions for each in groups), heading_of(table.label).salt * bool(table.concentration))
        remarks = [Remark(y.source + f" at {words}" * bool(words))] * bool(y.source)
        remarks += [*picks.assumed, *assumed, *(remark for each in groups for remark in each.assumed), *left_out]
        question = max(each.question for each in groups)
        sets.append(DataSet(picks.kind, table, curves, title, concentration, ions, tuple(remarks), question))
    return sets


def _unused(table: Table, parts: list[_Part]) -> list[Remark]:
    """The columns that are no part of any set. Those that may have been meant come first."""
    used = {table.columns[n] for pick, _ in parts for n in pick[:2]} | {key for _, group in parts for key in group.keys}
    meant = {meaning for each in used for meaning in each.heading.meanings} - {OTHER}
    used |= {each for each in table.columns if str(each) in table.columns[parts[0].pick.y].source}
    others = sorted((each for each in table.columns if each not in used), key=lambda c: not c.heading.meanings & meant)
    words = listed([f"{each} ({each.described()})" for each in others])
    return [Remark(f"left out {len(others)} column(s): {words}", ("columns",))] * bool(others)


def _no_curve(table: Table, kind: str, parts: list[_Part]) -> Unsettled:
    (x, y, _), group = max(parts, key=lambda part: len(part.group.rows))
    if not len(group.rows):
        lacking = f"no row has numbers under both {table.columns[x]} and {table.columns[y]}"
        return Unsettled("; ".join([lacking, *table.omitted]), "columns")
    values = table.columns[x].values[np.unique(np.concatenate([part.group.rows for part in parts]))]
    same = np.count_nonzero(np.isclose(values, usual := np.median(values), rtol=0.01, atol=1e-3 * np.ptp(values)))
    where = f"is {usual:.3g} in {same} of" if 2 * same > len(values) else f"spans {np.ptp(values):.3g} in"
    text = f"there is no curve against {KINDS[kind].x_name}, which needs {FEWEST_POINTS} or more values in one state"
    text += f": {table.columns[x]} {where} {len(values)} row(s)"
    for key in (each for each in group.keys if each.varies):
        text += f", while {key} varies" + ", as in a spectrum at one potential" * key.heading.is_frequency
    return Unsettled(text, *["columns"] * (not group.keys))


def _placed(table: Table, kind: str, parts: list[_Part]) -> list[tuple[list[_Part], list[Remark]]]:
    """A second curve of a series opens another set. Curves without a species take the series in their order."""
    assumed, ys = [], [table.columns[part.pick.y] for part in parts]
    if not parts[0].pick.series:
        order = _likely_series(table, kind, parts)
        if kind == "pairs" and len(parts) > len(order):
            raise Unsettled(f"no heading tells which of {listed(ys)} are {', '.join(order)}", "columns")
        parts = [part._replace(pick=part.pick._replace(series=name)) for part, name in zip(parts, order, strict=False)]
        roles = " and ".join(f"{y} holds {name}" for y, name in zip(ys, order, strict=False))
        assumed.append(Remark(f"no heading names the ions: assumed that {roles}", ("columns",)))
    sets: list[dict[str | None, _Part]] = [{}]
    for part in parts:
        if not (part.pick.series == "+-" and "+-" in sets[0] and len(sets[0]) > 1):  # −+ beside +−
            sets += [{}] * (part.pick.series in sets[-1])
            next(each for each in sets if part.pick.series not in each)[part.pick.series] = part
    return [([each[name] for name in KINDS[kind].series if name in each], assumed) for each in sets]


def _likely_series(table: Table, kind: str, parts: list[_Part]) -> tuple[str, ...]:
    """By the ions that a comment names or, for a lone curve that is known to be a g, by whether the ions attract."""
    part, signs = parts[0], table.remarks.signs
    if len(parts) > 1:
        return KINDS[kind].series[:: -1 if kind == "profile" and signs == (-1, +1) else 1]
    if series := series_of(kind, signs):
        return (series,)
    column = table.columns[part.pick.y]
    if PAIRS in column.heading.meanings:
        rows = part.group.rows[table.columns[part.pick.x].values[part.group.rows].argsort()]
        g = column.values[rows] + (column.heading.unit == "h(r)")
        outside_core = g[g > 0]
        if len(outside_core) and outside_core[: 1 + len(outside_core) // 3].mean() > 1:
            return ("+-",)
    return KINDS[kind].series
