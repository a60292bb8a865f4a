"""A table of numbers from a file's bytes. Nothing here touches the disk."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import ParameterError
from ..results import Array
from . import exported, layout
from .cells import BadCell, column_values, decimal_marks, quoted
from .decoding import decode
from .headings import COMMENT_MARKS, find_names
from .layout import Line

MAX_BYTES = 10_000_000
MAX_ROWS = 200_000
_MAX_OTHER_LINES = 1_000
_LONGEST_LINE = 100_000


@dataclass(frozen=True, eq=False)
class Table:
    names: tuple[str, ...]  # the user's text
    columns: tuple[Array, ...]  # NaN where a value is missing
    problems: tuple[str | None, ...]  # why a column cannot be used; it matters only once that column is picked
    is_export: bool


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise ParameterError(f"the file is larger than {MAX_BYTES / 1e6:g} MB, which is the most allowed")


def read_table(data: bytes) -> Table:
    """Raises ParameterError, with the cause and the line, for a file that cannot be read in one way only."""
    check_size(len(data))
    lines = _lines(decode(data))
    is_export = any(exported.is_export(line.text) for line in lines[:5])
    content = [line for line in lines if not line.text.lstrip(' \t"').startswith((*COMMENT_MARKS, "&"))]
    _check_length(len(content) - _MAX_OTHER_LINES)
    separator = layout.find_separator(content)
    span = layout.find_body(content, separator)
    titles = {line.text for line in content[: span.start]}
    body = [line for line in content[span] if line.text not in titles]  # joined files repeat their heading
    _check_length(len(body))
    _check_one_set(lines, body)
    cells = layout.rectangle(body, separator)
    names = _names([line for line in lines if line.number < body[0].number], body[0], cells, separator)
    if names is None:
        _check_unambiguous(cells, body[0], separator)
    return _table(names or [""] * len(cells), cells, body, separator, is_export)


def _lines(text: str) -> list[Line]:
    if text.count("\n") > 3 * MAX_ROWS:
        raise ParameterError(f"the file has over {3 * MAX_ROWS:,} lines: at most {MAX_ROWS:,} rows are allowed")
    lines = [Line(number, line) for number, line in enumerate(text.split("\n"), 1)]
    if long := next((line for line in lines if len(line.text) > _LONGEST_LINE), None):
        raise ParameterError(f"line {long.number} has more than {_LONGEST_LINE:,} characters: give each row a line")
    return [line for line in lines if line.text.strip(' \t\u00a0,;|"-=')]


def _names(above: list[Line], first: Line, cells: list[tuple[str, ...]], separator: str) -> list[str] | None:
    for width in (len(cells), max(len(layout.values_of(first, separator)), len(cells))):
        if names := find_names(above, separator, width):
            return names[: len(cells)]  # the columns past these are named but empty
    if (
        first.text.startswith('"1"')
        and _counts_rows(cells[0])
        and (names := find_names(above, separator, len(cells) - 1))
    ):
        return ["", *names]  # R writes no name above its index
    return None


def _check_length(rows: int) -> None:
    if rows > MAX_ROWS:
        raise ParameterError(f"the table has more than {MAX_ROWS:,} rows, which is the most allowed")


def _check_one_set(lines: list[Line], body: list[Line]) -> None:
    for line in lines:
        if line.text.strip() == "&" and body[0].number < line.number < body[-1].number:
            raise ParameterError(f"line {line.number} starts a second data set: put the sets side by side, as columns")


def _check_unambiguous(cells: list[tuple[str, ...]], first: Line, separator: str) -> None:
    """What a table without names leaves open."""
    if separator == "," and len(cells) >= 4 and not _has_points(cells):
        raise ParameterError(
            f"line {first.number}: in {quoted(first.text)} a comma could be a decimal mark or a separator. "
            "Separate the columns with semicolons, or name each in a first line"
        )
    if len(cells) >= 3 and all(column[0] == str(index) for index, column in enumerate(cells)):
        raise ParameterError(
            f"line {first.number}: {quoted(first.text)} could be data or the columns' numbers. "
            "Delete it, or name the columns in a line above it"
        )


def _table(names: list[str], cells: list[tuple[str, ...]], body: list[Line], separator: str, is_export: bool) -> Table:
    marks = decimal_marks(cells, usual="," if separator == ";" and not _has_points(cells) else ".")
    kept = [(name, column) for name, column in zip(names, cells, strict=True) if name or any(column)]
    if len(kept) > 2 and not kept[0][0] and all(name for name, _ in kept[1:]) and _counts_rows(kept[0][1]):
        del kept[0]  # the index that pandas and R write
    names = [name or f"column {position}" for position, (name, _) in enumerate(kept, 1)]
    columns: list[Array] = []
    problems: list[str | None] = []
    for position, (_, column) in enumerate(kept, 1):
        try:
            columns.append(column_values(column, marks))
            problems.append(None)
        except BadCell as error:
            columns.append(np.full(len(column), np.nan))
            problems.append(f"line {body[error.row].number}, column {position}: {error}")
    return Table(tuple(names), tuple(columns), tuple(problems), is_export)


def _has_points(cells: list[tuple[str, ...]]) -> bool:
    return any("." in cell for column in cells for cell in column)


def _counts_rows(column: Sequence[str]) -> bool:
    return column[0] in ("0", "1") and all(cell == str(row) for row, cell in enumerate(column, int(column[0])))
