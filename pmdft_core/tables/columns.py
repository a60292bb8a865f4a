"""Which kind of data a table holds, and in which columns: by the user's word, by the headings, or by their places."""

import re
from bisect import bisect_left
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..errors import ParameterError
from . import exported
from .cells import MOST_LISTED, listed, quoted
from .kinds import KINDS, Kind, kind_named, series_of
from .selection import Remark, Selection, Unsettled
from .table import Column, Table
from .vocabulary.quantities import DENSITY, IMPEDANCE, INDEX, INTEGRAL, MASS, OTHER, PAIRS, POTENTIAL, of_unit

_NUMBERED_PAIR = re.compile(r"^(?:[^\d.]*\D)?(\d)(?:\D{1,8}|(?<=[gh_]\d))(\d)$")
_DEPENDS_ON_THE_PLATE = re.compile(r"\b(counter|co)([ _-]?ions?)?\b|gegenion", re.IGNORECASE)
_GAP = re.compile(r"separat|gap|tip", re.IGNORECASE)  # beside a piezo's position
_OF_THE_FLUID = re.compile(r"poten[tz]ial|psi|phi|[ψφϕ]", re.IGNORECASE)
_ADVICE = {
    IMPEDANCE: "There are impedances in ohm but no capacitance, nor Z″ with its frequency: add either",
    MASS: "The densities are of mass, and the theory's are of particles: export number densities",
    INTEGRAL: "An integral capacitance K is not the theory's differential one: give that, or the charge K(E − E_pzc)",
}


class Pick(NamedTuple):
    x: int
    y: int
    series: str | None  # None until the rows or the place tell


@dataclass
class Picks:
    kind: str
    curves: list[Pick]
    assumed: list[Remark] = field(default_factory=list)
    by_user: bool = False


def pick_columns(table: Table, selection: Selection) -> Picks:
    kinds = [selection.kind] if selection.kind and kind_named(selection.kind) else list(KINDS)
    if selection.columns is not None:
        return _users(table, selection.columns, kinds)
    if table.is_export:
        return _exported(table, kinds)
    offers = [offer for kind in kinds if (offer := _Offer(table, kind, selection)).ys]
    if not offers:
        raise _nothing_found(table, selection.kind)
    return max(offers, key=_Offer.merit).picks()


class _Offer:
    """The columns that could make up one kind of data."""

    def __init__(self, table: Table, kind: str, selection: Selection) -> None:
        self._table, self._key, self._kind, self._selection = table, kind, KINDS[kind], selection
        self._is_topic = self._kind.y.name in table.remarks.topics
        usable = [n for n, each in enumerate(table.columns) if not each.words and INDEX not in each.heading.named]
        named = self._holding(usable, self._kind.x.name, selection.x_unit)
        self._xs = [place for place in named if table.columns[place].varies] or named
        unnamed = [place for place in usable if self._is_free(table.columns[place])]
        self.x = next(iter(self._xs or [place for place in usable[:1] if place in unnamed]), None)
        if self._xs and self.x in _panels(table, min(self._xs)):
            self.x = min(self._xs)
        self._panels = [] if self.x is None else _panels(table, self.x)
        others = [place for place in usable if place not in self._panels]
        self._named = list(filter(self._suits, self._holding(others, self._kind.y.name, selection.y_unit)))
        spoken_for = table.remarks.topics and not self._is_topic and not selection.kind
        spoken_for = spoken_for or any(each.heading.meanings & {IMPEDANCE, MASS} for each in table.columns)
        free = [] if spoken_for else [place for place in others if place in unnamed and self._suits(place)]
        self.ys = [] if self.x is None else self._named or free

    def merit(self) -> tuple[bool, ...]:
        has_x = bool(self._xs) or self._table.columns[self.x or 0].heading.name.lower() == "x"
        return bool(self._named), self._is_topic, has_x, not self._named and self._key == "profile"

    def _holding(self, places: list[int], quantity: str, unit: str | None) -> list[int]:
        """A comment's unit tells what a symbol such as c stands for. The user's unit overrules the heading's."""
        headings = {place: self._table.columns[place].heading for place in places}
        headings = dict(
            sorted(headings.items(), key=lambda each: (not _GAP.search(each[1].name), bool(each[1].unclear)))
        )
        stated = {of_unit(each) for each in self._table.remarks.units.values() if not self._selection.kind}
        found = [n for n, each in headings.items() if quantity in (each.meanings & stated or each.meanings)]
        if quantity == PAIRS and (self._is_topic or self._selection.kind):  # a lone ion's name, around another
            found = [
                place
                for place, each in headings.items()
                if place in found or (self._signs(place) and not each.named and not each.unit)
            ]
        return found or [place for place, heading in headings.items() if unit and quantity in heading.named]

    def _is_free(self, column: Column) -> bool:
        """Its place has to tell. A name that is not understood allows that only once the user has given the kind."""
        return column.heading.is_blank or (column.heading.is_unknown and bool(self._selection.kind))

    def _suits(self, place: int) -> bool:
        heading = self._table.columns[place].heading
        if len(self._kind.series) == 1 or not self._signs(place):
            return True
        return series_of(self._key, self._signs(place)) is not None and not (
            self._key == "profile" and PAIRS in self._table.remarks.topics and not heading.named and not heading.unit
        )

    def _signs(self, place: int) -> tuple[int, ...]:
        heading, remarks = self._table.columns[place].heading, self._table.remarks
        if self._key != "pairs":
            return heading.signs or (remarks.signs if remarks.selects_species and len(remarks.signs) == 1 else ())
        if not heading.signs and (numbered := _NUMBERED_PAIR.search(heading.name)):
            return tuple({"1": 1, "2": -1}.get(number, 0) for number in numbered.groups())
        return heading.signs + (remarks.signs if len(heading.signs) == 1 else ())

    def _is_unclear(self, column: Column) -> bool:
        """Or it looks like one of the curves, but its name or its cells say otherwise."""
        heading, quantity = column.heading, self._kind.y.name
        if column.words:
            return quantity in heading.meanings and bool(heading.unit or heading.signs)
        return heading.is_unknown or (of_unit(heading.unit) == quantity and heading.meanings <= {OTHER, INTEGRAL})

    def _check_meaning(self, x: Column, y: Column) -> None:
        """A unit alone does not tell what was measured."""
        topics = self._table.remarks.topics
        if self._key == "capacitance" and INTEGRAL in topics and not re.search("diff|^C_?d", y.name, re.IGNORECASE):
            raise Unsettled(f"a comment says that {y} is an integral capacitance. {_ADVICE[INTEGRAL]}")
        is_vouched_for = _OF_THE_FLUID.search(y.name) or self._is_topic
        if self._key == "potential" and not is_vouched_for and (x.heading.unclear or y.heading.unclear or topics):
            raise Unsettled(
                f"{y} is in volts, as any sensor's signal is, and nothing says that it is the potential in the fluid. "
                "A photodiode's volts against a piezo's position must first be converted to a force against the gap"
            )

    def picks(self) -> Picks:
        assert self.x is not None
        columns, kind, assumed = self._table.columns, self._kind, []
        empty = [y for y in self.ys if not columns[y].problem and np.isnan(columns[y].values).all()]
        ys = [y for y in self.ys if y not in empty or not self._signs(y)] or self.ys
        ys.sort(key=lambda place: columns[place].heading.name.lower() == "cp")  # Cs is the double layer's
        if not self._selection.kind:
            self._check_meaning(columns[self.x], columns[ys[0]])
        series = [kind.series[0] if len(kind.series) == 1 else series_of(self._key, self._signs(y)) for y in ys]
        curves = [Pick(_own_x(self._panels, y), y, name) for y, name in zip(ys, series, strict=True)]
        curves = [curve for curve in curves if curve.series] if any(series) else sorted(curves)
        if vague := [
            columns[each.y] for each in curves if _DEPENDS_ON_THE_PLATE.search(columns[each.y].name) and not each.series
        ]:
            raise Unsettled(f"whether {vague[0]} are cations or anions depends on the plate's charge", "columns")
        if not self._named and not self._is_topic and not self._selection.kind:
            assumed.append(_assuming(kind))
        used = {place for curve in curves for place in curve[:2]}
        if (not self._xs and columns[self.x].heading.name.lower() != "x") or set(self._xs) - used:
            assumed.append(Remark(f"assumed that {columns[self.x]} holds {kind.x_name}", ("columns",)))
        if len(kind.series) == 1 and not self._named and not columns[ys[0]].heading.concentration:
            assumed.append(Remark(f"assumed that {columns[ys[0]]} holds the {kind.series[0]}", ("columns",)))
        if self._key == "pairs" and any(each.series and not columns[each.y].heading.signs for each in curves):
            assumed.append(Remark("assumed that species 1 is the cation and 2 the anion", ("columns",)))
        if odd := [columns[place] for place in sorted(used) if columns[place].heading.unclear]:
            words = ", ".join(dict.fromkeys(quoted(each.heading.unclear) for each in odd[:MOST_LISTED]))
            assumed.append(
                Remark(f"not understood, and assumed to change nothing: {words} in {listed(odd)}", ("columns",))
            )
        unclear = [place for place, each in enumerate(columns) if self._is_unclear(each)]
        if left := [columns[place] for place in sorted({*unclear, *ys} - used - {*empty})]:
            assumed.append(Remark(f"left out, as not understood: {listed(left)}", ("columns",)))
        assumed += [Remark(f"left out, as empty: {listed([columns[y] for y in empty])}")] * bool(empty)
        return Picks(self._key, curves, assumed)


def _assuming(kind: Kind) -> Remark:
    return Remark(f"the file does not say what it holds: assumed {kind.label.lower()}", ("kind",))


def _is_another_x(table: Table, x: int, place: int) -> bool:
    """Not a piezo's position beside the gap, nor the counter electrode's potential."""
    first, other = (table.columns[each].heading for each in (x, place))
    if POTENTIAL in first.meanings:
        alike = first.meanings == other.meanings and bool(first.unclear) == bool(other.unclear)
    elif first.meanings:
        alike = first.meanings == other.meanings and bool(_GAP.search(first.name)) == bool(_GAP.search(other.name))
    else:
        alike = all(each.name.lower().split()[-1:] == ["x"] for each in (first, other))
    is_same = table.names[x] == table.names[place] or np.array_equal(*(table.columns[n].values for n in (x, place)))
    return (alike or is_same) and table.columns[place].varies


def _panels(table: Table, x: int) -> list[int]:
    """The x of each of the curves that stand side by side, from this one on."""
    return [x, *(place for place in range(x + 2, len(table.columns) - 1) if _is_another_x(table, x, place))]


def _own_x(panels: list[int], y: int) -> int:
    return panels[max(bisect_left(panels, y) - 1, 0)]


def _nothing_found(table: Table, kind: str | None) -> Unsettled:
    wanted = f"{KINDS[kind].y.name} against {KINDS[kind].x.name}" if kind else "a curve that can be compared"
    meanings = (
        f"{each} is {f'text ({each.problem})' if each.words else each.heading.described()}"
        for each in table.columns[:MOST_LISTED]
    )
    text = "; ".join([f"no columns hold {wanted}: {'; '.join(meanings)}", *table.omitted])
    found = {of_unit(each.heading.unit) for each in table.columns} | table.remarks.topics
    found |= {quantity for each in table.columns for quantity in each.heading.named}
    for quantity, advice in _ADVICE.items():
        if quantity in found and (quantity != INTEGRAL or POTENTIAL in found):
            return Unsettled(f"{text}. {advice}")
    if OTHER in table.remarks.topics:
        text += "; a remark says that these are no densities of particles"
    return Unsettled(text, "columns", *["kind"] * (not kind))


def _exported(table: Table, kinds: list[str]) -> Picks:
    """The first functional of the first plot that can be compared."""
    for kind in (each for each in exported.PLOTS if each in kinds):
        if found := exported.first_curves(table.names, kind):
            return Picks(kind, _curves(kind, found, table), by_user=True)
    raise Unsettled(
        f"this export holds no {KINDS[kinds[0]].label.lower() if len(kinds) == 1 else 'curve that can be compared'}: "
        "export the densities, the potential, the test-particle correlations or the third tab"
    )


def _users(table: Table, chosen: tuple[int | str | None, ...], kinds: list[str]) -> Picks:
    places = tuple(_place(table, each) for each in chosen)
    x, *ys = (None if place is None else table.columns[place].heading for place in places or [None])

    def merit(key: str) -> tuple[bool, ...]:
        kind = KINDS[key]
        named = any(y and kind.y.name in y.meanings for y in ys)
        suits_x = not x or not x.meanings or kind.x.name in x.meanings
        is_topic = kind.y.name in table.remarks.topics
        return suits_x, named, is_topic, len(ys) <= len(kind.series), not named and key == "profile"

    key = max(kinds, key=merit)
    kind, assumed = KINDS[key], []
    if places[:1] in ((), (None,)) or not any(ys) or len(ys) > len(kind.series):
        raise Unsettled(f"the columns must be, in this order: {', '.join((kind.x_name, *kind.series))}", "columns")
    if len(kinds) > 1 and not any(merit(key)[1:3]):
        assumed.append(_assuming(kind))
    curves = _curves(key, places, table)
    for _, place, series in () if table.is_export else curves:
        column = table.columns[place]
        says = column.heading.described() if column.heading.named - {DENSITY, PAIRS} else ""
        says = ("" if kind.y.name in column.heading.named else says) or series_of(key, column.heading.signs)
        if says and says != series:
            assumed.append(Remark(f"{column} is read as {series}, as asked, but its heading says {says}"))
    return Picks(key, curves, assumed, by_user=True)


def _curves(kind: str, places: tuple[int | None, ...], table: Table) -> list[Pick]:
    x, *ys = places
    assert x is not None
    named = zip(KINDS[kind].series, ys, strict=False)
    panels = [x] if table.is_export else _panels(table, x)
    return [Pick(_own_x(panels, y), y, series) for series, y in named if y is not None]


def _place(table: Table, column: int | str | None) -> int | None:
    if isinstance(column, str) and table.names.count(column) == 1:
        return table.names.index(column)
    if column is None or column in range(len(table.columns)):
        return None if column is None else int(column)
    raise ParameterError(
        f"columns = {quoted(str(column if isinstance(column, str) else column + 1))} does not name one column: give a "
        f"number from 1 to {len(table.columns)}, or one of {', '.join(map(quoted, table.names[:12]))}"
    )
