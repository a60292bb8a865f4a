"""The numbers that a lesson takes from the table, where it writes `{table: column, functional, before}`."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from pmdft_core import ParameterError

from ..functional_words import words_of
from ..plots.columns import columns_of
from ..plots.description import Cell, Numbers
from ..state import State
from ..state.kinds import one_of

_QUOTE = re.compile(r"\{ *table *:([^{}]*)(\}?)", re.IGNORECASE)


class Quote(NamedTuple):
    written: str
    column: str
    functional: str
    state: State


def quotes_in(text: str, state: State, before: State) -> Iterator[Quote]:
    """Yield the quotes in a text about `state`, which may look back at `before`. A bad one raises ParameterError."""
    for match in _QUOTE.finditer(text):
        column, *words = re.split(r"[,\s]+", match[1].strip().lower())
        own = before if "before" in words else state
        named = [word for word in words if word != "before"] or own.functionals
        one_of("column", column, [each.id for each in columns_of(own.tab, own.shape)])
        if len(named) > 1 or not match[2]:
            raise ParameterError(f"a quote names one functional, as in {{table: {column}, {own.functionals[0]}}}")
        yield Quote(match[0], column, one_of("functional", named[0], own.functionals), own)


def filled(text: str, state: State, before: State, tables: Mapping[State, Numbers]) -> str:
    for quote in quotes_in(text, state, before):
        text = text.replace(quote.written, _number(quote, tables[quote.state]) if quote.state in tables else "–")
    return text


def _number(quote: Quote, table: Numbers) -> str:
    row = next((row for row in table.rows if row[0] == words_of(quote.functional).label), ("", "no solution"))
    if len(row) != len(table.columns):
        return f"({row[-1]})"
    cell = dict(zip((column.id for column in table.columns), row, strict=True)).get(quote.column, "–")
    return cell.number if isinstance(cell, Cell) else cell
