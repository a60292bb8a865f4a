"""The tables in a file's bytes. Nothing here touches the disk."""

import logging
import re
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..model import ParameterError, quoted
from . import exported, layout, workbook
from .blocks import Block, tidied
from .layout import COLUMNS_IN_ALL, MAX_ROWS, MAX_SETS, Line, NoRows, at_most, check_size
from .programs import blocks_of
from .table import Document, FileColumn, Table, columns_of, with_capacitance
from .vocabulary.headings import heading_of
from .vocabulary.remarks import Remarks, remarks_of
from .vocabulary.species import concentrations_in, named_signs, without_concentrations

_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u202a-\u202e\u2060\x1a]")
logging.getLogger("bs4.dammit").addHandler(logging.NullHandler())  # our own message follows
_LONGEST_LINE = 100_000
_MOST_JOINED_CELLS = 1_000_000
_FEW_BLOCKS = 50  # for more, only the nearest remarks are read


def read_document(data: bytes) -> Document:
    """Return the file's tables. Raise ParameterError, with cause and line, unless it reads in one way only."""
    check_size(len(data))
    if data.startswith(b"PK\x03\x04"):  # a zip archive, as a workbook is
        return Document(tuple(_joined(_sheets(data))))
    lines = _lines(text_of(data))
    if not any(exported.is_export(line.text) for line in lines[:5]):
        return Document(tuple(_joined(_tables(blocks_of(lines)))))
    table = _tables(blocks_of(lines))[0]
    columns = (replace(each, heading=heading_of(exported.without_source(each.name))) for each in table.columns)
    return Document((replace(table, columns=tuple(columns), remarks=Remarks(), is_export=True),))


def _sheets(data: bytes) -> list[Table]:
    """Return a workbook's tables. The text of a sheet without one counts as a remark on the others."""
    (texts, omitted), blocks, notes = workbook.sheets_of(data), [], list[str]()
    for title, text in texts.items():
        try:
            found = blocks_of(_lines(text))
        except NoRows:
            found, notes = [], notes + [line.text for line in _lines(text)]
        except ParameterError as error:
            raise ParameterError(f"in the sheet {quoted(title)}, {error}") from None
        blocks += [(title, replace(each, label=f"{title} {each.label * (len(found) > 1)}")) for each in found]
    if not blocks:
        raise ParameterError("; ".join(["no sheet has rows of two or more numbers", *omitted]))
    for title, block in blocks:
        block.remarks, block.omitted = [*notes, title, *block.remarks], (*omitted, *block.omitted)
    return _tables([block for _, block in blocks], are_sheets=True)


def text_of(data: bytes) -> str:
    """Decode the bytes, with every line ending as one newline, and without invisible marks."""
    # Not charset_normalizer, which takes short UTF-8 tables with a Greek letter for cp1252. Late, as it loads slowly.
    from bs4 import UnicodeDammit

    text = _INVISIBLE.sub("", UnicodeDammit(data, user_encodings=["utf-8", "cp1252"]).unicode_markup or "")
    if "\0" in (text := text.rstrip("\0")):
        raise ParameterError("the file is neither text nor an .xlsx workbook: save the table as CSV in UTF-8")
    return re.sub(r"\r\r?\n|\r", "\n", text)


def _lines(text: str) -> list[Line]:
    at_most(text.count("\n") // 3, MAX_ROWS, "rows")
    lines = [Line(number, line) for number, line in enumerate(text.split("\n"), 1)]
    if long := next((line for line in lines if len(line.text) > _LONGEST_LINE), None):
        raise ParameterError(f"line {long.number} has more than {_LONGEST_LINE:,} characters: give each row a line")
    return [line for line in lines if line.text.strip(' \t\u00a0,;|"-=')]


def _tables(blocks: list[Block], are_sheets: bool = False) -> list[Table]:
    at_most(sum(len(block.rows) for block in blocks), MAX_ROWS, "rows")
    at_most(len(blocks), MAX_SETS, "blocks or frames")
    understood, tables, width = lru_cache(remarks_of), [], 0
    amounts = [concentrations_in(tidied(block.label)) for block in blocks]
    are_labels = are_sheets or sum(map(bool, amounts)) > 1  # a lone one is a comment, and may be about anything
    for block, own in zip(blocks, amounts, strict=True):
        cells = layout.rectangle(block.rows, block.separator)
        if not block.names or len(block.names) < len(cells):
            _check_unambiguous(cells, block.rows[0], block.separator)
            block = replace(block, names=None, notes=None)
        names = block.names or [""] * len(cells)
        at_most(width := width + len(names), COLUMNS_IN_ALL, "columns in all its tables")
        cells += [("",) * len(block.rows)] * (len(names) - len(cells))
        table = Table(
            columns_of(names, block.notes or [""] * len(names), cells, block.rows, block.separator),
            understood(tuple(block.remarks if len(blocks) < _FEW_BLOCKS else block.remarks[-4:])),
            tidied(block.label),
            block.is_frame,
            concentration=own[0] if are_labels and len(own) == 1 else None,
            omitted=block.omitted,
        )
        tables.append(with_capacitance(table))
    return tables


def _check_unambiguous(cells: list[tuple[str, ...]], first: Line, separator: str) -> None:
    """Refuse a table without names whose commas or whose first row could be read in two ways."""
    if separator == "," and len(cells) >= 4 and not layout.has_points(cells):
        raise ParameterError(
            f"line {first.number}: in {quoted(first.text)} a comma could be a decimal mark or a separator. "
            "Separate the columns with semicolons, or name each in a first line"
        )
    if len(cells) >= 3 and all(column[0] == str(index) for index, column in enumerate(cells)):
        raise ParameterError(
            f"line {first.number}: {quoted(first.text)} could be data or the columns' numbers. "
            "Delete it, or name the columns in a line above it"
        )


def _joined(tables: list[Table]) -> list[Table]:
    """Join neighbouring tables that hold different species of one state."""
    signs = [named_signs(without_concentrations(table.label)) for table in tables]
    if len(set(signs)) > 1 and all(signs):
        tables = [_with_species_of_label(table) for table in tables]
    joined = tables[:1]
    for table in tables[1:]:
        last = joined[-1]
        ours, theirs = ({each.label for each in one.columns[1:] if each.heading.signs} for one in (last, table))
        same_state = last.names[0] == table.names[0] and last.concentration == table.concentration
        size = sum(len(one.columns) for one in (last, table)) * sum(len(one.columns[0].values) for one in (last, table))
        if ours and theirs and ours.isdisjoint(theirs) and same_state and size < _MOST_JOINED_CELLS:
            joined[-1] = _side_by_side(last, table)
        else:
            joined.append(table)
    return joined


def _with_species_of_label(table: Table) -> Table:
    def labelled(column: FileColumn) -> FileColumn:
        noted = heading_of("" if column.heading.is_blank else column.name, table.label)
        return replace(column, note=table.label, heading=replace(column.heading, signs=noted.signs, ions=noted.ions))

    x, *others = table.columns
    return table if any(each.heading.signs for each in others) else replace(table, columns=(x, *map(labelled, others)))


def _side_by_side(left: Table, right: Table) -> Table:
    x = next(each for each in reversed(left.columns) if each.name == right.names[0])
    columns = left.columns + right.columns[np.array_equal(x.values, right.columns[0].values) :]
    length = max(len(each.values) for each in columns)
    padded = (replace(each, values=np.append(each.values, [np.nan] * (length - len(each.values)))) for each in columns)
    return replace(left, columns=tuple(padded), label="")
