"""A plain text file as blocks of rows, each with its names and the remarks around it."""

import re
from dataclasses import dataclass, field

from ..errors import ParameterError
from . import layout
from .cells import number
from .layout import Line
from .names import Names, find_names, is_comment, tidied
from .table import MAX_SETS, counts_rows
from .vocabulary.species import concentrations_in, named_signs

MAX_ROWS = 200_000
MOST_COLUMNS = 20_000  # of all a file's tables
_MAX_OTHER_LINES = 1_000
_MAX_BREAKS = 5 * MAX_SETS
_ONLY_NUMBERS = re.compile(r"(?=.*\d)[\d\s.,;|+\-eE]*")


@dataclass
class Block:
    rows: list[Line]
    separator: str
    names: list[str] | None = None
    notes: list[str] | None = None
    remarks: list[str] = field(default_factory=list)  # that hold for the whole file, and then its own
    label: str = ""
    is_frame: bool = False


def check_length(rows: int) -> None:
    if rows > MAX_ROWS:
        raise ParameterError(f"the table has more than {MAX_ROWS:,} rows, which is the most allowed")


def plain_blocks(lines: list[Line]) -> list[Block]:
    content = [line for line in lines if not is_comment(line) and line.text.strip() != "&"]
    check_length(len(content) - _MAX_OTHER_LINES - _MAX_BREAKS)
    shape = layout.Shape(content)
    first, last = (content[place].number for place in shape.body())
    above = [line for line in lines if line.number < first]
    body = [line for line in lines if first <= line.number <= last]
    below = [line.text for line in lines if line.number > last]
    blocks = [_block(above, body[0], shape.separator, None)]
    # The last title of several blocks is the first block's alone.
    shared, titles = blocks[0].remarks[:-1], {line.text for line in above}
    between: list[Line] = []
    room = most = min(_MAX_BREAKS, MOST_COLUMNS // len(layout.values_of(body[0], shape.separator)))
    for line in body[1:]:
        if not _ONLY_NUMBERS.fullmatch(line.text) and (is_comment(line) or not shape.may_be_row(line)):
            between.append(line)
            continue
        if between:
            if (room := room - 1) < 0:
                raise ParameterError(f"over {most:,} titles or comments stand between the rows: remove them")
            block = _block(between, line, shape.separator, blocks[-1])
            if _starts_anew(block, blocks[-1], between):
                blocks.append(block)
                between = []
                continue
            # Joined files repeat their heading. Any other text stays in, to be reported.
            blocks[-1].rows += [each for each in between if not is_comment(each) and each.text not in titles]
            between = []
        blocks[-1].rows.append(line)
    for block in blocks[1:]:
        block.remarks = shared + (block.remarks or blocks[0].remarks[-1:])
    for block in blocks:
        block.remarks = below + block.remarks
    return blocks


def _block(above: list[Line], first: Line, separator: str, before: Block | None) -> Block:
    cells = layout.values_of(first, separator)
    found = _names(above, first, cells, separator)
    remarks = [line.text for line in above if line not in (found.lines if found else ()) and line.text.strip() != "&"]
    label = tidied(remarks[-1].strip(' \t#%!/",;')) if remarks else ""
    if found:
        return Block([first], separator, found.names, found.notes, remarks, label)
    if before and len(cells) == len(layout.values_of(before.rows[0], separator)):
        return Block([first], separator, before.names, before.notes, remarks, label)
    return Block([first], separator, None, None, remarks, label)


def _names(above: list[Line], first: Line, cells: list[str], separator: str) -> Names | None:
    if len(cells) > layout.MAX_COLUMNS:
        return None
    filled = max((place for place, cell in enumerate(cells, 1) if cell), default=0)
    for width in dict.fromkeys((len(cells), len(cells) - 1, filled) if not cells[-1] else [len(cells)]):
        if found := find_names(above, separator, width):
            return found
    if (
        first.text.startswith('"1"')
        and counts_rows(cells[:1])
        and (found := find_names(above, separator, len(cells) - 1))
    ):
        return Names(["", *found.names], ["", *found.notes], found.lines)  # R writes no name above its index
    return None


def _starts_anew(block: Block, before: Block, between: list[Line]) -> bool:
    if block.names != before.names or any(line.text.strip() == "&" for line in between):
        return True
    if concentrations_in(block.label) or any(named_signs(block.label)):
        return block.label != before.label
    start, end, following = (
        number(layout.values_of(row, block.separator)[0]) for row in (before.rows[0], before.rows[-1], block.rows[0])
    )
    if start is None or end is None or following is None:
        return False
    return (following - end) * (end - start) < 0
