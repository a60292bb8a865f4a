"""The page's parameters as text: their names, what each allows, and how each is read and written."""

import re
from collections.abc import Callable, Collection
from typing import Any

from pmdft_core import Ion, ParameterError
from pmdft_core.limits import Range

FUNCTIONAL_NAMES = {"mf": "MF", "delta": "δ", "theta": "θ", "msac": "MSAc", "msau": "MSAu", "pb": "PB"}
TAB_PLOTS = {
    "layer": ("density", "potential", "rho_z", "rho_n", "h_cc", "h_dd"),
    "bulk": ("h_test_particle", "h_oz", "direct_correlation", "structure_factor", "charge_decay", "number_decay"),
    "capacitance": ("capacitance", "surface_charge", "force_like", "force_opposite"),
}
PLOT_TABS = {plot: tab for tab, plots in TAB_PLOTS.items() for plot in plots}

RANGES = {
    "concentration": Range(0.001, 10, "mol/L"),
    "bjerrum_length": Range(0.1, 5, "nm"),
    "d_plus": Range(0.2, 0.8, "nm"),
    "d_minus": Range(0.2, 0.8, "nm"),
    "voltage": Range(-1, 1, "V"),
    "gap": Range(0.5, 120, "nm"),
    "temperature": Range(250, 400, "K"),
    "offset": Range(-0.5, 0.5, "V"),
}
SPECIES_VALENCY = Range(-3, 3)
SPECIES_CONCENTRATION = Range(0.001, 60, "mol/L")
MAX_EXTRA_SPECIES = 2

Reader = Callable[[str, str], Any]


def quoted(text: str) -> str:
    """Someone's text, short enough for a message."""
    return f"“{text if len(text) <= 60 else text[:60] + '…'}”"


def number(allowed: Range) -> Reader:
    def read(name: str, text: str) -> float:
        try:
            value = float(text.replace("−", "-").replace(",", "."))
        except ValueError:
            raise ParameterError(
                f"{name} = {quoted(text)} is not a number: "
                f"the allowed range is {allowed.low:g} to {allowed.high:g} {allowed.unit}".strip()
            ) from None
        return allowed.check(name, value)

    return read


def _whole(allowed: Range) -> Reader:
    def read(name: str, text: str) -> int:
        value = number(allowed)(name, text)
        if not value.is_integer():
            raise ParameterError(f"{name} = {value:g} must be a whole number from {allowed.low} to {allowed.high}")
        return int(value)

    return read


def _choice(options: Collection[str]) -> Reader:
    def read(name: str, text: str) -> str:
        if text not in options:
            raise ParameterError(f"{name} = {quoted(text)} is not one of {', '.join(filter(None, options))}")
        return text

    return read


def _switch(name: str, text: str) -> bool:
    return _choice(("true", "false", "1", "0"))(name, text.lower()) in ("true", "1")


def _functionals(name: str, text: str) -> tuple[str, ...]:
    if not text:
        raise ParameterError(f"{name} is empty: keep at least one of {', '.join(FUNCTIONAL_NAMES)}")
    chosen = {_choice(FUNCTIONAL_NAMES)(name, part.strip()) for part in text.split(",")}
    return tuple(functional for functional in FUNCTIONAL_NAMES if functional in chosen)


def _species(name: str, text: str) -> tuple[Ion, ...]:
    entries = [entry.split(":") for entry in text.split(",")] if text else []
    if len(entries) > MAX_EXTRA_SPECIES or any(len(entry) != 3 for entry in entries):
        raise ParameterError(
            f"{name} = {quoted(text)} must list at most {MAX_EXTRA_SPECIES} of valency:diameter:concentration"
        )
    return tuple(
        Ion(
            _whole(SPECIES_VALENCY)(f"{name} valency", valency),
            number(RANGES["d_plus"])(f"{name} diameter", diameter),
            number(SPECIES_CONCENTRATION)(f"{name} concentration", concentration),
        )
        for valency, diameter, concentration in entries
    )


def _lesson(name: str, text: str) -> str:
    if not re.fullmatch(r"[^\x00-\x1f]{0,255}", text):
        raise ParameterError(f"{name} = {quoted(text)} is not the name of a lesson")
    return text


READERS: dict[str, Reader] = {
    **{name: number(allowed) for name, allowed in RANGES.items()},
    "z_plus": _whole(Range(1, 3)),
    "z_minus": _whole(Range(-3, -1)),
    "species": _species,
    "floating": _switch,
    "functionals": _functionals,
    "compare": _choice(("voltage", "charge")),
    "linked": _switch,
    "tab": _choice(TAB_PLOTS),
    "extent": _choice(("plate", "gap")),
    "layout": _choice(("overlay", "columns")),
    "asymptotes": _switch,
    "plot": _choice(("", *PLOT_TABS)),
    "presentation": _switch,
    "theme": _choice(("auto", "light", "dark")),
    "lesson": _lesson,
    "step": _whole(Range(1, 999)),
}


def as_text(value: object) -> str:
    """The text that a parameter's reader turns back into exactly this value."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, Ion):
        return ":".join(map(as_text, (value.valency, value.diameter, value.concentration)))
    if isinstance(value, tuple):
        return ",".join(map(as_text, value))
    return str(value)
