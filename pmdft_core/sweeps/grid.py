"""A sweep's arguments as a list of states.

A value of the wrong type stops the sweep before it starts. One that is merely out of range becomes a failed row.
"""

import itertools
import math
import sys
from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np

from ..functionals import FUNCTIONALS, Functional, as_functional
from ..model import SHAPES, Electrolyte, ParameterError, as_pair, as_tuple, checked_ions, is_several, unwrapped
from ..named_states import Preset, presets
from .calculations import Keywords, completed

MAX_STATES = 200_000
PAIRS = ("diameters", "valencies", "plate_potentials")
WORDS = {"functional": tuple(FUNCTIONALS), "shape": SHAPES}

_LARGEST: Any = sys.float_info.max


def states_of(calculation: str, arguments: Keywords) -> list[Keywords]:
    """Return every combination of the values, the last varying fastest, with a user's functional's `fingerprint`."""
    axes = {
        name: [checked(name, item, calculation) for item in _axis(calculation, name, value)]
        for name, value in arguments.items()
        if value is not None
    }
    named = by_name(axes.get("functional", ()))
    fingerprints = {name: each.fingerprint for name, each in named.items() if isinstance(each, Functional)}
    if (size := math.prod(map(len, axes.values()))) > MAX_STATES:
        raise ParameterError(f"the grid has {size:,} states: at most {MAX_STATES:,} are allowed")
    states = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    states = [completed(calculation, state) for state in (_with_one_plane(states) if "shape" in axes else states)]
    return [state | {"fingerprint": fingerprints.get(str(state["functional"]))} for state in states]


def by_name(functionals: Iterable[str | Functional]) -> dict[str, str | Functional]:
    """Return the functionals by their names. Raise ParameterError if two different ones share a name."""
    found: dict[str, str | Functional] = {}
    for each in functionals:
        first = found.setdefault(str(each), each)
        if first != each and as_functional(first).fingerprint != as_functional(each).fingerprint:
            raise ParameterError(f"two different functionals are named {str(each)!r}: give each its own name")
    return found


def _with_one_plane(states: list[Keywords]) -> list[Keywords]:
    """Return the states with each plane once and without a radius, unless no shape is curved."""
    first = states[0].get("radius")
    if first is not None and all(state["shape"] == "plane" for state in states):
        return states
    return [
        state | {"radius": None} if state["shape"] == "plane" else state
        for state in states
        if state["shape"] != "plane" or state.get("radius") == first
    ]


def _axis(calculation: str, name: str, value: Any) -> tuple:
    """Return the values that an argument takes. A pair, or a list of ions, is a single value."""
    if not is_several(value):
        return (unwrapped(value),)
    items = as_tuple(name, value, MAX_STATES)
    if not items:
        raise ParameterError(f"{name} is empty: give at least one value")
    if name == "surface_charge" and calculation == "capacitor":
        if len(set(map(is_several, items))) > 1:
            raise ParameterError("surface_charge mixes single charges with (left, right) pairs: use one form")
        is_one_value = isinstance(value, tuple) and len(items) == 2
    elif name == "diameters":
        is_one_value = len(items) == 2 and not is_several(items[1])
    else:
        is_one_value = name in (*PAIRS, "ions")
    return (items,) if is_one_value and not is_several(items[0]) else items


def checked(name: str, value: Any, calculation: str = "capacitor") -> Any:
    """Return one value of an argument in its standard form. Raise ParameterError if it is of the wrong type."""
    match name, value:
        case ("electrolyte", Electrolyte()) | ("stern_capacitance", None):
            return value
        case "electrolyte", _:
            raise ParameterError(f"electrolyte = {value!r} is not an Electrolyte")
        case "preset", _:
            return value if isinstance(value, Preset) and value in presets.values() else presets[value]
        case "ions", _:
            return checked_ions(value)
        case "functional", Functional():
            return value.name if value in FUNCTIONALS.values() else value
        case "functional" | "shape", _:
            if not isinstance(value, str) or value not in WORDS[name]:
                raise ParameterError(f"{name} = {value!r} is not one of {', '.join(WORDS[name])}")
            return str(value)
        case "floating", _:
            if not isinstance(value, bool | np.bool_):
                raise ParameterError(f"floating = {value!r} is not True or False")
            return bool(value)
    if name == "diameters" and not is_several(value):
        value = (value, value)
    if name in PAIRS or (name == "surface_charge" and calculation == "capacitor" and is_several(value)):
        return tuple(_number(name, item) for item in as_pair(name, value))
    return _number(name, value)


def _number(name: str, value: Any) -> float:
    value = unwrapped(value)
    if isinstance(value, bool) or not isinstance(value, Real) or not -_LARGEST <= value <= _LARGEST:
        raise ParameterError(f"{name} = {value!r} is not a finite number")
    number = float(value) + 0.0
    return int(number) if name == "valencies" and number.is_integer() else number
