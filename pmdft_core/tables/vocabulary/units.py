"""Units as people write them: mol m⁻³, µF/cm², kT/e, 10⁻³ M.

Pint is not used, because it knows this field's symbols as other things: A as an ampere, d as a day, kT as a kilotesla.
Here a symbol that is not in the table makes the unit unknown, and the file is refused.
"""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from ...model import BOLTZMANN, ELEMENTARY_CHARGE, MOLAR, Electrolyte, Ion

_BASES = ("m", "C", "V", "s", "kg", "kT", "d", "bulk")  # the last three are numbers that depend on the electrolyte
_LONGEST = 40


@dataclass(frozen=True)
class Unit:
    factor: float
    powers: tuple[int, ...] = (0,) * len(_BASES)

    def __mul__(self, other: "Unit") -> "Unit":
        return Unit(self.factor * other.factor, tuple(a + b for a, b in zip(self.powers, other.powers, strict=True)))

    def __pow__(self, power: int) -> "Unit":
        return Unit(self.factor**power, tuple(power * each for each in self.powers))

    @property
    def dimension(self) -> tuple[int, ...]:
        return self.powers[:5]

    def equals(self, other: "Unit") -> bool:
        return self.powers == other.powers and math.isclose(self.factor, other.factor)

    def in_terms_of(self, other: "Unit", electrolyte: Electrolyte, ion: Ion) -> float:
        """Return how many of `other` make this unit. The units “d” and “bulk” refer to `ion`."""
        ratio = self * other**-1
        sizes = BOLTZMANN * electrolyte.temperature, 1e-9 * ion.diameter, 1e27 * MOLAR * ion.concentration
        factor = float(f"{ratio.factor:.14g}")  # so that a unit is exactly 1 of itself
        return factor * math.prod(size**power for size, power in zip(sizes, ratio.powers[5:], strict=True))


def _unit(factor: float = 1.0, **powers: int) -> Unit:
    return Unit(factor, tuple(powers.get(base, 0) for base in _BASES))


_PREFIXES = {"": 1, "n": 1e-9, "u": 1e-6, "m": 1e-3, "p": 1e-12, "c": 1e-2, "d": 0.1, "k": 1e3, "M": 1e6, "G": 1e9}
_SPELT_OUT = {"": "", "n": "nano", "u": "micro", "m": "milli", "p": "pico", "c": "centi", "d": "deci", "k": "kilo"}
_AVOGADRO = 1e24 * MOLAR
# Each symbol with the prefixes that it takes, and its names.
_WITH_PREFIXES = {
    "M": (_unit(1e3 * _AVOGADRO, m=-3), "mu", "molar"),
    "m": (_unit(m=1), "numpcd", "meter metre"),
    "mol": (_unit(_AVOGADRO), "mnuk", "mole"),
    "L": (_unit(1e-3, m=3), "m", "liter litre"),
    "V": (_unit(V=1), "mu", "volt"),
    "F": (_unit(C=1, V=-1), "nump", "farad"),
    "C": (_unit(C=1), "num", "coulomb"),
    "N": (_unit(C=1, V=1, m=-1), "ump", "newton"),
    "J": (_unit(C=1, V=1), "umk", "joule"),
    "Pa": (_unit(C=1, V=1, m=-3), "kMG", "pascal"),
    "s": (_unit(s=1), "mp", "second"),
    "Hz": (_unit(s=-1), "km", "hertz"),
    "g": (_unit(1e-3, kg=1), "km", "gram"),
    "ohm": (_unit(V=1, s=1, C=-1), "kM", ""),
}
_OTHERS = {
    "Å A AA Ang Angs angstrom angstroms Angstroem ångström": _unit(1e-10, m=1),
    "bohr": _unit(5.29177210903e-11, m=1),
    "micron microns": _unit(1e-6, m=1),
    "d σ sigma diameter diameters": _unit(m=1, d=1),
    "bulk": _unit(m=-3, bulk=1),
    "kT kBT": _unit(C=1, V=1, kT=1),
    "e": _unit(ELEMENTARY_CHARGE, C=1),
    "eV": _unit(ELEMENTARY_CHARGE, C=1, V=1),
    "nN": _unit(1e-9, C=1, V=1, m=-1),
    "dyn": _unit(1e-5, C=1, V=1, m=-1),
    "bar": _unit(1e5, C=1, V=1, m=-3),
    "atm": _unit(101_325, C=1, V=1, m=-3),
    "amu": _unit(1e-3 / _AVOGADRO, kg=1),
    "Ω ohms": _unit(V=1, s=1, C=-1),
    "ampere": _unit(C=1, s=-1),
    "mA": _unit(1e-3, C=1, s=-1),
    "uA": _unit(1e-6, C=1, s=-1),
    "# particles molecules atoms ions": _unit(),
}
_SYMBOLS = {name: unit for names, unit in _OTHERS.items() for name in names.split()} | {
    spelling: Unit(_PREFIXES[prefix]) * unit
    for symbol, (unit, prefixes, names) in _WITH_PREFIXES.items()
    for prefix in ("", *prefixes)
    for spelling in (
        prefix + symbol,
        *(f"{_SPELT_OUT.get(prefix)}{name}{s}" for name in names.split() for s in ("", "s")),
    )
}
# For headings all in one case. Most short symbols then mean something else, as MC and MF do.
_SHORT = ("L", "V", "Å", "nm", "um", "cm", "dm", "mM", "mV", "uF", "uC", "mN", "kT")
_ANY_CASE = {name.lower(): unit for name, unit in _SYMBOLS.items() if len(name) > 2 or name in _SHORT}

_MARKUP = {
    r"\\S(-?\d)\\N|\\\+\((-?\d)\)": r"^\1\2",  # of Grace and of Origin
    r"\\xm\\f\{\}|\\g\(m\)|\\mu\s*": "μ",
    r"\\xr\\f\{\}|\\g\(r\)": "ρ",
    r"\\[sN](?![a-z]{3})|\\-": " ",
    r"\\(mathrm|text|rm|mathit|cdot)|\\[,;! ]|[$~{}\\]": "",
    "[−–]": "-",
    r"(?<=[a-z]) ?\(II\)": "2+",
    r"(?<=[a-z]) ?\(III\)": "3+",
    r"(?<=[A-Z][a-z])\(([A-Z]\w+)\)\d": r"\1",  # Mg(NO3)2 as one word
}
_FACTOR = re.compile(r"(?:10(?:\^|\*\*|(?=-))|1e)([+-]?\d\d?)\s*[*·]?", re.IGNORECASE)
_TERM = re.compile(r"[\s*·.]*(?:(1?\s*/)|([^\W\d]+|#)(?:\s*(?:\^|\*\*|(?=-))\s*(-?\d)|(\d))?)")
_GROUP = re.compile(r"(?:^|(?<=[/^*])) ?\(([^()]*)\)(?=$|[ /])")  # not after a name, nor under a power
_LOOKS_LIKE_ONE = re.compile(r"/|\^|\w-[123]$|mol|%|unit|^(.?m|.?[MVNΩ]|a\.?\s?u\.?|a_?0|arb.*|lj|reduced|[^ -~])$")


def without_markup(text: str) -> str:
    """Return superscripts, TeX and the escapes of plotting programs as plain text."""
    text = unicodedata.normalize("NFKC", re.sub("(?<=10)(?=[⁰¹²³⁴-⁹⁻])", "^", text))
    for markup, plain in _MARKUP.items():
        text = re.sub(markup, plain, text)
    return " ".join(text.split())


def looks_like_unit(text: str) -> bool:
    return bool(parsed(text) or _LOOKS_LIKE_ONE.search(text))


@lru_cache(maxsize=1024)
def parsed(text: str) -> Unit | None:
    """Return the unit, or None unless all of the text is understood. A slash divides by all that follows it."""
    text = without_markup(text).replace("RT/F", "kT/e").replace("μ", "u").replace("_", " ")
    text = _GROUP.sub(r"\1", re.sub(r"\bper\b", "/", re.sub(r"k[Bb ]{1,3}T", "kT", text)))
    if not 0 < len(text) <= _LONGEST or text.endswith("/"):
        return None
    factor = _FACTOR.match(text)
    place, unit, sign = factor.end() if factor else 0, Unit(10.0 ** int(factor[1]) if factor else 1.0), 1
    while place < len(text):
        term = _TERM.match(text, place)
        part = term and (Unit(1.0) if term[1] else _raised(term[2], int(term[3] or term[4] or 1)))
        if not term or not part or not 1e-100 < unit.factor * part.factor**sign < 1e100:
            return None
        place, unit, sign = term.end(), unit * part**sign, -1 if term[1] else sign
    return unit


def known(text: str) -> Unit:
    """Return a unit that this program wrote itself, and so must understand."""
    unit = parsed(text)
    assert unit, text
    return unit


def _raised(symbol: str, power: int) -> Unit | None:
    if abs(power) > 3:
        return None
    if symbol == "M" and abs(power) > 1:  # in a heading of capitals
        symbol = "m"
    if symbol in _SYMBOLS:
        return _SYMBOLS[symbol] ** power
    for cut in range(1, len(symbol)) if power < 0 else ():  # as in Fm-2
        if symbol[:cut] in _SYMBOLS and symbol[cut:] in ("m", "cm", "dm", "nm", "L"):
            return _SYMBOLS[symbol[:cut]] * _SYMBOLS[symbol[cut:]] ** power
    return _ANY_CASE[symbol.lower()] ** power if symbol.lower() in _ANY_CASE else None
