"""The legend's entries, and which curves each of them hides."""

from collections.abc import Iterable

from pmdft_core.functionals import FUNCTIONALS

from ..plots.curves import UNEQUILIBRATED
from ..plots.description import Curve, Key
from ..plots.style import FAINT, FUNCTIONAL_LINES, INK, PIN_COLORS, STATE_MARKER
from ..state import State
from ..state.differences import pin_labels

THIS_STATE = Key("state", "this state", INK, marker=STATE_MARKER, series=("this state",))


def pin_keys(state: State) -> list[Key]:
    return [
        Key(key, label, color, width=3.5, opacity=FAINT, pin=pin.query())
        for (key, color), label, pin in zip(PIN_COLORS.items(), pin_labels(state), state.pinned, strict=False)
    ]


def legend(state: State, own: list[Key], curves: list[Curve]) -> tuple[Key, ...]:
    """`curves` include the hidden ones, whose entries must stay."""
    drawn = {*state.functionals, *(name for pin in state.pinned for name in pin.functionals)}
    keys = [
        Key(name, f"{theory.label} ({theory.nickname})" if theory.nickname else theory.label, *FUNCTIONAL_LINES[name])
        for name, theory in FUNCTIONALS.items()
        if name in drawn
    ]
    data: dict[str, Key] = {}
    for curve in curves:
        # One circle cannot have two keys, so the warning stands.
        if not curve.functional and (curve.key not in data or curve.source == UNEQUILIBRATED):
            color = INK if curve.marker else curve.color  # points take theirs from what they measure
            data[curve.key] = Key(curve.key, curve.source, color, curve.dash, curve.width, curve.marker)
    return (*keys, *own, *data.values(), *pin_keys(state))


def shown(curves: Iterable[Curve], hide: tuple[str, ...], own: list[Key]) -> tuple[Curve, ...]:
    series = {name for key in own if key.id in hide for name in key.series}
    return tuple(each for each in curves if not (each.functional in hide or each.key in hide or each.series in series))
