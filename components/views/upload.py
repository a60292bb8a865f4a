"""A visitor's own table and the columns picked from it. It lives in their session's memory only."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from pmdft_core import Electrolyte, ParameterError
from pmdft_core.limits import Range
from pmdft_core.tables import KINDS, Measurement, Selection, Table, convert, suggest
from pmdft_core.tables.selection import with_written_units

from ..state import State
from ..state.kinds import number
from ..wording import sentence

KIND_PLOTS = {"profile": "density", "potential": "potential", "pairs": "h_test_particle", "capacitance": "capacitance"}
_LONGEST_NAME = 80
_SHIFT = Range(-10_000, 10_000)


@dataclass(frozen=True, eq=False)
class Upload:
    name: str
    table: Table
    selection: Selection

    @classmethod
    def of(cls, name: str, table: Table) -> "Upload":
        name = "".join(letter if letter.isprintable() else " " for letter in name[:_LONGEST_NAME]).strip()
        return cls(name or "your data", table, suggest(table))

    def picking(self, choices: Mapping[str, Any]) -> "Upload":
        """Another kind starts from a fresh guess. Whether the columns make sense is for `problem` to say."""
        if choices["kind"] != self.selection.kind:
            return replace(self, selection=suggest(self.table, str(choices["kind"])))
        selection = Selection(
            self.selection.kind,
            int(choices["x"]),
            tuple(None if column is None else int(column) for column in choices["y"]),
            str(choices["x_unit"]),
            str(choices["y_unit"]),
            number("shift", str(choices["shift"]), _SHIFT),
        )
        if (selection.x, selection.y) != (self.selection.x, self.selection.y):
            selection = self._in_units_of_headings(selection)
        return replace(self, selection=selection)

    def _in_units_of_headings(self, selection: Selection) -> Selection:
        """A newly picked column brings its heading's unit along; otherwise the visitor's choice of unit stays."""
        old, new = (with_written_units(self.table, each.kind, each.x, each.y) for each in (self.selection, selection))
        changed = {
            unit: getattr(new, unit) for unit in ("x_unit", "y_unit") if getattr(new, unit) != getattr(old, unit)
        }
        return replace(selection, **changed)

    def measurement(self, electrolyte: Electrolyte) -> Measurement | None:
        try:
            return convert(self.table, self.selection, electrolyte)
        except ParameterError:
            return None

    @cached_property
    def problem(self) -> str:
        """What is wrong with the picked columns does not depend on the electrolyte."""
        try:
            convert(self.table, self.selection, State().electrolyte())
        except ParameterError as error:
            return sentence(str(error))
        return ""

    def form(self) -> dict[str, Any]:
        """What the browser needs to offer the choices."""
        kind = KINDS[self.selection.kind]
        return {
            "name": self.name,
            "rows": len(self.table.columns[0]),
            "columns": [name[:_LONGEST_NAME] for name in self.table.names],
            "kinds": {key: each.label for key, each in KINDS.items()},
            "x_name": kind.x_name,
            "series": kind.series,
            "x_units": {key: unit.label for key, unit in kind.x_units.items()},
            "y_units": {key: unit.label for key, unit in kind.y_units.items()},
            "selection": self.selection,
            "problem": self.problem,
        }
