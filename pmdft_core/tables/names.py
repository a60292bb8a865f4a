"""The columns' names, from the lines above the numbers."""

import re
from typing import NamedTuple

from .layout import SPACES, Line, count_numbers, split
from .vocabulary.headings import Heading, heading_of, without_reference
from .vocabulary.quantities import DISTANCE, INDEX, OTHER, POTENTIAL, of_unit
from .vocabulary.species import without_concentrations

COMMENT_MARKS = ("#", "@", "%", "!", "//")

_NAME_AND_UNIT = re.compile(r'"[^"]*"|\S+(?:(?<!\])\s+[(\[][^()\[\]]*[)\]](?!\S)|\s+/\s+\S+)?')
_MARKS = re.compile(r"^ *(?:[#%!]+|//)[ !]*(?:(?:columns?|fields|format)\b *:? *(?!\d))?", re.IGNORECASE)
_KEYED = re.compile(r"[#%! ]*(columns|units) *:", re.IGNORECASE)
_NUMBERED = re.compile(r"\W*(?:col(?:umn)?\.?\s*(\d{1,3})\s*[:=).-]?|(\d{1,3})\s*[:=)]|(\d{1,3})\.\s)\s*(\S.*)", re.I)
_SETTING = re.compile(r"[\w .-]+:\s")
_PROSE = re.compile(
    r" (is|are) |;|=(?!>)|(^| )[+-]?\d[\d.,]*( ?[A-Za-zÅ%])|^[+-]?\d[\d.,]*$|^(from|of|at|in|with|for|to|the|and)$"
)
_TITLE = re.compile(r"[\w -]+ (profiles?|curves?|functions?)")
_LONGEST_NAME = 200
_MOST_ROWS = 6


class Names(NamedTuple):
    names: list[str]
    notes: list[str]  # what further rows say about each column
    lines: list[Line]  # those that gave the names and their units


def is_comment(line: Line) -> bool:
    return line.text.lstrip(' \t"').startswith(COMMENT_MARKS)


def tidied(name: str) -> str:
    return "".join(filter(str.isprintable, " ".join(name.split())[:_LONGEST_NAME]))


def find_names(above: list[Line], separator: str, width: int) -> Names | None:
    """Return the columns' names from the lines above the numbers, or None if no line has one for each."""
    written = [line for line in above if not is_comment(line)]
    keyed = [line for line in above[:-_MOST_ROWS] if _KEYED.match(line.text)][-2:]
    for lines in (written[-_MOST_ROWS:], keyed + above[-_MOST_ROWS:]):
        rows = [(line, cells) for line in lines if (cells := _cells(line, separator, width))]
        if found := _from_rows(rows, separator):
            return found
    return _numbered(above, width)


def _cells(line: Line, separator: str, width: int) -> list[str] | None:
    """Split a line into `width` names, if that can be done. A comment need not use the numbers' separator."""
    text = _MARKS.sub("", line.text)
    if _KEYED.match(text) and _are_units(units := text.partition(":")[2].replace(",", " ").split()):
        return units if len(units) == width else None
    if is_comment(line) and _SETTING.match(text) and "\t" not in text.partition(":")[0]:
        return None
    spaced = [name.strip('"') for name in _NAME_AND_UNIT.findall(text)]
    aligned = re.split(r"\s{2,}|\t", text.strip())
    others = [split(text.strip(" |"), mark) for mark in "\t|;," if mark in text and mark != separator]
    own = split(text, separator)
    if separator != SPACES and 1 < len(own) == width - 1 and not all(own):  # without the empty cell at its end
        own.append("")
    for cells in (*others, spaced, aligned) if separator == SPACES else (own, aligned, *others):
        if len(cells) >= width and not any(cells[width:]):
            return [tidied(cell) for cell in cells[:width]]
    return None


def _from_rows(rows: list[tuple[Line, list[str]]], separator: str) -> Names | None:
    """Pick the row of names. A later row may have units, and its other neighbours have notes."""

    def merit(place: int) -> tuple[int, int, int]:
        cells = rows[place][1]
        return sum(map(bool, cells)), sum(bool(heading_of(cell).named) for cell in cells), place

    possible = [place for place, (line, cells) in enumerate(rows) if _may_be_names(line, cells, separator)]
    units = next(
        (place for place in range(min(possible, default=0) + 1, len(rows)) if _are_units(rows[place][1])), None
    )
    if not (possible := [place for place in possible if units is None or place < units]):
        return None
    chosen = max(possible, key=merit)
    (line, names), lines = rows[chosen], [rows[chosen][0]]
    if units is not None:
        names = [
            f"{name} ({_unbracketed(unit)})" if unit else name for name, unit in zip(names, rows[units][1], strict=True)
        ]
        lines.append(rows[units][0])
    notes = [cells for place, (_, cells) in enumerate(rows) if place > chosen and place != units]
    if chosen and rows[chosen - 1][0].number == line.number - 1:
        notes.append(_spread(rows[chosen - 1][1], names))
    notes = notes if separator != SPACES else []  # any sentence of the right length would pass
    return Names(names, [" ".join(filter(None, each)) for each in zip(*notes, [""] * len(names), strict=True)], lines)


def _may_be_names(line: Line, cells: list[str], separator: str) -> bool:
    """Whether the cells read like names. A title or a comment can have as many words as there are columns."""
    if sum(map(bool, cells)) < 2 or (_KEYED.match(line.text) and _are_units(cells)):
        return False
    if (
        separator != SPACES
        and separator in line.text
        and not is_comment(line)
        and count_numbers(cells) < len(cells) - 1
    ):
        return True
    headings = [heading_of(cell) for cell in cells]
    is_aligned = re.search(r"\S(\t|  )", line.text.lstrip("#%! ")) and any(of_unit(each.unit) for each in headings)
    texts = (without_concentrations(re.sub(r"\(.*\)|\[.*\]", "", cell)).strip() for cell in cells)
    if any(map(_PROSE.search, [next(texts)] if is_aligned else texts)):
        return False

    def may_be_x(heading: Heading) -> bool:
        return bool(heading.meanings & {DISTANCE, POTENTIAL, INDEX, OTHER})

    if _TITLE.fullmatch(" ".join(cells).lower()) and len(cells[0]) > 1 and DISTANCE not in headings[0].named:
        return False
    if may_be_x(headings[0]) or any(of_unit(each.unit) for each in headings):
        return True
    return not any(each.is_unknown for each in headings) and (headings[0].is_blank or any(map(may_be_x, headings)))


def _unbracketed(cell: str) -> str:
    return cell[1:-1] if cell[0] + cell[-1] in ("()", "[]") else cell


def _are_units(cells: list[str]) -> bool:
    filled = [_unbracketed(cell) for cell in cells if cell.strip("()[]-")]
    return bool(filled) and 2 * sum(bool(of_unit(without_reference(cell))) for cell in filled) >= len(filled)


def _spread(cells: list[str], names: list[str]) -> list[str]:
    """Copy each label into the blank cells to its right. A lone one is a title instead, unless names repeat."""
    if sum(map(bool, cells)) < 2 and len(set(names)) == len(names) and [name.lower() for name in names] != ["x", "y"]:
        return [""] * len(cells)
    spread: list[str] = []
    for cell in cells:
        spread.append(cell or (spread[-1] if spread else ""))
    return spread


def _numbered(above: list[Line], width: int) -> Names | None:
    """Find names that are listed by number, as in “# column 2: anions (mM)”."""
    found = {
        int(match[1] or match[2] or match[3]): (line, tidied(match[4]))
        for line in above[-2 * width - _MOST_ROWS :]
        for part in re.split(r"[,;]\s*(?=col|\d+\s*[:=)])", line.text[:1000], flags=re.IGNORECASE)
        if (match := _NUMBERED.fullmatch(part))
    }
    if sorted(found) not in (list(range(width)), list(range(1, width + 1))):
        return None
    lines, names = zip(*(found[place] for place in sorted(found)), strict=True)
    return Names(list(names), [""] * width, list(lines))
