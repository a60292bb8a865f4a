"""States worth a name: the paper's tables and figures, and real electrolytes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from pmdft_core.simulation.states import BULKS, WALLS

from .parameters import PARAMETERS, State, named

FLUID = ("concentration", "bjerrum_length", "d_plus", "d_minus", "temperature", "z_plus", "z_minus", "species")
_ELECTROLYTE = (*FLUID, "compare")
_TABLE_ROW = (*named("system"), "compare", "tab", "plot", "extent", "lock")
_FIGURE = (*_TABLE_ROW, "functionals", "scale", "hide")

OPENING = State(concentration=5.0, compare="charge")
"""Where the bare address opens: Table I (h), where the simulation plainly bears δ out against MF."""


@dataclass(frozen=True)
class Preset:
    group: str
    label: str
    state: State
    sets: tuple[str, ...]  # all else stays as the visitor has it
    note: str = ""

    def applied(self, current: State) -> State:
        values = {name: getattr(self.state, name) for name in (*self.sets, "linked")}
        return replace(current, **values, play="")

    def matches(self, state: State) -> bool:
        """Also when the visitor looks at it through other functionals."""
        compared = (name for name in state.in_use if name in self.sets and PARAMETERS[name].role == "system")
        return all(getattr(state, name) == getattr(self.state, name) for name in compared)


def _state(**values: object) -> State:
    state, notices = State.from_values(values)
    if notices:
        raise ValueError(notices[0])
    return state


_OUR_CHOICE = "The paper's text does not give these parameters; they are chosen to show the figure's point."
_FIGURE_7: dict[str, Any] = {"d_plus": 0.5, "d_minus": 0.5, "bjerrum_length": 0.73, "functionals": "mf,delta,msac,msau"}


def _tables() -> Iterator[Preset]:
    for row in WALLS:
        salt = {"concentration": row.concentration, "bjerrum_length": row.bjerrum_length}
        label = f"Table I ({row.label[-1]}): {row.concentration} M, {row.bjerrum_length} nm, {row.voltage} V"
        state = _state(**salt, voltage=row.voltage, gap=row.gap, compare="charge")
        yield Preset("Table I and Figure 5: at a plate", label, state, _TABLE_ROW)
    for voltage in (0, 0.1, 0.5):
        state = _state(concentration=5, d_plus=0.25, voltage=voltage)
        yield Preset("Table I: unequal ions", f"Table I, unequal ions: {voltage} V", state, _TABLE_ROW)
    for row in BULKS:
        label = f"Table II ({row.label[-1]}): {row.concentration} M, {row.bjerrum_length} nm"
        state = _state(concentration=row.concentration, bjerrum_length=row.bjerrum_length, tab="bulk")
        yield Preset("Table II and Figure 8: bulk", label, state, _TABLE_ROW)


def _figures() -> Iterator[Preset]:
    def figure(label: str, note: str = _OUR_CHOICE, **values: object) -> Preset:
        return Preset("The paper's other figures", f"Figure {label}", _state(**values), _FIGURE, note)

    theta = {"functionals": "mf,delta,theta", "compare": "charge"}
    yield figure("3: θ layers too strongly", concentration=3, bjerrum_length=1.5, voltage=0.2, **theta)
    yield figure("6: charge inversion", "", compare="charge", plot="potential")
    yield figure("7 (a, b): dilute, nearly neutral", **_FIGURE_7, concentration=0.1, voltage=0.001, gap=30)
    yield figure("7 (c, d): near the crossover", **_FIGURE_7, concentration=1, voltage=0.1)
    yield figure("7 (e, f): concentrated", **_FIGURE_7, concentration=5, voltage=0.1, gap=30)
    for panels, c in ("a, b", 3), ("c, d", 10):
        yield figure(f"9 ({panels}): tails at {c} mol/L", "", concentration=c, bjerrum_length=3)
    for panels, c in ("a, b", 3), ("c, d", 10):
        yield figure(f"10 ({panels}): c(r) at {c} mol/L", concentration=c, bjerrum_length=3, plot="direct_correlation")


def _electrolytes() -> Iterator[Preset]:
    fitted, illustrative = "The diameter is a rough fit to osmotic coefficients.", "The diameters are illustrative."
    for label, c, length, d_plus, d_minus, z_plus, note in (
        ("NaCl in water", 0.1, 0.715, 0.33, 0.33, 1, fitted),
        ("Seawater (as NaCl)", 0.54, 0.715, 0.33, 0.33, 1, fitted),
        ("KCl in water", 1, 0.715, 0.29, 0.29, 1, fitted),
        ("CaCl₂ in water", 0.1, 0.715, 0.44, 0.44, 2, fitted),
        ("TEABF₄ in acetonitrile", 1, 1.57, 0.68, 0.46, 1, illustrative),
        ("TEABF₄ in propylene carbonate", 1, 0.863, 0.68, 0.46, 1, illustrative),
        ("A model ionic liquid", 3.9, 4.67, 0.5, 0.5, 1, "All values are illustrative."),
    ):
        ions = {"d_plus": d_plus, "d_minus": d_minus, "z_plus": z_plus}
        state = _state(concentration=c, bjerrum_length=length, temperature=298.15, **ions)
        yield Preset("Electrolytes at 25 °C", label, state, _ELECTROLYTE, note)


def _fitted_salts() -> Iterator[Preset]:
    """The method is in docs/validation.md."""
    for salt, diameter, z_plus, z_minus, worst in (
        ("HCl", 0.416, 1, -1, 0.5),
        ("LiCl", 0.4, 1, -1, 0.3),
        ("KBr", 0.333, 1, -1, 0.6),
        ("RbCl", 0.303, 1, -1, 0.5),
        ("CsI", 0.268, 1, -1, 0.2),
        ("BaCl₂", 0.417, 2, -1, 1.3),
        ("K₂SO₄", 0.284, 1, -2, 0.7),
    ):
        ions = {"d_plus": diameter, "d_minus": diameter, "z_plus": z_plus, "z_minus": z_minus}
        state = _state(concentration=0.1, bjerrum_length=0.715, temperature=298.15, **ions)
        note = f"With this diameter, LMSA gives the measured activity within {worst} % from 0.001 to 0.5 mol/L."
        yield Preset("In water, fitted to measured activity", f"{salt} in water", state, _ELECTROLYTE, note)


PRESETS = {preset.label: preset for preset in (*_electrolytes(), *_fitted_salts(), *_tables(), *_figures())}


def matching_presets(state: State) -> list[Preset]:
    return [preset for preset in PRESETS.values() if preset.matches(state)]


def matching_preset(state: State) -> Preset | None:
    """Of those that share these parameters, the one most like the view."""

    def likeness(preset: Preset) -> tuple[bool, ...]:
        return tuple(getattr(preset.state, name) == getattr(state, name) for name in ("compare", "tab", "plot"))

    return max(matching_presets(state), key=likeness, default=None)
