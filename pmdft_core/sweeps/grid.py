"""A sweep's arguments as a list of states.

A value of the wrong type stops the sweep before it starts. One that is merely out of range becomes a failed row.
"""

import itertools
import math
import sys
from dataclasses import astuple
from numbers import Real
from typing import Any

import numpy as np

from ..functionals import FUNCTIONALS
from ..model.electrolyte import Electrolyte, Ion
from ..model.errors import ParameterError
from ..model.limits import MAX_SPECIES, SHAPES, as_pair, as_tuple, is_several, unwrapped
from .calculations import ELECTROLYTE, Arguments, completed

MAX_STATES = 200_000
PAIRS = ("diameters", "valencies", "plate_potentials")
WORDS = {"functional": tuple(FUNCTIONALS), "shape": SHAPES}

_LARGEST: Any = sys.float_info.max


def states_of(calculation: str, arguments: Arguments) -> list[Arguments]:
    """Every combination; the last argument varies fastest."""
    given = {name: value for name, value in arguments.items() if value is not None}
    if "electrolyte" in given and (others := [name for name in ELECTROLYTE if name in given]):
        raise ParameterError(f"electrolyte and {others[0]} exclude each other: the electrolyte holds that value")
    axes = [[setting(calculation, name, item) for item in _axis(calculation, name, given[name])] for name in given]
    size = math.prod(map(len, axes))
    if size > MAX_STATES:
        raise ParameterError(f"the grid has {size:,} states: at most {MAX_STATES:,} are allowed")
    states = [
        {name: value for each in settings for name, value in each.items()} for settings in itertools.product(*axes)
    ]
    return [completed(calculation, state) for state in (_with_one_plane(states) if "shape" in given else states)]


def _with_one_plane(states: list[Arguments]) -> list[Arguments]:
    """The radii are those of the curved shapes, if there are any."""
    first = states[0].get("radius")
    if first is not None and all(state["shape"] == "plane" for state in states):
        return states
    return [
        state | {"radius": None} if state["shape"] == "plane" else state
        for state in states
        if state["shape"] != "plane" or state.get("radius") == first
    ]


def _axis(calculation: str, name: str, value: Any) -> tuple:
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


def setting(calculation: str, name: str, value: Any) -> Arguments:
    """One argument as a part of a state. Raises ParameterError for a value of the wrong type."""
    if name == "electrolyte":
        if not isinstance(value, Electrolyte):
            raise ParameterError(f"electrolyte = {value!r} is not an Electrolyte")
        return {"ions": _ions(value.ions), "bjerrum_length": value.bjerrum_length, "temperature": value.temperature}
    if name == "ions":
        return {name: _ions(value)}
    if name in WORDS:
        if not isinstance(value, str) or value not in WORDS[name]:
            raise ParameterError(f"{name} = {value!r} is not one of {', '.join(WORDS[name])}")
        return {name: str(value)}
    if name == "floating":
        if not isinstance(value, bool | np.bool_):
            raise ParameterError(f"floating = {value!r} is not True or False")
        return {name: bool(value)}
    if name == "stern_capacitance" and value is None:
        return {name: None}
    if name == "diameters" and not is_several(value):
        value = (value, value)
    if name in PAIRS or (name == "surface_charge" and calculation == "capacitor" and is_several(value)):
        return {name: tuple(_number(name, item) for item in as_pair(name, value))}
    return {name: _number(name, value)}


def _ions(value: object) -> tuple[tuple, ...]:
    ions = as_tuple("ions", value, MAX_SPECIES)
    if not ions or not all(isinstance(ion, Ion) for ion in ions):
        raise ParameterError(f"ions = {value!r} must hold 1 to {MAX_SPECIES} Ion objects")
    return tuple(map(astuple, ions))


def _number(name: str, value: Any) -> float:
    value = unwrapped(value)
    if isinstance(value, bool) or not isinstance(value, Real) or not -_LARGEST <= value <= _LARGEST:
        raise ParameterError(f"{name} = {value!r} is not a finite number")
    number = float(value) + 0.0
    return int(number) if name == "valencies" and number.is_integer() else number
