"""The calculations by name, each taking one flat set of arguments: the electrolyte's, then the solver's."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..functionals import DEFAULT_FUNCTIONAL
from ..model import DEFAULT_TEMPERATURE, Electrolyte, ParameterError, check_shape, main_species
from ..named_states import Preset
from ..observe.bulk.decay import decay_modes
from ..observe.bulk.pairs import solve_pair_correlations
from ..observe.bulk.thermodynamics import bulk_properties
from ..observe.walls.capacitor import solve_capacitor
from ..observe.walls.electrode import solve_electrode

ELECTROLYTE = ("concentration", "diameters", "valencies", "ions", "bjerrum_length", "permittivity", "temperature")
SHAPE = ("shape", "radius")
BULK_FUNCTIONAL = "lmsa"  # its coefficients obey the Debye–Hückel law, and the Gibbs–Duhem equation for any ions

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
    solver: Callable[..., Any]  # the public function's name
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
