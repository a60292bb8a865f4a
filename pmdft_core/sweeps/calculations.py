"""The calculations by name, and their states: each one flat set of arguments, the electrolyte's and the solver's.

In a grid, a value of the wrong type stops the sweep before it starts. One that is only out of range fails its row.
"""

import itertools
import math
import sys
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from ..functionals import DEFAULT_FUNCTIONAL, FUNCTIONALS, Functional, as_functional
from ..model import DEFAULT_TEMPERATURE, SHAPES, Electrolyte, ParameterError, check_switch, checked_ions, main_species
from ..model.limits import as_pair, as_tuple, check_shape, is_several, unwrapped
from ..named_states import Preset, presets
from ..observe.bulk.decay import decay_modes
from ..observe.bulk.pairs import solve_pair_correlations
from ..observe.bulk.thermodynamics import bulk_properties
from ..observe.walls.capacitor import solve_capacitor
from ..observe.walls.electrode import solve_electrode

ELECTROLYTE = ("concentration", "diameters", "valencies", "ions", "bjerrum_length", "permittivity", "temperature")
SHAPE = ("shape", "radius")
PAIRS = ("diameters", "valencies", "plate_potentials")
WORDS = {"functional": tuple(FUNCTIONALS), "shape": SHAPES}
MAX_STATES = 200_000
BULK_FUNCTIONAL = "lmsa"  # its coefficients obey the Debye–Hückel law, and the Gibbs–Duhem equation for any ions

_LARGEST: Any = sys.float_info.max
_SALT_DEFAULTS = {"diameters": (0.3, 0.3), "valencies": (1, -1)}
_STERN = ("stern_capacitance",)
# Besides its own, an argument that is given takes the place of these values of a preset.
_REPLACES = {
    "ions": ("concentration", "diameters", "valencies"),
    "permittivity": ("bjerrum_length",),
    **dict.fromkeys(("surface_charge", "plate_potentials"), ("voltage",)),
}

Keywords = dict[str, Any]


@dataclass(frozen=True)
class Calculation:
    solver: Callable[..., Any]
    conditions: tuple[str, ...] = ()  # exactly one of these fixes the plates
    defaults: Mapping[str, Any] = field(default_factory=dict)
    options: tuple[str, ...] = ()  # these are no part of a state unless given, so that older sweep files still resume
    functional: str = DEFAULT_FUNCTIONAL

    @property
    def keywords(self) -> tuple[str, ...]:
        return (*self.conditions, *self.defaults, *self.options)


CALCULATIONS = {
    "capacitor": Calculation(
        solve_capacitor, ("voltage", "surface_charge", "plate_potentials"), {"gap": 12.0, "floating": False}, _STERN
    ),
    "electrode": Calculation(solve_electrode, ("potential", "surface_charge"), options=(*_STERN, *SHAPE)),
    "pairs": Calculation(solve_pair_correlations),
    "decay": Calculation(decay_modes),
    "bulk": Calculation(bulk_properties, functional=BULK_FUNCTIONAL),
}
AT_WALLS = tuple(dict.fromkeys((*CALCULATIONS["capacitor"].keywords, *CALCULATIONS["electrode"].keywords)))


def spelt_out(calculation: str, given: Keywords) -> Keywords:
    """Return the arguments with `electrolyte` and `preset` replaced by the values that they stand for."""
    plain = {name: value for name, value in given.items() if name not in ("electrolyte", "preset")}
    if electrolyte := given.get("electrolyte"):
        if others := [name for name in ELECTROLYTE if name in given]:
            raise ParameterError(f"electrolyte and {others[0]} exclude each other: the electrolyte holds that value")
        plain |= vars(electrolyte)
    replaced = {each for name in plain for each in _REPLACES.get(name, ())}
    preset = _values_of(given["preset"], calculation) if "preset" in given else {}
    return {name: value for name, value in preset.items() if name not in replaced} | plain


def _values_of(preset: Preset, calculation: str) -> Keywords:
    salt = preset.electrolyte
    return {
        "concentration": salt_concentration(salt),
        "diameters": tuple(ion.diameter for ion in salt.ions),
        "valencies": tuple(ion.valency for ion in salt.ions),
        "bjerrum_length": salt.bjerrum_length,
        "temperature": salt.temperature,
    } | ({"voltage": preset.voltage, "gap": preset.gap} if preset.gap and calculation == "capacitor" else {})


def salt_concentration(electrolyte: Electrolyte) -> float | None:
    """Return the mol/L of formula units, or None unless it holds one salt beside any solvent and traces."""
    ions = [ion for ion in main_species(electrolyte) if ion.valency]
    if len(ions) != 2:
        return None
    return ions[0].concentration * math.gcd(ions[0].valency, ions[1].valency) / abs(ions[1].valency)


def completed(calculation: str, given: Keywords) -> Keywords:
    """Return the arguments with their defaults, in a fixed order. Raise ParameterError unless they make one state."""
    if calculation not in tuple(CALCULATIONS):
        raise ParameterError(f"calculation = {calculation!r} is not one of {', '.join(CALCULATIONS)}")
    chosen, given = CALCULATIONS[calculation], spelt_out(calculation, given)
    names = ("functional", *ELECTROLYTE, *chosen.keywords)
    for name in given:
        if name not in names:
            raise ParameterError(f"{name} does not apply to {calculation}, which takes {', '.join(names)}")
    _check_one_of(("concentration", "ions"), given)
    _check_one_of(("bjerrum_length", "permittivity"), given)
    if chosen.conditions:
        _check_one_of(chosen.conditions, given)
    for name in _SALT_DEFAULTS if "ions" in given else ():
        _check_one_of(("ions", name), given)
    if calculation == "electrode":
        check_shape(given.get("shape", "plane"), given.get("radius"))
    defaults = {"functional": chosen.functional, "temperature": DEFAULT_TEMPERATURE, **chosen.defaults}
    arguments = defaults | ({} if "ions" in given else _SALT_DEFAULTS) | given
    return {name: arguments[name] for name in names if name in arguments}


def _check_one_of(names: tuple[str, ...], given: Collection[str]) -> None:
    found = [name for name in names if name in given]
    if len(found) != 1:
        problem = f"{' and '.join(found)} exclude each other" if found else "a value is missing"
        raise ParameterError(f"{problem}: give exactly one of {', '.join(names)}")


def electrolyte_of(arguments: Keywords) -> Electrolyte:
    given = {name: arguments[name] for name in ELECTROLYTE if name in arguments}
    return Electrolyte(**given) if "ions" in given else Electrolyte.salt(**given)


def solve(calculation: str, arguments: Keywords) -> Any:
    chosen = CALCULATIONS[calculation]
    keywords = {name: arguments[name] for name in chosen.keywords if name in arguments}
    return chosen.solver(electrolyte_of(arguments), arguments["functional"], **keywords)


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
            return check_switch(name, value)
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
