"""The calculations by name, each taking one flat set of arguments: the electrolyte's, then the solver's."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import pmdft_core

from ..functionals import DEFAULT_FUNCTIONAL
from ..model.electrolyte import DEFAULT_TEMPERATURE, Electrolyte, Ion
from ..model.errors import ParameterError
from ..model.limits import check_shape

ELECTROLYTE = ("concentration", "diameters", "valencies", "ions", "bjerrum_length", "permittivity", "temperature")
SHAPE = ("shape", "radius")
BULK_FUNCTIONAL = "lmsa"  # its coefficients obey the Debye–Hückel law, and the Gibbs–Duhem equation for any ions

_SALT_DEFAULTS = {"diameters": (0.3, 0.3), "valencies": (1, -1)}
_STERN = ("stern_capacitance",)

Arguments = dict[str, Any]  # "ions" holds (valency, diameter, concentration) triples, which may yet be out of range


@dataclass(frozen=True)
class Calculation:
    solver: str
    conditions: tuple[str, ...] = ()  # exactly one of these fixes the plates
    defaults: Mapping[str, Any] = field(default_factory=dict)
    options: tuple[str, ...] = ()  # these are no part of a state unless given, so that older sweep files still resume
    functional: str = DEFAULT_FUNCTIONAL

    @property
    def keywords(self) -> tuple[str, ...]:
        return (*self.conditions, *self.defaults, *self.options)


CALCULATIONS = {
    "capacitor": Calculation(
        "solve_capacitor", ("voltage", "surface_charge", "plate_potentials"), {"gap": 12.0, "floating": False}, _STERN
    ),
    "electrode": Calculation("solve_electrode", ("potential", "surface_charge"), options=(*_STERN, *SHAPE)),
    "pairs": Calculation("solve_pair_correlations"),
    "decay": Calculation("decay_modes"),
    "bulk": Calculation("bulk_properties", functional=BULK_FUNCTIONAL),
}


def completed(calculation: str, given: Arguments) -> Arguments:
    """With the defaults, in a fixed order. Raises ParameterError unless the names make up one state."""
    if calculation not in tuple(CALCULATIONS):
        raise ParameterError(f"calculation = {calculation!r} is not one of {', '.join(CALCULATIONS)}")
    chosen = CALCULATIONS[calculation]
    names = ("functional", *ELECTROLYTE, *chosen.keywords)
    for name in given:
        if name not in names:
            raise ParameterError(f"{name} does not apply to {calculation}, which takes {', '.join(names)}")
    for alternatives in filter(
        None, (("concentration", "ions"), ("bjerrum_length", "permittivity"), chosen.conditions)
    ):
        _check_one_of(alternatives, given)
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


def electrolyte_of(arguments: Arguments) -> Electrolyte:
    given = {name: arguments[name] for name in ELECTROLYTE if name in arguments}
    if "ions" in given:
        return Electrolyte([Ion(*ion) for ion in given.pop("ions")], **given)
    return Electrolyte.salt(**given)


def solve(calculation: str, arguments: Arguments) -> Any:
    chosen = CALCULATIONS[calculation]
    keywords = {name: arguments[name] for name in chosen.keywords if name in arguments}
    return getattr(pmdft_core, chosen.solver)(electrolyte_of(arguments), arguments["functional"], **keywords)
