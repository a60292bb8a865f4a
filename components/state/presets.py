"""States worth a name: the paper's tables and figures, and real electrolytes."""

from dataclasses import dataclass, replace

from .parameters import State, named


@dataclass(frozen=True)
class Preset:
    group: str
    label: str
    state: State
    note: str = ""

    def applied(self, current: State) -> State:
        """How the page looks, and what is pinned, stay as the visitor has set them."""
        kept = {name: getattr(current, name) for name in ("theme", "presentation", "layout", "pinned")}
        return replace(self.state, **kept)

    def matches(self, state: State) -> bool:
        """Also when the visitor looks at it through other functionals."""
        return all(getattr(state, name) == getattr(self.state, name) for name in named("system"))


def _state(**values: object) -> State:
    state, notices = State.from_values(values)
    if notices:
        raise ValueError(notices[0])
    return state


_OUR_CHOICE = "The paper's text does not give these parameters; they are chosen to show the figure's point."
_WALLS = {
    "a": (0.1, 0.726, 0.1),
    "b": (0.1, 0.726, 0.5),
    "c": (0.1, 4.25, 0.1),
    "d": (0.1, 4.25, 0.5),
    "e": (2, 4.25, 0.1),
    "f": (2, 4.25, 0.5),
    "g": (5, 4.25, 0.1),
    "h": (5, 4.25, 0.5),
    "i": (5, 0.726, 0.1),
    "j": (5, 0.726, 0.5),
}
_BULKS = {"a": (0.1, 3), "b": (3, 3), "c": (10, 3), "d": (10, 0.3)}
_FOUR_FUNCTIONALS = {"d_plus": 0.5, "d_minus": 0.5, "bjerrum_length": 0.73, "functionals": "mf,delta,msac,msau"}


def _tables() -> list[Preset]:
    walls, unequal, bulks = "Table I and Figure 5: at a plate", "Table I: unequal ions", "Table II and Figure 8: bulk"
    return [
        *(
            Preset(
                walls,
                f"Table I ({row}): {c} M, {length} nm, {voltage} V",
                _state(
                    concentration=c,
                    bjerrum_length=length,
                    voltage=voltage,
                    gap=20 if row == "d" else 12,
                    compare="charge",
                ),
            )
            for row, (c, length, voltage) in _WALLS.items()
        ),
        *(
            Preset(
                unequal, f"Table I, unequal ions: {voltage} V", _state(concentration=5, d_plus=0.25, voltage=voltage)
            )
            for voltage in (0, 0.1, 0.5)
        ),
        *(
            Preset(
                bulks,
                f"Table II ({row}): {c} M, {length} nm",
                _state(concentration=c, bjerrum_length=length, tab="bulk"),
            )
            for row, (c, length) in _BULKS.items()
        ),
    ]


def _figures() -> list[Preset]:
    figures = (
        (
            "3: θ layers too strongly",
            _state(concentration=3, bjerrum_length=1.5, voltage=0.2, functionals="mf,delta,theta", compare="charge"),
            _OUR_CHOICE,
        ),
        ("6: charge inversion", _state(compare="charge", plot="potential"), ""),
        (
            "7 (a, b): dilute, nearly neutral",
            _state(**_FOUR_FUNCTIONALS, concentration=0.1, voltage=0.001, gap=30),
            _OUR_CHOICE,
        ),
        ("7 (c, d): near the crossover", _state(**_FOUR_FUNCTIONALS, concentration=1, voltage=0.1), _OUR_CHOICE),
        ("7 (e, f): concentrated", _state(**_FOUR_FUNCTIONALS, concentration=5, voltage=0.1, gap=30), _OUR_CHOICE),
        ("9 (a, b): tails at 3 mol/L", _state(concentration=3, bjerrum_length=3), ""),
        ("9 (c, d): tails at 10 mol/L", _state(concentration=10, bjerrum_length=3), ""),
        (
            "10 (a, b): c(r) at 3 mol/L",
            _state(concentration=3, bjerrum_length=3, plot="direct_correlation"),
            _OUR_CHOICE,
        ),
        (
            "10 (c, d): c(r) at 10 mol/L",
            _state(concentration=10, bjerrum_length=3, plot="direct_correlation"),
            _OUR_CHOICE,
        ),
    )
    return [Preset("The paper's other figures", f"Figure {label}", state, note) for label, state, note in figures]


def _electrolytes() -> list[Preset]:
    fitted, illustrative = "The diameter is a rough fit to osmotic coefficients.", "The diameters are illustrative."
    electrolytes = (
        ("NaCl in water", 0.1, 0.715, 0.33, 0.33, 1, fitted),
        ("Seawater (as NaCl)", 0.54, 0.715, 0.33, 0.33, 1, fitted),
        ("KCl in water", 1, 0.715, 0.29, 0.29, 1, fitted),
        ("CaCl₂ in water", 0.1, 0.715, 0.44, 0.44, 2, fitted),
        ("TEABF₄ in acetonitrile", 1, 1.57, 0.68, 0.46, 1, illustrative),
        ("TEABF₄ in propylene carbonate", 1, 0.863, 0.68, 0.46, 1, illustrative),
        ("A model ionic liquid", 3.9, 4.67, 0.5, 0.5, 1, "All values are illustrative."),
    )
    return [
        Preset(
            "Electrolytes at 25 °C",
            label,
            _state(
                concentration=c,
                bjerrum_length=length,
                d_plus=d_plus,
                d_minus=d_minus,
                z_plus=z_plus,
                temperature=298.15,
            ),
            note,
        )
        for label, c, length, d_plus, d_minus, z_plus, note in electrolytes
    ]


_OPENING = Preset("The opening view", "Table I (f) at the same ΔΦ", State())
PRESETS = {preset.label: preset for preset in (_OPENING, *_tables(), *_figures(), *_electrolytes())}


def matching_preset(state: State, chosen: str = "") -> Preset | None:
    """Of those that share these parameters, the one last chosen, or else the one most like the view."""

    def likeness(preset: Preset) -> tuple[bool, ...]:
        same_view = (getattr(preset.state, name) == getattr(state, name) for name in ("compare", "tab", "plot"))
        return preset.label == chosen, *same_view

    return max((preset for preset in PRESETS.values() if preset.matches(state)), key=likeness, default=None)
