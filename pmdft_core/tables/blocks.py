"""A plain text file as blocks of rows, each with its names and the remarks around it."""

import re
from collections import Counter
from dataclasses import dataclass, field

from ..model import ParameterError, listed, quoted
from . import layout
from .layout import Line
from .names import Names, find_names, is_comment, tidied
from .sizes import COLUMNS_IN_ALL, MAX_COLUMNS, MAX_ROWS, MAX_SETS, at_most
from .vocabulary.headings import heading_of
from .vocabulary.quantities import COUNTER
from .vocabulary.species import concentrations_in, named_signs

_MAX_OTHER_LINES = 1_000
_MAX_BREAKS = 5 * MAX_SETS
_ONLY_NUMBERS = re.compile(r"(?=.*\d)[\d\s.,;|+\-eE]*")


@dataclass
class Block:
    rows: list[Line]
    separator: str
    names: list[str] | None = None
    notes: list[str] | None = None
    remarks: list[str] = field(default_factory=list)  # first those on the whole file, then its own
    label: str = ""
    is_frame: bool = False
    omitted: tuple[str, ...] = ()  # a sentence for each thing in the file that is left out


def plain_blocks(lines: list[Line]) -> list[Block]:
    content = [line for line in lines if not is_comment(line) and line.text.strip() != "&"]
    at_most(len(content) - _MAX_OTHER_LINES - _MAX_BREAKS, MAX_ROWS, "rows")
    shape = layout.LineLayout(content)
    first, last = (content[place].number for place in shape.body())
    skipped = [line for line in lines if is_comment(line) or not first <= line.number <= last]
    top = next((line.number for line in skipped[::-1] if line.number < first and not shape.resembles_row(line)), 0)
    strays = {line: None for line in skipped if line.number > top and shape.resembles_row(line)}
    above = [line for line in skipped if line.number <= top]
    body = [line for line in lines if first <= line.number <= last and line not in strays]
    below = [line.text for line in skipped if line.number > last or top < line.number < first]
    blocks = [_block(above, body[0], shape.separator, None)]
    # The last title of several blocks is the first block's alone.
    shared, titles = blocks[0].remarks[:-1], {line.text for line in above}
    between: list[Line] = []
    breaks, most = 0, min(_MAX_BREAKS, COLUMNS_IN_ALL // len(layout.values_of(body[0], shape.separator)))
    for line in body[1:]:
        is_row = _ONLY_NUMBERS.fullmatch(line.text) or shape.may_be_row(line)
        if is_comment(line) or not (is_row or (shape.resembles_row(line) and not _names_a_state(line.text))):
            between.append(line)
            continue
        if between:
            at_most(breaks := breaks + 1, most, "titles or comments between its rows")
            block = _block(between, line, shape.separator, blocks[-1])
            if _starts_anew(block, blocks[-1], between):
                blocks.append(block)
                between = []
                continue
            # Joined files repeat their heading. Any other text stays in, to be reported.
            blocks[-1].rows += [each for each in between if not is_comment(each) and each.text not in titles]
            between = []
        blocks[-1].rows.append(line)
    uses = Counter(text for block in blocks for text in block.remarks)
    lost = listed([f"line {line.number}, {quoted(line.text)}" for line in list(strays)[:20]])
    for block in blocks:
        block.label = _label([text for text in block.remarks if uses[text] == 1] or block.remarks)
    for block in blocks[1:]:
        block.remarks = shared + (block.remarks or blocks[0].remarks[-1:])
    for block in blocks:
        block.remarks = below + block.remarks
        block.omitted = (f"left out {len(strays)} line(s) that look like rows of the table: {lost}",) * bool(strays)
    return blocks


def _label(remarks: list[str]) -> str:
    """Return a block's label: the last remark that names a state, or else the last of all."""
    texts = filter(None, (tidied(text.strip(' \t#%!/",;')) for text in remarks[:-21:-1]))
    return max(texts, key=lambda text: (bool(concentrations_in(text)), _names_a_state(text)), default="")


def _names_a_state(text: str) -> bool:
    return bool(
        concentrations_in(text) or any(named_signs(text)) or (COUNTER.match(text) and re.search(r"[\d:]", text))
    )


def _block(above: list[Line], first: Line, separator: str, before: Block | None) -> Block:
    cells = layout.values_of(first, separator)
    found = _names(above, first, cells, separator)
    if found and before and all(heading_of(name).is_unknown for name in found.names):  # a row of words, as “overload”
        found = None
    remarks = [line.text for line in above if line not in (found.lines if found else ()) and line.text.strip() != "&"]
    names, notes = found[:2] if found else (None, None)
    if not found and before and len(cells) == len(layout.values_of(before.rows[0], separator)):
        names, notes = before.names, before.notes
    elif not found and above and not before:
        _check_no_heading(above[-1], first, separator)
    return Block([first], separator, names, notes, remarks, _label(remarks))


def _check_no_heading(line: Line, first: Line, separator: str) -> None:
    names, width = layout.split(line.text, separator)[:MAX_COLUMNS], len(layout.values_of(first, separator))
    if not is_comment(line) and len(names) > width and all(heading_of(name).meanings for name in names):
        raise ParameterError(f"line {line.number} names {len(names)} columns, but line {first.number} has {width}")


def _names(above: list[Line], first: Line, cells: list[str], separator: str) -> Names | None:
    if len(cells) > MAX_COLUMNS:
        return None
    filled = max((place for place, cell in enumerate(cells, 1) if cell), default=0)
    for width in dict.fromkeys((len(cells), len(cells) - 1, filled) if not cells[-1] else [len(cells)]):
        if found := find_names(above, separator, width):
            return found
    is_indexed = first.text.startswith('"1"')  # R writes no name above its index
    if is_indexed and (found := find_names(above, separator, len(cells) - 1)):
        return Names(["", *found.names], ["", *found.notes], found.lines)
    return None


def _starts_anew(block: Block, before: Block, between: list[Line]) -> bool:
    if block.names != before.names or any(line.text.strip() == "&" for line in between):
        return True
    return block.label != before.label and _names_a_state(block.label)
