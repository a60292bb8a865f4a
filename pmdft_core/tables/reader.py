"""The tables in a file's bytes. Nothing here touches the disk."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..errors import ParameterError
from . import exported, layout
from .blocks import MAX_ROWS, MOST_COLUMNS, Block, check_length
from .cells import quoted
from .decoding import decode
from .layout import Line, NoRows
from .names import tidied
from .programs import blocks_of, workbook
from .table import MAX_SETS, Column, Document, Table, columns_of
from .vocabulary.headings import heading_of
from .vocabulary.remarks import Remarks, remarks_of
from .vocabulary.species import concentrations_in, named_signs, without_concentrations

MAX_BYTES = 10_000_000
_LONGEST_LINE = 100_000
_MOST_JOINED_CELLS = 1_000_000
_FEW_BLOCKS = 50  # for more, only the nearest remarks are read


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise ParameterError(f"the file is larger than {MAX_BYTES / 1e6:g} MB, which is the most allowed")


def read_document(data: bytes) -> Document:
    """Raises ParameterError, with the cause and the line, for a file that cannot be read in one way only."""
    check_size(len(data))
    if workbook.is_workbook(data):
        return Document(tuple(_joined(_sheets(data))))
    lines = _lines(decode(data))
    if any(exported.is_export(line.text) for line in lines[:5]):
        return Document((_as_export(_tables(blocks_of(lines))[0]),))
    return Document(tuple(_joined(_tables(blocks_of(lines)))))


def _as_export(table: Table) -> Table:
    columns = (replace(each, heading=heading_of(exported.without_source(each.name))) for each in table.columns)
    return replace(table, columns=tuple(columns), remarks=Remarks(), is_export=True)


def _sheets(data: bytes) -> list[Table]:
    """What a sheet without a table says holds for the others."""
    sheets, notes = {}, []
    for title, text in workbook.sheets_of(data).items():
        with _naming_sheet(title):
            try:
                sheets[title] = blocks_of(_lines(text))
            except NoRows:
                notes += [line.text for line in _lines(text)]
    if not sheets:
        raise ParameterError(
            "no sheet has rows of two or more numbers. If they are formulas, open and save the workbook"
        )
    _check_amount([block for blocks in sheets.values() for block in blocks])
    tables = []
    for title, blocks in sheets.items():
        for block in blocks:
            block.label = f"{title} {block.label}" if len(blocks) > 1 else title
            block.remarks = [*notes, title, *block.remarks]
        with _naming_sheet(title):
            tables += _tables(blocks, are_sheets=True)
    return tables


@contextmanager
def _naming_sheet(title: str) -> Iterator[None]:
    try:
        yield
    except ParameterError as error:
        raise ParameterError(f"in the sheet {quoted(title)}, {error}") from None


def _lines(text: str) -> list[Line]:
    if text.count("\n") > 3 * MAX_ROWS:
        raise ParameterError(f"the file has over {3 * MAX_ROWS:,} lines: at most {MAX_ROWS:,} rows are allowed")
    lines = [Line(number, line) for number, line in enumerate(text.split("\n"), 1)]
    if long := next((line for line in lines if len(line.text) > _LONGEST_LINE), None):
        raise ParameterError(f"line {long.number} has more than {_LONGEST_LINE:,} characters: give each row a line")
    return [line for line in lines if line.text.strip(' \t\u00a0,;|"-=')]


def _check_amount(blocks: list[Block]) -> None:
    check_length(sum(len(block.rows) for block in blocks))
    if len(blocks) > MAX_SETS:
        raise ParameterError(f"the file has {len(blocks):,} blocks or frames: at most {MAX_SETS:,} are allowed")


def _tables(blocks: list[Block], are_sheets: bool = False) -> list[Table]:
    _check_amount(blocks)
    understood, tables, room = lru_cache(remarks_of), [], MOST_COLUMNS
    for block in blocks:
        cells = layout.rectangle(block.rows, block.separator)
        if (room := room - len(cells)) < 0:
            raise ParameterError(
                f"the file's tables have over {MOST_COLUMNS:,} columns in all, which is the most allowed"
            )
        if not block.names or len(block.names) < len(cells):
            _check_unambiguous(cells, block.rows[0], block.separator)
            block = replace(block, names=None, notes=None)
        # The columns past these are named but empty.
        names, notes = ((each or [""] * len(cells))[: len(cells)] for each in (block.names, block.notes))
        label, remarks = (
            tidied(block.label),
            understood(tuple(block.remarks if len(blocks) < _FEW_BLOCKS else block.remarks[-4:])),
        )
        if (are_sheets or len(blocks) > 1) and len(own := concentrations_in(label)) == 1:
            remarks = replace(remarks, concentration=own[0])
        tables.append(
            Table(columns_of(names, notes, cells, block.rows, block.separator), remarks, label, block.is_frame)
        )
    return tables


def _check_unambiguous(cells: list[tuple[str, ...]], first: Line, separator: str) -> None:
    """What a table without names leaves open."""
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
    """Blocks that each hold other species of one state become one table."""
    signs = [named_signs(without_concentrations(table.label)) for table in tables]
    if len(set(signs)) > 1 and all(signs):
        tables = [_with_species_of_label(table) for table in tables]
    joined = tables[:1]
    for table in tables[1:]:
        last = joined[-1]
        ours, theirs = ({each.label for each in one.columns[1:] if each.heading.signs} for one in (last, table))
        same_state = last.names[0] == table.names[0] and last.remarks.concentration == table.remarks.concentration
        size = sum(len(one.columns) for one in (last, table)) * sum(len(one.columns[0].values) for one in (last, table))
        if ours and theirs and ours.isdisjoint(theirs) and same_state and size < _MOST_JOINED_CELLS:
            joined[-1] = _side_by_side(last, table)
        else:
            joined.append(table)
    return joined


def _with_species_of_label(table: Table) -> Table:
    def labelled(column: Column) -> Column:
        noted = heading_of("" if column.heading.is_blank else column.name, table.label)
        return replace(column, note=table.label, heading=replace(column.heading, signs=noted.signs))

    x, *others = table.columns
    return table if any(each.heading.signs for each in others) else replace(table, columns=(x, *map(labelled, others)))


def _side_by_side(left: Table, right: Table) -> Table:
    (x, *first), (other_x, *second) = left.columns, right.columns
    before = after = 0
    if not np.array_equal(x.values, other_x.values):
        before, after = len(x.values), len(other_x.values)
        x = replace(x, values=np.append(x.values, other_x.values))
    padded = [
        replace(column, values=np.pad(column.values, ends, constant_values=np.nan))
        for columns, ends in ((first, (0, after)), (second, (before, 0)))
        for column in columns
    ]
    label = f"{left.remarks.concentration:g} mol/L" if left.remarks.concentration else ""
    return replace(left, columns=(replace(x, problem=x.problem or other_x.problem), *padded), label=label)
