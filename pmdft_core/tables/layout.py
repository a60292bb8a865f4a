"""Lines as cells: which separator a file uses, which lines are the table, and how large that may be."""

import csv
import re
from collections import Counter
from typing import NamedTuple

from ..model import ParameterError, quoted
from .cells import is_missing, number
from .vocabulary.species import concentrations_in

MAX_BYTES, MAX_ROWS, MAX_COLUMNS, MAX_SETS = 10_000_000, 200_000, 1000, 2000
COLUMNS_IN_ALL = 20_000
SPACES = " "

_SEPARATORS = ("\t", ";", "|", SPACES, ",")  # on a tie the comma loses, since it may be a decimal mark
_WORD = re.compile(r'"[^"]*"|[^ \t]+')
_REMARK = re.compile(r"\s#(?!N/A|DIV/0|VALUE|NUM|REF|NAME)")
_NUMBER_AND_UNIT = re.compile(r"[-−]?\d[\d.,]* ?[A-Za-zµμÅ][^,;\t ]{0,9}")
_SAMPLE_LINES = 100
_SAMPLE_CELLS = 20


def at_most(count: int, most: int, things: str) -> None:
    if count > most:
        raise ParameterError(f"the file has over {most:,} {things}, which is the most allowed")


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise ParameterError(f"the file is larger than {MAX_BYTES / 1e6:g} MB, which is the most allowed")


class NoRows(ParameterError):
    pass


class Line(NamedTuple):
    number: int
    text: str


def split(text: str, separator: str) -> list[str]:
    if '"' not in text:
        cells = text.replace("\t", " ").split(separator) if separator == SPACES else text.split(separator)
    elif separator == SPACES:
        cells = _WORD.findall(text)
    else:
        try:
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            cells = [text]
    return [cell.strip().strip('"') for cell in cells if cell or separator != SPACES]


def values_of(line: Line, separator: str) -> list[str]:
    """Return the cells of a line of data, without a remark at its end."""
    return split(_REMARK.split(line.text, maxsplit=1)[0] if "#" in line.text else line.text, separator)


def count_numbers(cells: list[str]) -> int:
    return sum(number(cell) is not None for cell in cells[:_SAMPLE_CELLS])


def count_words(cells: list[str]) -> int:
    return sum(not is_missing(cell) for cell in cells[:_SAMPLE_CELLS]) - count_numbers(cells)


def _sample_rows(lines: list[Line], separator: str) -> list[list[str]]:
    rows = (values_of(line, separator) for line in lines[:: 1 + len(lines) // _SAMPLE_LINES])
    return [row for row in rows if count_numbers(row) >= 2]


def find_separator(lines: list[Line]) -> str:
    """Return the separator that gives the most rows of numbers, with the fewest words and the most even length."""

    def merit(separator: str) -> tuple[int, int, int]:
        rows = _sample_rows(lines, separator)
        rows = [row for row in rows if not concentrations_in(" ".join(row))] or rows  # labels such as 0.1 M, 1 M
        return len(rows), -sum(map(count_words, rows)), -len(set(map(len, rows)))

    merits = {separator: merit(separator) for separator in _SEPARATORS}
    best = max(merits, key=merits.__getitem__)
    if not merits[best][0]:
        text = "the file has no rows of two or more numbers separated by commas, semicolons, tabs or spaces"
        for line in lines[:_SAMPLE_LINES]:
            if cell := next(filter(_NUMBER_AND_UNIT.fullmatch, re.split(r"[,;\t] *", line.text)), None):
                raise NoRows(f"{text}: line {line.number} has {quoted(cell)}. Put a unit in the column's heading")
        raise NoRows(text + (f": line {lines[-1].number} is {quoted(lines[-1].text)}" if lines else ""))
    return best


class LineLayout:
    """The separator, the width and the number of text cells that most of a file's rows have."""

    def __init__(self, lines: list[Line]) -> None:
        self._lines, self.separator = lines, find_separator(lines)
        shapes = Counter((len(row), count_words(row)) for row in _sample_rows(lines, self.separator))
        self._width, self._labels = max(shapes, key=lambda shape: (shapes[shape], -shape[1]))
        if (self._width, self._labels + 1) in shapes and any(
            "NA" in values_of(line, self.separator) for line in lines[:: 1 + len(lines) // _SAMPLE_LINES]
        ):
            self._labels += 1  # NA counts as missing, but is sodium beside CL

    def body(self) -> tuple[int, int]:
        """Return the indices of the first and last row, without titles and sums. A damaged row stays in."""
        lines = self._lines
        first = next(index for index, line in enumerate(lines) if self._is_row(line))
        while first > 0 and self.may_be_row(lines[first - 1]):
            first -= 1
        rows = (index for index in reversed(range(len(lines))) if self.may_be_row(lines[index]))
        return first, next(n for n in rows if self._labels or not count_words(split(lines[n].text, self.separator)[:1]))

    def resembles_row(self, line: Line) -> bool:
        """Whether it is a row that is commented out, starts with #DIV/0! or “mean”, or has units in its cells."""
        cells = split(line.text, self.separator)
        if len(cells) == self._width and all(map(_NUMBER_AND_UNIT.fullmatch, cells)):
            return not concentrations_in(line.text)
        for text in line.text, line.text.lstrip("#%! "):
            first, *others = split(text, self.separator) or [""]
            numbers = [cell for cell in others if number(cell) is not None or re.match(r"#\w", cell)]
            is_alike = len(others) + 1 >= self._width and numbers and not any(others[self._width - 1 :])
            if is_alike and count_words(others) <= self._labels + sum(cell[0] == "#" for cell in numbers):
                return text == line.text or number(first) is not None
        return False

    def _is_row(self, line: Line) -> bool:
        cells = values_of(line, self.separator)
        return count_numbers(cells) >= 2 and count_words(cells) <= self._labels

    def may_be_row(self, line: Line) -> bool:
        cells = values_of(line, self.separator)
        numbers, words = count_numbers(cells), count_words(cells) - self._labels
        if (numbers >= 2 and words <= 0) or all(map(is_missing, cells)):
            return True
        if len(cells) != self._width or not numbers or (words > 0 and concentrations_in(line.text)):
            return False
        return number(cells[0]) is not None or numbers > words or not any(map(str.isalpha, line.text))


def has_points(cells: list[tuple[str, ...]]) -> bool:
    return any("." in cell for column in cells for cell in column)


def rectangle(lines: list[Line], separator: str) -> list[tuple[str, ...]]:
    """Return the cells by column. A row of another length is refused, since its cells cannot be assigned."""
    rows = [values_of(line, separator) for line in lines]
    width = Counter(map(len, rows)).most_common(1)[0][0]
    at_most(width, MAX_COLUMNS, "columns")
    while width > 2 and not any(row[width - 1] for row in rows if len(row) >= width):
        width -= 1  # rows that end in a separator
    for line, row in zip(lines, rows, strict=True):
        if len(row) < width or any(row[width:]):
            raise ParameterError(
                f"line {line.number} has {len(row)} value(s) where the other rows have {width}: {quoted(line.text)}. "
                "Write NaN for a missing value, or start the line with # if it is not data"
            )
    return list(zip(*rows, strict=False))[:width]
