"""“What am I seeing?” for the double layer, in a student's words."""

from pmdft_core import Capacitor
from pmdft_core.regimes import caveats, regime

from ...wording import figure, names
from ..caveats import take_care

_REGIMES = {
    "neutral": "A {salt} solution at a neutral plate: without a charge to screen, the ions only meet a hard wall.",
    "diffuse": (
        "A {salt} solution at a {sign} plate forms a diffuse layer: a loose cloud rich in {counter} and poor in {co}, "
        "which screens the plate within a few Debye lengths ({debye} nm each)."
    ),
    "crowded": (
        "A {salt} solution at a {sign} plate forms a crowded layer: so many {counter} are drawn in that they run out "
        "of room, and their size decides how thick it is."
    ),
    "overscreened": (
        "A {salt} solution at a {sign} plate forms an overscreened layer: the first {counter} more than cancel the "
        "plate's charge, so {co} gather behind them{dissent}."
    ),
    "overlapping": (
        "A {salt} solution between two plates forms overlapping layers: the gap is too narrow for the ions to reach "
        "their bulk state in the middle, so each plate feels the other."
    ),
}


def explain_layer(capacitor: Capacitor, capacitors: dict[str, Capacitor]) -> tuple[str, str]:
    """What the one capacitor shows, and a warning about any of them or nothing."""
    electrolyte = capacitor.electrolyte
    valencies = tuple(abs(ion.valency) for ion in electrolyte.ions[:2])
    positive = capacitor.surface_charge[0] > 0
    dissenters = [functional for functional, other in capacitors.items() if not other.charge_inverted]
    dissent = f" (in theory {names([capacitor.functional])}, not in {names(dissenters)})" if dissenters else ""
    text = _REGIMES[regime(electrolyte, capacitor)].format(
        salt="salt" if valencies == (1, 1) else "{}:{} salt".format(*valencies),
        sign="positive" if positive else "negative",
        counter="anions" if positive else "cations",
        co="cations" if positive else "anions",
        debye=figure(electrolyte.debye_length, 2),
        dissent=dissent,
    )
    return text, take_care({name: caveats(electrolyte, name, other) for name, other in capacitors.items()})
