"""Which columns hold what, and a first guess from their headings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import ParameterError
from . import exported
from .kinds import KINDS, Kind, Unit, unit_named
from .reader import Table

_EXPORTED_PLOTS = {
    "profile": ("density", ("cations", "anions")),
    "potential": ("potential", ("potential",)),
    "pairs": ("h_test_particle", ("h₊₊", "h₊₋", "h₋₋")),
    "capacitance": ("capacitance", ("capacitance",)),
}
_WRITTEN_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]$|(?: / | in |, |[_/])([^_ ]+)$")


@dataclass(frozen=True)
class Selection:
    kind: str
    x: int  # columns count from 0
    y: tuple[int | None, ...]  # one for each of the kind's series; None leaves it out
    x_unit: str
    y_unit: str
    shift: float = 0.0  # nm or V added to x, for data with another origin


def kind_named(name: str) -> Kind:
    if name not in KINDS:
        raise ParameterError(f"kind = {name!r} is not one of {', '.join(KINDS)}")
    return KINDS[name]


def suggest(table: Table, kind: str | None = None) -> Selection:
    """The first columns, as a profile unless told otherwise; in an export of the page, its first functional."""
    if table.is_export:
        for candidate, (plot, series) in _EXPORTED_PLOTS.items():
            if kind in (None, candidate) and (found := exported.first_curves(table.names, plot, series)):
                return with_written_units(table, candidate, *found)
        raise ParameterError(
            f"this export holds no {kind_named(kind).label.lower() if kind else 'curve that can be compared'}: "
            "export the densities, the potential, the test-particle correlations or the capacitance"
        )
    kind = kind or "profile"
    ys = range(1, 1 + len(kind_named(kind).series))
    return with_written_units(table, kind, 0, tuple(y if y < len(table.names) else None for y in ys))


def with_written_units(table: Table, kind: str, x: int, y: tuple[int | None, ...]) -> Selection:
    """These columns, in the units that their headings name, or else the defaults."""
    y_names = [table.names[column] for column in y if column is not None]
    y_unit = _written_unit(y_names, kind_named(kind).y_units)
    if kind == "pairs" and y_names and all(re.search(r"(^| )h([_(₊₋+-]|$)", name) for name in y_names):
        y_unit = "h"
    return Selection(kind, x, y, _written_unit([table.names[x]], KINDS[kind].x_units), y_unit)


def _written_unit(names: Sequence[str], units: dict[str, Unit]) -> str:
    for name in names:
        match = _WRITTEN_UNIT.search(name)
        if match and (unit := unit_named(match[1] or match[2] or "", units)):
            return unit
    return next(iter(units))
