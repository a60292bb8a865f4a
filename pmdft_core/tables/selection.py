"""Which columns hold what, and a first guess from their headings."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import ParameterError
from . import exported
from .kinds import KINDS, Unit, kind_named, unit_named
from .reader import Table

UNKNOWN_UNIT = ""

_EXPORTED_PLOTS = {
    "profile": ("density", ("cations", "anions")),
    "potential": ("potential", ("potential",)),
    "pairs": ("h_test_particle", ("h₊₊", "h₊₋", "h₋₋")),
    "capacitance": ("capacitance", ("capacitance",)),
}
_WRITTEN_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]$|(?: / | in |, |[_/])([^_ ]+)$")
_SOME_UNIT = re.compile(r"/|(m|Å|L)\W*(\\S)?-[123]|mol|^(.?m|.?[MVF]|[Bb]ohr|a\.?u\.?|a_?0|[^ -~])$")
_DISTANCE = r"^(z|r|x|distance|position|coord(inate)?)(?![a-z])"
_POTENTIAL = r"^(e|u|v)\b|potential|voltage|psi|phi|ψ|φ"
_HEADINGS = {
    "z": _DISTANCE,
    "r": _DISTANCE,
    "potential": _POTENTIAL,
    "cations": r"cation|plus|positive|\w\+(?!\w)",
    "anions": r"anion|minus|negative|\w-(?!\w)",
    "++": r"\+\+|(?<![a-z])g?pp\b",
    "+-": r"\+-|-\+|(?<![a-z])g?(pm|mp)\b(?![)\]])",
    "--": r"--|(?<![a-z])g?mm\b(?![)\]])",
    "capacitance": r"capacitance|f/c?m",
}


@dataclass(frozen=True)
class Selection:
    kind: str
    x: int  # columns count from 0
    y: tuple[int | None, ...]  # one for each of the kind's series; None leaves it out
    x_unit: str  # UNKNOWN_UNIT until the user picks one, if the headings name a unit that is not on offer, or several
    y_unit: str
    shift: float = 0.0  # nm or V added to x, for data with another origin


def suggest(table: Table, kind: str | None = None) -> Selection:
    """What the headings say, or else the first columns as a profile; in an export of the page, its first functional."""
    if table.is_export:
        return _first_exported(table, kind)
    names = [_plain(name).lower() for name in table.names]
    kind = kind or _kind(table.names)
    chosen = kind_named(kind)
    x = _headed(chosen.x_name, names) or 0
    names[x] = ""
    if second_x := _headed("z", names):
        names = names[:second_x] if second_x > x + 1 else names  # the columns past it belong to another x
    found = [_headed(series, names) for series in chosen.series]
    is_named = any(column is not None for column in found)
    free = (column for column, name in enumerate(names) if column != x and (_is_vague(name) or not is_named))
    return with_written_units(table, kind, x, tuple(next(free, None) if y is None else y for y in found))


def with_written_units(table: Table, kind: str, x: int, y: tuple[int | None, ...]) -> Selection:
    """These columns, in the units that their headings name, or else the defaults."""
    y_names = [table.names[column] for column in y if column is not None]
    if kind == "pairs":
        y_unit = "h" if any(re.search(r"(^| )h([_(₊₋+-]|$)", name) for name in y_names) else "g"
    else:
        y_unit = _written_unit(y_names, kind_named(kind).y_units)
    return Selection(kind, x, y, _written_unit([table.names[x]], KINDS[kind].x_units), y_unit)


def _first_exported(table: Table, kind: str | None) -> Selection:
    for candidate, (plot, series) in _EXPORTED_PLOTS.items():
        if kind in (None, candidate) and (found := exported.first_curves(table.names, plot, series)):
            return with_written_units(table, candidate, *found)
    raise ParameterError(
        f"this export holds no {kind_named(kind).label.lower() if kind else 'curve that can be compared'}: "
        "export the densities, the potential, the test-particle correlations or the capacitance"
    )


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name).replace("−", "-")


def _headed(role: str, names: Sequence[str]) -> int | None:
    return next((column for column, name in enumerate(names) if re.search(_HEADINGS[role], name)), None)


def _is_vague(name: str) -> bool:
    """Whether the column could be a series that no heading names: it is neither another series nor an error bar."""
    return not re.search("|".join((*_HEADINGS.values(), r"err|std|dev|±")), name)


def _kind(names: Sequence[str]) -> str:
    def has_unit_of(kind: str, names: Sequence[str]) -> bool:
        return any(unit_named(_unit_text(name), KINDS[kind].y_units) for name in names)

    if has_unit_of("capacitance", names) or "capacitance" in " ".join(names).lower():
        return "capacitance"
    if any(re.match(r"[gh]([_(+-]|[pm]{2}\b|$)|rdf", _plain(name), re.IGNORECASE) for name in names[1:]):
        return "pairs"
    return "potential" if has_unit_of("potential", names[1:2]) and not has_unit_of("profile", names[1:]) else "profile"


def _unit_text(name: str) -> str:
    match = _WRITTEN_UNIT.search(_plain(name))
    text = (match[1] or match[2] or "") if match else ""
    return "a0" if text == "a" else text  # z/a counts in some radius or diameter, and is not z/Å


def _written_unit(names: Sequence[str], units: dict[str, Unit]) -> str:
    texts = [text for text in map(_unit_text, names) if unit_named(text, units) or _SOME_UNIT.search(text)]
    written = {unit_named(text, units) or UNKNOWN_UNIT for text in texts} or {next(iter(units))}
    return written.pop() if len(written) == 1 else UNKNOWN_UNIT
