"""A comparison's arguments, checked before the data are read."""

import math
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from ..functionals import FUNCTIONALS
from ..model.errors import ParameterError
from ..model.limits import SALT_CONCENTRATION, as_tuple, is_several
from ..sweeps.calculations import CALCULATIONS, ELECTROLYTE, Arguments
from ..sweeps.grid import setting
from ..tables import Selection

_WALLS = tuple(dict.fromkeys((*CALCULATIONS["capacitor"].keywords, *CALCULATIONS["electrode"].keywords)))
_STATE = ("electrolyte", *ELECTROLYTE, *_WALLS)
_WORDS, _NUMBERS = ("kind", "x_unit", "y_unit"), ("shift", "offset", "area", "probe_radius")
_NAMES = ("functional", *_STATE, *_WORDS, *_NUMBERS, "columns", "set", "from_centre", "fit", "point_of_zero_charge")
_MOST_LISTED = 100


@dataclass(frozen=True)
class Request:
    functionals: tuple[str, ...]
    state: Arguments  # of the electrolyte and the walls, as far as they are given
    reading: Arguments  # the fields of a `Selection`
    columns: tuple[Any, ...] | None
    set: str | None
    from_centre: bool
    fit: str | None
    point_of_zero_charge: float | None

    @classmethod
    def of(cls, arguments: Arguments) -> "Request":
        _check_names(arguments)
        given = {name: value for name, value in arguments.items() if value is not None}
        given = {name: value for name, value in given.items() if value is not False or name not in ("floating", "fit")}
        if (fit := "stern" if given.get("fit") is True else given.get("fit")) not in (None, "stern", "grahame"):
            raise ParameterError(f"fit = {fit!r} is not one of stern, grahame")
        for name in _WORDS:
            if not isinstance(given.get(name, ""), str):
                raise ParameterError(f"{name} = {given[name]!r} must be a string")
        numbers = _settings(given, (*_NUMBERS, "point_of_zero_charge"))
        zero = numbers.pop("point_of_zero_charge", None)
        if zero is not None and not fit:
            raise ParameterError("point_of_zero_charge applies only to a fit: without one, give the shift")
        if zero is not None and "shift" in given:
            raise ParameterError("shift and point_of_zero_charge exclude each other: either one fixes the other")
        return cls(
            _functionals(given.get("functional", tuple(FUNCTIONALS))),
            _state(given, bool(fit)),
            numbers | {name: given[name] for name in _WORDS if name in given},
            _several("columns", given["columns"]) if "columns" in given else None,
            str(given["set"]).strip() if "set" in given else None,
            bool(given.get("from_centre")),
            fit,
            zero,
        )

    def selection(self, columns: tuple[int | str | None, ...] | None) -> Selection:
        return Selection(**self.reading, columns=columns)


def _check_names(arguments: Arguments) -> None:
    for name in arguments:
        if name not in _NAMES:
            allowed = get_close_matches(name, _NAMES) or _NAMES
            raise ParameterError(f"{name} is not an argument of a comparison: try {', '.join(allowed)}")


def _several(name: str, value: object) -> tuple[Any, ...]:
    if not (items := as_tuple(name, value, _MOST_LISTED) if is_several(value) else (value,)):
        raise ParameterError(f"{name} is empty: give at least one")
    return items


def _functionals(value: object) -> tuple[str, ...]:
    names = (setting("capacitor", "functional", each)["functional"] for each in _several("functional", value))
    return tuple(dict.fromkeys(names))


def _settings(given: Arguments, names: tuple[str, ...]) -> Arguments:
    parts = (setting("capacitor", name, given[name]) for name in names if name in given)
    return {name: value for part in parts for name, value in part.items()}


def _state(given: Arguments, is_fit: bool) -> Arguments:
    if "electrolyte" in given and (others := [name for name in ELECTROLYTE if name in given]):
        raise ParameterError(f"electrolyte and {others[0]} exclude each other: the electrolyte holds that value")
    if "concentration" in given:
        SALT_CONCENTRATION.check("concentration", given["concentration"])
    if isinstance(layer := given.get("stern_capacitance"), float) and layer == math.inf:
        without = _settings(given, tuple(name for name in _STATE if name != "stern_capacitance"))
        return without | ({"stern_capacitance": layer} if is_fit else {})
    return _settings(given, _STATE)
