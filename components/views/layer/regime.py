"""“What am I seeing?” for the double layer, in a student's words."""

from collections.abc import Mapping

from pmdft_core import Capacitor, Electrode
from pmdft_core.model import PORES, shape_in_words
from pmdft_core.observe.regimes import charges_of, regime

from ...wording import figure, names

_REGIMES = {
    "neutral": "A {salt} solution {at} a neutral {wall}: without a charge to screen, the ions only meet a hard wall.",
    "diffuse": (
        "A {salt} solution {at} a {sign} {wall} forms a diffuse layer: a loose cloud rich in {counter} and poor in "
        "{co}, which screens the {wall} within a few Debye lengths ({debye} nm each)."
    ),
    "crowded": (
        "A {salt} solution {at} a {sign} {wall} forms a crowded layer: so many {counter} are drawn in that they run "
        "out of room, and their size decides how thick it is."
    ),
    "overscreened": (
        "A {salt} solution {at} a {sign} {wall} forms an overscreened layer: the first {counter} more than cancel the "
        "{wall}'s charge, so {co} gather behind them."
    ),
    "overlapping": (
        "A {salt} solution between two plates forms overlapping layers: the gap is too narrow for the ions to reach "
        "their bulk state in the middle, so each plate feels the other."
    ),
}
_FILLED_PORE = (
    "A {salt} solution in a {sign} {wall} has no room for a whole double layer: the {counter} that balance the wall "
    "reach to the centre, so the salt is nowhere in its bulk state."
)


def explain_layer(wall: Capacitor | Electrode, walls: Mapping[str, Capacitor | Electrode]) -> str:
    """Say what kind of layer the one solution shows, and where the other functionals differ."""
    electrolyte, shape = wall.electrolyte, wall.shape if isinstance(wall, Electrode) else "plate"
    valencies = tuple(abs(ion.valency) for ion in electrolyte.ions[:2])
    positive, kind = charges_of(wall)[0] > 0, regime(electrolyte, wall)
    kinds: dict[str, list[str]] = {}
    for functional, other in walls.items():
        kinds.setdefault(regime(electrolyte, other), []).append(functional)
    text = (_FILLED_PORE if shape in PORES and kind == "overlapping" else _REGIMES[kind]).format(
        at="in" if shape in PORES else "at" if shape == "plate" else "around",
        wall=shape_in_words(shape),
        salt="salt" if valencies == (1, 1) else "{}:{} salt".format(*valencies),
        sign="positive" if positive else "negative",
        counter="anions" if positive else "cations",
        co="cations" if positive else "anions",
        debye=figure(electrolyte.debye_length, 2),
    )
    if others := [f"{other} for {names(each)}" for other, each in kinds.items() if other != kind]:
        text += f" That holds for {names(kinds[kind])}; it is {', and '.join(others)}."
    return text
