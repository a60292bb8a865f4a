"""The presets: real electrolytes, and the states of the tables and figures of Bültmann and Härtel (2022)."""

import difflib
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from .model.electrolyte import Electrolyte
from .model.errors import ParameterError
from .simulation.states import BULKS, WALLS


@dataclass(frozen=True)
class Preset:
    """A named electrolyte. Those between two plates also have their `voltage`, in V, and their `gap`, in nm."""

    key: str
    label: str
    group: str
    electrolyte: Electrolyte
    voltage: float | None = None
    gap: float | None = None
    note: str = ""


class UnknownPresetError(ParameterError, KeyError):
    """Also a KeyError, so that `in` and `get` work as for any mapping."""

    __str__ = ParameterError.__str__  # KeyError would put the message in quotes


class Presets(Mapping[str, Preset]):
    """The presets by key. A label finds its preset too, and case does not matter."""

    def __init__(self, presets: Iterable[Preset]) -> None:
        self._by_key = {preset.key: preset for preset in presets}
        self._by_name = {_folded(name): each for each in self._by_key.values() for name in (each.key, each.label)}

    def __getitem__(self, name: str) -> Preset:
        if (wanted := _folded(name)) in self._by_name:
            return self._by_name[wanted]
        near = [each for each in self._by_name if wanted in each]
        near = near or difflib.get_close_matches(wanted, self._by_name, cutoff=0.7)
        keys = ", ".join(dict.fromkeys(self._by_name[each].key for each in near))
        hint = f"the nearest are {keys}" if near else f"the allowed names are {', '.join(self)}"
        raise UnknownPresetError(f"preset = {name!r} is unknown: {hint}")

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_key)

    def __len__(self) -> int:
        return len(self._by_key)

    def __repr__(self) -> str:
        return "\n".join(f"{key:23}{preset.label}" for key, preset in self.items())


def _folded(name: object) -> str:
    """Return the name in lower case and with plain digits, so that CaCl₂ can be typed as cacl2."""
    return unicodedata.normalize("NFKC", str(name)).casefold().strip()


def _electrolytes() -> Iterator[Preset]:
    fitted, illustrative = "The diameter is a rough fit to osmotic coefficients.", "The diameters are illustrative."
    for key, label, concentration, bjerrum_length, diameters, z_plus, note in (
        ("nacl", "NaCl in water", 0.1, 0.715, 0.33, 1, fitted),
        ("seawater", "Seawater (as NaCl)", 0.54, 0.715, 0.33, 1, fitted),
        ("kcl", "KCl in water", 1, 0.715, 0.29, 1, fitted),
        ("cacl2", "CaCl₂ in water", 0.1, 0.715, 0.44, 2, fitted),
        ("teabf4-acn", "TEABF₄ in acetonitrile", 1, 1.57, (0.68, 0.46), 1, illustrative),
        ("teabf4-pc", "TEABF₄ in propylene carbonate", 1, 0.863, (0.68, 0.46), 1, illustrative),
        ("ionic-liquid", "A model ionic liquid", 3.9, 4.67, 0.5, 1, "All values are illustrative."),
    ):
        salt = Electrolyte.salt(concentration, bjerrum_length, diameters, (z_plus, -1), 298.15)
        yield Preset(key, label, "Electrolytes at 25 °C", salt, note=note)


def _fitted_salts() -> Iterator[Preset]:
    """Yield salts whose diameter is fitted to their activity, by the method of docs/validation.md."""
    for formula, diameter, valencies, worst in (
        ("HCl", 0.416, (1, -1), 0.5),
        ("LiCl", 0.4, (1, -1), 0.3),
        ("KBr", 0.333, (1, -1), 0.6),
        ("RbCl", 0.303, (1, -1), 0.5),
        ("CsI", 0.268, (1, -1), 0.2),
        ("BaCl₂", 0.417, (2, -1), 1.3),
        ("K₂SO₄", 0.284, (1, -2), 0.7),
    ):
        salt = Electrolyte.salt(0.1, 0.715, diameter, valencies, 298.15)
        note = f"With this diameter, LMSA gives the measured activity within {worst} % from 0.001 to 0.5 mol/L."
        yield Preset(_folded(formula), f"{formula} in water", "In water, fitted to measured activity", salt, note=note)


def _tables() -> Iterator[Preset]:
    for row in WALLS:
        label = f"Table I ({row.label[-1]}): {row.concentration} M, {row.bjerrum_length} nm, {row.voltage} V"
        group = "Table I and Figure 5: at a plate"
        yield Preset(f"table-1{row.label[-1]}", label, group, row.electrolyte, row.voltage, row.gap)
    unequal = Electrolyte.salt(5, 4.25, (0.25, 0.3))
    for voltage in (0, 0.1, 0.5):
        label = f"Table I, unequal ions: {voltage} V"
        yield Preset(f"table-1-unequal-{voltage}v", label, "Table I: unequal ions", unequal, voltage, 12)
    for row in BULKS:
        label = f"Table II ({row.label[-1]}): {row.concentration} M, {row.bjerrum_length} nm"
        yield Preset(f"table-2{row.label[-1]}", label, "Table II and Figure 8: bulk", row.electrolyte)


def _figures() -> Iterator[Preset]:
    chosen = "The paper's text does not give these parameters; they are chosen to show the figure's point."
    for key, label, concentration, bjerrum_length, diameter, voltage, gap, note in (
        ("3", "3: θ layers too strongly", 3, 1.5, 0.3, 0.2, 12, chosen),
        ("6", "6: charge inversion", 2, 4.25, 0.3, 0.5, 12, ""),
        ("7ab", "7 (a, b): dilute, nearly neutral", 0.1, 0.73, 0.5, 0.001, 30, chosen),
        ("7cd", "7 (c, d): near the crossover", 1, 0.73, 0.5, 0.1, 12, chosen),
        ("7ef", "7 (e, f): concentrated", 5, 0.73, 0.5, 0.1, 30, chosen),
        ("9ab", "9 (a, b): tails at 3 mol/L", 3, 3, 0.3, 0.5, 12, ""),
        ("9cd", "9 (c, d): tails at 10 mol/L", 10, 3, 0.3, 0.5, 12, ""),
        ("10ab", "10 (a, b): c(r) at 3 mol/L", 3, 3, 0.3, None, None, chosen),
        ("10cd", "10 (c, d): c(r) at 10 mol/L", 10, 3, 0.3, None, None, chosen),
    ):
        salt = Electrolyte.salt(concentration, bjerrum_length, diameter)
        yield Preset(f"figure-{key}", f"Figure {label}", "The paper's other figures", salt, voltage, gap, note)


presets = Presets([*_electrolytes(), *_fitted_salts(), *_tables(), *_figures()])
