"""The commands and their flags, which are the API's arguments with hyphens, and their words as the API's values."""

import argparse
import re
from collections.abc import Iterable, Sequence
from typing import Any, NoReturn

import numpy as np

from ..faults import TRACEBACK_FLAG
from ..functionals import DEFAULT_FUNCTIONAL, FUNCTIONALS
from ..model import SHAPES, Electrolyte, Ion, ParameterError, expanded, quoted
from ..named_states import presets
from ..sweeps import calculations
from ..sweeps.calculations import AT_WALLS, BULK_FUNCTIONAL, CALCULATIONS, MAX_STATES, PAIRS, WORDS, checked
from ..tables import KINDS
from ..version import PROGRAM

_COMMANDS = {
    "capacitor": "the fluid between two plates",
    "electrode": "the fluid at one wall, and its capacitance",
    "pairs": "pair correlations of the bulk, by the test-particle route",
    "decay": "decay lengths and wavelengths of the bulk",
    "bulk": "the pressure, and the osmotic and activity coefficients of the bulk",
}
_FLAGS = {
    "functional": (
        "NAME",
        f"{', '.join(FUNCTIONALS)} (default: {DEFAULT_FUNCTIONAL}; for bulk, {BULK_FUNCTIONAL}; for compare, all)",
    ),
    "preset": ("NAME", "a state that `pmdft presets` lists; the other flags override its values"),
    "electrolyte": ("FILE.json", "in place of the flags of the fluid, as a summary's `electrolyte` gives it"),
    "concentration": ("MOL/L", "of a binary salt, in formula units"),
    "diameters": ("NM", "of its cation and anion, or one for both (default: 0.3 0.3)"),
    "valencies": ("Z", "of its cation and anion (default: 1 -1)"),
    "ions": ("Z:NM:MOL/L", "a mixture in place of the salt: valency:diameter:concentration of each species"),
    "bjerrum_length": ("NM", "0.715 for water at 298.15 K"),
    "permittivity": ("EPSILON", "relative; in place of the Bjerrum length"),
    "temperature": ("K", "(default: 293.41)"),
    "voltage": ("V", "between the plates, which sit at plus and minus half of it from the reservoir"),
    "surface_charge": ("C/M2", "on the wall or the left plate; a pair LEFT,RIGHT sets both plates"),
    "plate_potentials": ("V", "of the left and the right plate"),
    "potential": ("V", "of a single electrode"),
    "gap": ("NM", "between the plates (default: 12)"),
    "stern_capacitance": ("F/M2", "of a layer in series at each wall; 0.2 is 20 uF/cm2 (default: none)"),
    "shape": ("NAME", f"of a single electrode: {', '.join(SHAPES)} (default: plane)"),
    "radius": ("NM", "of its curved surface"),
}
_UNITS = {axis: dict.fromkeys(unit for kind in KINDS.values() for unit in getattr(kind, axis).units) for axis in "xy"}
# The flags of `compare` that take one value: its placeholder, its type, and the help.
_READING: dict[str, tuple[str, type, str]] = {
    "x_unit": ("UNIT", str, f"{', '.join(_UNITS['x'])} or the like (default: as the file says)"),
    "y_unit": ("UNIT", str, f"{', '.join(_UNITS['y'])} or the like (default: as the file says)"),
    "shift": ("NM_OR_V", float, "added to x, for data with another origin"),
    "offset": ("V", float, "added to a potential profile with another zero"),
    "area": ("CM2", float, "of the electrode, for its whole capacitance or charge"),
    "probe_radius": ("UM", float, "of the sphere, for its whole force"),
    "set": ("SET", str, "of several in the file, by number or label (default: by --concentration)"),
    "point_of_zero_charge": ("V", float, "on the file's scale, for a fit to hold; or give --shift"),
}
_SWEEP_HELP = (
    "A flag takes several values: 0.1 0.5 1, or FIRST:LAST:COUNT, or FIRST:LAST:COUNT:log. "
    "Several pairs are written 1,-1 2,-1. Run the same command again to resume."
)
# argparse takes -1e-3 and -1:0.3:2 for flags, but not a word that starts with a space.
_NEGATIVE = re.compile(r"-(\.?\d|inf|nan)", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"-?\d+,\d+")


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(allow_abbrev=False, argument_default=argparse.SUPPRESS, **settings)
        self.add_argument(TRACEBACK_FLAG, action="store_true", help="if the program itself fails, show where")

    def error(self, message: str) -> NoReturn:
        raise ParameterError(f"{message} (see {self.prog} --help)")


def parse(arguments: Sequence[str]) -> dict[str, Any]:
    """Return the command's name under "command", and the flags that were given, as the API's values."""
    options = vars(_parser().parse_args([f" {word}" if _NEGATIVE.match(word) else word for word in arguments]))
    options.pop("traceback", None)  # `main` looks for it by itself, since parsing may be what fails
    for name in [name for name in options if name in _FLAGS]:
        words = options[name] if isinstance(options[name], list) else [options[name]]
        if not all(word.strip(", ") for word in words):
            raise ParameterError(f"{name} is empty: give a value after {as_flag(name)}")
        if options["command"] == "sweep" or (options["command"], name) == ("compare", "functional"):
            may_be_pair = name in PAIRS or (name, options.get("calculation")) == ("surface_charge", "capacitor")
            options[name] = several_values(name, words, may_be_pair)
        else:
            options[name] = one_value(name, words)
    return options


def as_flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _parser() -> Parser:
    parser = Parser(
        prog="pmdft",
        description="Electric double layers from classical density functional theory.",
        epilog="pmdft-app serves the page, and pmdft-save writes it to a file that needs no server.",
    )
    parser.add_argument("--version", action="version", version=PROGRAM)
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, purpose in _COMMANDS.items():
        single = commands.add_parser(name, help=purpose, description=f"Solve for {purpose}; print a JSON summary.")
        _add_state(single, CALCULATIONS[name].keywords, several=())
        single.add_argument("--output", metavar="FILE.csv", type=str.lstrip, help="write the result's table there")
    _add_sweep(commands.add_parser("sweep", help="a grid of states, to a table", description=_SWEEP_HELP))
    _add_compare(commands.add_parser("compare", help="how far your own data lie from each functional"))
    commands.add_parser("presets", help="list the keys and labels that --preset takes")
    return parser


def _add_state(parser: argparse.ArgumentParser, keywords: Sequence[str], several: Iterable[str]) -> None:
    for name in dict.fromkeys(("functional", "preset", "electrolyte", *calculations.ELECTROLYTE, *keywords)):
        if name == "floating":
            parser.add_argument("--floating", action="store_true", help="a real cell: equal and opposite charges")
            continue
        many: dict[str, Any] = {"nargs": "+", "action": "extend"}
        is_many = name in (*several, *PAIRS, "ions") or (name == "surface_charge" and "voltage" in keywords)
        metavar, purpose = _FLAGS[name]
        parser.add_argument(as_flag(name), metavar=metavar, help=purpose, type=str.strip, **(many if is_many else {}))


def _add_sweep(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "calculation", nargs="?", default="capacitor", choices=list(CALCULATIONS), help="(default: capacitor)"
    )
    _add_state(parser, AT_WALLS, several=_FLAGS)
    parser.add_argument("--output", metavar="FILE.csv", type=str.lstrip, required=True, help="the table")
    parser.add_argument("--workers", type=int, metavar="N", help="local processes (default: one per core)")
    parser.add_argument("--scheduler", dest="executor", metavar="ADDRESS", help="of a Dask cluster to run on")
    parser.add_argument("--no-progress", dest="progress", action="store_false", help="show no progress bar")


def _add_compare(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=str.lstrip, help="a text table, an .xlsx or the page's export")
    parser.add_argument("--kind", choices=list(KINDS), help="what it holds (default: as the file says)")
    parser.add_argument(
        "--columns",
        nargs="+",
        metavar="COLUMN",
        help="by number (from 1) or by name: x, then cations and anions, or ++, +- and --, or the one quantity; "
        "0 leaves one out (default: as the headings say)",
    )
    for name, (metavar, kind, purpose) in _READING.items():
        parser.add_argument(as_flag(name), metavar=metavar, type=kind, help=purpose)
    parser.add_argument("--from-centre", action="store_true", help="a profile runs from a curved shape's centre")
    parser.add_argument(
        "--fit",
        nargs="?",
        const="stern",
        choices=["stern", "grahame"],
        help="stern (default) fits the Stern capacitance and the point of zero charge, and holds any that you give; "
        "grahame takes the inner layer from one set and predicts the file's others",
    )
    _add_state(parser, AT_WALLS, several=["functional"])


def one_value(name: str, words: list[str]) -> Any:
    if name == "ions":
        return [_ion(word) for word in _split(words)]
    if name == "electrolyte":
        return _electrolyte(words[0])
    if name in (*WORDS, "preset"):
        return checked(name, words[0])
    if name in (*PAIRS, "surface_charge") and (len(words) > 1 or "," in words[0] or name in PAIRS):
        return _pair(name, _split(words))
    return _number(name, words[0])


def several_values(name: str, words: list[str], may_be_pair: bool) -> list[Any]:
    """Return an axis of a sweep. Commas bind a pair where there can be one, and else separate values as spaces do."""
    if name == "electrolyte":
        return [_electrolyte(word) for word in words]
    if name == "preset":  # a label has spaces and commas of its own
        return [presets[each] for word in words for each in ([word] if " " in word else _split([word]))]
    if name in WORDS:
        return [checked(name, word) for word in _split(words)]
    is_one_pair = name in PAIRS and not any(mark in word for word in words for mark in ",:")
    if name == "ions" or (is_one_pair and (name != "diameters" or len(words) <= 2)):
        return [one_value(name, words)]
    if not may_be_pair and (word := next(filter(_DECIMAL_COMMA.fullmatch, words), "")):
        raise ParameterError(f"{name} = {quoted(word)} is ambiguous: write decimals with a point and lists with spaces")
    values: list[Any] = []
    for word in words if may_be_pair else _split(words):
        if ":" not in word:
            values.append(one_value(name, [word]))
        elif name == "diameters":
            values += [(diameter, diameter) for diameter in _range(name, word)]
        elif name in PAIRS:
            raise ParameterError(f"{name} = {quoted(word)} is not a pair: write pairs as 1,-1 2,-1")
        else:
            values += _range(name, word)
    return values


def _split(words: list[str]) -> list[str]:
    return " ".join(words).replace(",", " ").split()


def _electrolyte(path: str) -> Electrolyte:
    try:
        return Electrolyte.from_json(expanded(path).read_bytes())
    except ParameterError as refusal:
        raise ParameterError(f"{path}: {refusal}") from None


def _number(name: str, word: str) -> float:
    try:
        return float(word.replace("−", "-"))
    except ValueError:
        hint = " (the decimal mark is a point)" if "," in word else ""
        raise ParameterError(f"{name} = {quoted(word)} is not a number{hint}") from None


def _pair(name: str, words: list[str]) -> tuple[float, ...]:
    if name == "diameters" and len(words) == 1:
        words = words * 2
    if len(words) != 2:
        raise ParameterError(f"{name} = {quoted(' '.join(words))} must be a pair of numbers, written A B or A,B")
    return tuple(_number(name, word) for word in words)


def _ion(word: str) -> Ion:
    parts = word.split(":")
    if len(parts) != 3:
        raise ParameterError(f"ions = {quoted(word)} must be valency:diameter:concentration, as in -1:0.3:0.5")
    numbers: list[Any] = [_number("ions", part) for part in parts]
    return Ion(*numbers)


def _range(name: str, word: str) -> list[float]:
    geometric = word.endswith(":log")
    parts = [_number(name, part) for part in word.removesuffix(":log").split(":")]
    if len(parts) != 3 or not (parts[2].is_integer() and 2 <= parts[2] <= MAX_STATES):
        raise ParameterError(
            f"{name} = {quoted(word)} must be FIRST:LAST:COUNT or FIRST:LAST:COUNT:log, "
            f"with a count from 2 to {MAX_STATES:,}"
        )
    first, last, count = parts
    if not all(abs(end) < 1e100 and (end > 0 or not geometric) for end in (first, last)):
        raise ParameterError(f"{name} = {quoted(word)} needs finite ends, and above 0 for :log")
    values = (np.geomspace if geometric else np.linspace)(first, last, int(count))
    # Rounded, so that 0.3 is 0.3 and a finer grid finds the states of a coarser one.
    noise = 0 if geometric else 1e-13 * max(abs(first), abs(last))
    return [float(f"{value:.12g}") if abs(value) > noise else 0.0 for value in values]
