"""Rows as the lines of a sweep's CSV file, and back."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..functionals import FUNCTIONALS
from ..model import ParameterError
from ..version import SOLVER
from .rows import Row

_UNKNOWN_SOLVER = "unknown"
_WORDS = {"": None, "true": True, "false": False}
# Besides any that starts with no letter, a spreadsheet or pandas would take these texts for values.
_NO_TEXT = ("true", "false", "na", "n/a", "nan", "null", "none", "inf", "infinity")
_TEXT_COLUMNS = ("functional", "shape", "error", "solver")


def line_of(values: Iterable[Any]) -> bytes:
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(map(_cell, values))
    return " ".join(line.getvalue().splitlines()).encode() + b"\n"


def _cell(value: Any) -> Any:
    """Return it as it is written. Text that would pass for a formula or a value gets an apostrophe in front."""
    if isinstance(value, str) and (not value[:1].isalpha() or value.lower().strip() in _NO_TEXT):
        return f"'{value}"
    return str(value).lower() if isinstance(value, bool) else value


def read_rows(path: Path, content: bytes, columns: list[str]) -> tuple[list[Row], bool]:
    """Return the rows, and whether a last line that may be worth something is left out.

    Raises ParameterError unless the content is a table with these columns, or the beginning of one.
    """
    if line_of(columns).startswith(content):
        return [], False
    heading, *lines = (line.decode("utf-8-sig", "replace") for line in content.splitlines())
    names = _cells(heading)
    if columns not in (names, [*names, "solver"]):  # the first form of the file had no such column
        raise ParameterError(f"output = {path} holds something other than this sweep's table: choose another file")
    unended = lines.pop() if lines and not content.endswith((b"\n", b"\r")) else ""
    rows = []
    for number, line in enumerate(lines, 2):
        if row := _row(names, line):
            rows.append(row)
        elif line:
            raise ParameterError(f"{path}, line {number} is damaged: delete that line to resume")
    if not unended or _is_cut_off(names, unended):
        return rows, False
    # The solver's name comes last, and so shows that the numbers are whole. Without it, the last may lack digits.
    last = _row(names, unended) if "solver" in names else None
    return ([*rows, last], False) if last else (rows, True)


def _is_cut_off(names: list[str], line: str) -> bool:
    """Whether the line begins like a row, and plainly ends too soon."""
    cells = _cells(line)
    if not cells or not any(functional.startswith(cells[0]) for functional in FUNCTIONALS):
        return False
    if len(cells) == len(names) and "solver" in names:
        return cells[-1] != SOLVER and SOLVER.startswith(cells[-1])
    return len(cells) < len(names)


def _cells(line: str) -> list[str]:
    try:
        return next(csv.reader([line]))
    except csv.Error:
        return []


def _row(names: list[str], line: str) -> Row | None:
    try:
        row = {name: _value(name, cell) for name, cell in zip(names, _cells(line), strict=True)}
    except ValueError:
        return None
    return row | {"solver": row.get("solver") or _UNKNOWN_SOLVER}


def _value(name: str, cell: str) -> Any:
    if cell.lower() in _WORDS:
        return _WORDS[cell.lower()]
    if name in _TEXT_COLUMNS:
        return cell.removeprefix("'")
    return int(cell) if cell.lstrip("-").isdigit() else float(cell)
