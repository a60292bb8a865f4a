"""What a table can hold, and the units that it may come in."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

from ..electrolyte import Electrolyte, Ion
from ..errors import ParameterError
from ..results import Array
from ..units import MOLAR, thermal_voltage


@dataclass(frozen=True)
class Unit:
    label: str
    to_api: Callable[[Array, Electrolyte, Ion], Array]  # the ion is the one that the column describes
    spellings: tuple[str, ...] = ()  # in headings, besides its key and its label


def _times(factor: float, label: str, *spellings: str) -> Unit:
    return Unit(label, lambda values, electrolyte, ion: values * factor, spellings)


_LENGTHS = {
    "nm": _times(1, "nm"),
    "angstrom": _times(0.1, "Å", "A", "Ang", "angstroms", "ångström"),
    "pm": _times(1e-3, "pm"),
    "m": _times(1e9, "m"),
    "diameter": Unit("cation diameters", lambda values, electrolyte, ion: values * ion.diameter, ("d", "sigma", "σ")),
}
_OVER_BULK = ("rhob", "rho0", "ρb", "ρ0", "c0")  # as in the heading rho/rho0
_DENSITIES = {
    "mol/L": _times(1, "mol/L", "M", "mol/dm3", "mol L-1", "mol dm-3"),
    "mmol/L": _times(1e-3, "mmol/L", "mM", "mol/m3", "mol m-3"),
    "1/nm3": _times(1 / MOLAR, "nm⁻³", "/nm3", r"nm\S-3\N"),
    "1/angstrom3": _times(1e3 / MOLAR, "Å⁻³", "1/Å3", "1/A3", "A-3"),
    "bulk": Unit("relative to the bulk", lambda values, electrolyte, ion: values * ion.concentration, _OVER_BULK),
}
_POTENTIALS = {
    "V": _times(1, "V"),
    "mV": _times(1e-3, "mV"),
    "kT/e": Unit("kT/e", lambda values, electrolyte, ion: values * thermal_voltage(electrolyte.temperature)),
}
_CORRELATIONS = {"g": _times(1, "g(r)"), "h": Unit("h(r) = g(r) − 1", lambda values, electrolyte, ion: values + 1)}
_CAPACITANCES = {"uF/cm2": _times(0.01, "µF/cm²", "µF cm-2", "uF cm-2"), "F/m2": _times(1, "F/m²", "F m-2")}


@dataclass(frozen=True)
class Kind:
    """The first unit of each axis is its default."""

    label: str
    x_name: str
    x_units: dict[str, Unit]
    series: tuple[str, ...]
    y_units: dict[str, Unit]
    api_unit: str  # of y, once converted


KINDS = {
    "profile": Kind("Ion densities", "z", _LENGTHS, ("cations", "anions"), _DENSITIES, "mol/L"),
    "potential": Kind("Potential profile", "z", _LENGTHS, ("potential",), _POTENTIALS, "V"),
    "pairs": Kind("Pair correlations", "r", _LENGTHS, ("++", "+-", "--"), _CORRELATIONS, ""),
    "capacitance": Kind("Capacitance curve", "potential", _POTENTIALS, ("capacitance",), _CAPACITANCES, "F/m²"),
}


def kind_named(name: str) -> Kind:
    if name not in KINDS:
        raise ParameterError(f"kind = {name!r} is not one of {', '.join(KINDS)}")
    return KINDS[name]


def unit_named(text: str, units: dict[str, Unit]) -> str | None:
    for key, unit in units.items():
        if _plain(text) in map(_plain, (key, unit.label, *unit.spellings)):
            return key
    return None


def is_unit(text: str) -> bool:
    """Whether it is a unit of some kind's x."""
    return any(unit_named(text, kind.x_units) for kind in KINDS.values())


def _plain(spelling: str) -> str:
    return re.sub(r"[\s^*{}·]", "", unicodedata.normalize("NFKC", spelling)).replace("−", "-").lower()
