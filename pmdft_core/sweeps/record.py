"""A sweep's CSV file. Each row is written as it arrives, so the file is also what a sweep resumes from."""

import csv
import io
import os
import shutil
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from ..errors import ParameterError
from .rows import Row

_UNKNOWN_SOLVER = "unknown"
_WORDS = {"": None, "true": True, "false": False}
_TEXT_COLUMNS = ("functional", "shape", "error", "solver")


class Record:
    """The rows known so far, by their inputs. Without a path they are only in memory."""

    def __init__(self, path: str | os.PathLike[str] | None, columns: list[str]) -> None:
        self._path = None if path is None else Path(path).expanduser().resolve()
        self._columns = columns
        self._inputs = columns[: columns.index("error")]
        self.rows: dict[tuple, Row] = {}
        self._lacks_solver = False  # the file, until something has to be written to it
        if self._path:
            self._resume(self._path)

    def key(self, row: Row) -> tuple:
        return tuple(row.get(name) for name in self._inputs)

    def add(self, row: Row) -> None:
        row = self._keep(row)
        if self._lacks_solver:
            self._rewrite()
        elif self._path:
            with self._path.open("ab") as file:
                file.write(_line(row.values()))

    def forget(self, keys: Collection[tuple]) -> None:
        for key in keys:
            del self.rows[key]
        if keys:
            self._rewrite()

    def put_in_order(self, keys: Iterable[tuple]) -> None:
        """Rows of an earlier, different grid stay, above these."""
        arrived = list(self.rows)
        for key in keys:
            self.rows[key] = self.rows.pop(key)
        if list(self.rows) != arrived:
            self._rewrite()

    def _keep(self, row: Row) -> Row:
        whole = {name: row.get(name) for name in self._columns} | {"solver": row.get("solver") or _UNKNOWN_SOLVER}
        self.rows[self.key(whole)] = whole
        return whole

    def _rewrite(self) -> None:
        if not self._path:
            return
        draft = self._path.with_name(f".{self._path.name}.sorting")
        try:
            with draft.open("wb") as file:
                file.writelines(map(_line, (self._columns, *(row.values() for row in self.rows.values()))))
                file.flush()
                os.fsync(file.fileno())
            shutil.copymode(self._path, draft)
            draft.replace(self._path)
            self._lacks_solver = False
        finally:
            draft.unlink(missing_ok=True)

    def _resume(self, path: Path) -> None:
        if path.exists() and not path.is_file():
            raise ParameterError(f"output = {path} is not a regular file")
        with path.open("a+b") as file:
            file.seek(0)
            content, header = file.read(), _line(self._columns)
            if header.startswith(content):
                file.write(header[len(content) :])
                return
            whole_lines = content[: content.rfind(b"\n") + 1]
            heading, *lines = whole_lines.decode("utf-8-sig", "replace").splitlines() or [""]
            columns = heading.split(",")
            if self._columns not in (columns, [*columns, "solver"]):  # the first form of the file had no such column
                raise ParameterError(
                    f"output = {path} holds something other than this sweep's table: choose another file"
                )
            self._read(path, columns, lines)
            file.truncate(len(whole_lines))  # a row that was cut short is solved again
        self._lacks_solver = columns != self._columns

    def _read(self, path: Path, columns: list[str], lines: list[str]) -> None:
        for number, line in enumerate(lines, 2):
            if not line:
                continue
            try:
                cells = zip(columns, next(csv.reader([line])), strict=True)
                row = {name: _value(name, cell) for name, cell in cells}
            except (ValueError, csv.Error):
                raise ParameterError(f"{path}, line {number} is damaged: delete that line to resume") from None
            self._keep(row)


def _line(values: Iterable[Any]) -> bytes:
    line = io.StringIO()
    cells = (str(value).lower() if isinstance(value, bool) else value for value in values)
    csv.writer(line, lineterminator="").writerow(cells)
    return " ".join(line.getvalue().splitlines()).encode() + b"\n"


def _value(name: str, cell: str) -> Any:
    if cell.lower() in _WORDS:
        return _WORDS[cell.lower()]
    if name in _TEXT_COLUMNS:
        return cell
    return int(cell) if cell.lstrip("-").isdigit() else float(cell)
