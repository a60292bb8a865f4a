"""A sweep's rows. Each is written as it arrives, so the file is also what a sweep resumes from."""

import logging
import os
from collections import Counter
from typing import Self

from ..model import ParameterError
from ..version import SOLVER
from .lines import line_of, read_rows
from .output import Output
from .rows import Row, is_fault

log = logging.getLogger(__name__)


class Record:
    """The rows known so far, by their inputs. Without a path they are only in memory.

    Among the rows of the `wanted` inputs there is never one of another solver.
    """

    def __init__(self, path: str | os.PathLike[str] | None, columns: list[str], wanted: list[Row]) -> None:
        self._output = None if path is None else Output(path)
        self._columns = columns
        self._inputs = columns[: columns.index("error")]
        self.keys = [self._key(inputs) for inputs in wanted]
        self._solvers = {key: inputs["solver"] for key, inputs in zip(self.keys, wanted, strict=True)}
        self.rows: dict[tuple, Row] = {}

    def __enter__(self) -> Self:
        try:
            if self._output:
                self._resume(self._output)
                self._report_other_solvers()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        if self._output:
            self._output.release()

    def add(self, row: Row) -> None:
        if not row["solver"].endswith(SOLVER):
            raise ParameterError(
                f"a worker runs another solver ({row['solver']}) than this program ({SOLVER}): "
                "install the same versions everywhere, and restart what was running before"
            )
        row = self.rows[self._key(row)] = {name: row.get(name) for name in self._columns}
        if self._output and self._output.was_disturbed:
            self._restore(self._output)
        elif self._output:
            self._output.append(line_of(row.values()))

    def put_in_order(self) -> None:
        """Sort the rows as the grid has them. Those of an earlier, different grid stay above them."""
        if self._output and self._output.was_disturbed:
            self._restore(self._output)
        arrived = list(self.rows)
        for key in dict.fromkeys(self.keys):
            self.rows[key] = self.rows.pop(key)
        if self._output and list(self.rows) != arrived:
            self._output.replace(self._table())

    def _key(self, row: Row) -> tuple:
        return tuple(row.get(name) for name in self._inputs)

    def _table(self) -> bytes:
        return b"".join(map(line_of, (self._columns, *(row.values() for row in self.rows.values()))))

    def _resume(self, output: Output) -> None:
        """Take in the file's rows, and make it hold exactly the record's. If it would lose a result, copy it first."""
        content, wanted = output.claim(), self._solvers
        found, has_doubtful_end = read_rows(output.path, content, self._columns)
        set_aside = int(has_doubtful_end)
        for row in found:
            key = self._key(row)
            if key in wanted and row["solver"] != wanted[key]:
                set_aside += 1
            elif key not in wanted or not is_fault(row):
                kept = self.rows.setdefault(key, row)
                set_aside += kept is not row and line_of(kept.values()) != line_of(row.values())
        if set_aside:
            log.warning(
                "%d row(s) of %s are not used, being by another solver or in doubt. The file as it was is kept as %s",
                set_aside,
                output.path,
                output.save_beside("old", content),
            )
        if (table := self._table()) != content:
            output.replace(table)

    def _restore(self, output: Output) -> None:
        try:
            self._resume(output)
        except (ParameterError, BlockingIOError):
            self._output = None
            output.release()
            raise ParameterError(
                f"output = {output.path} was taken over by something else during the sweep, and is left as it is. "
                f"The rows so far are in {output.save_beside('rescued', self._table())}: give that as the output to "
                "resume"
            ) from None
        log.warning("%s was changed, moved or deleted during the sweep: it holds all rows again", output.path)

    def _report_other_solvers(self) -> None:
        ours = {SOLVER, *self._solvers.values()}
        if others := Counter(row["solver"] for row in self.rows.values() if row["solver"] not in ours):
            log.warning(
                "the file also holds %d row(s) outside this grid by another solver (%s). They stay, and the column "
                "`solver` marks them",
                others.total(),
                ", ".join(map(repr, sorted(others))),
            )
