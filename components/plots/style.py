"""One colour and one dash for each thing, on every plot. The hues are Okabe and Ito's and Paul Tol's."""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement

from pmdft_core import Electrolyte
from pmdft_core.functionals import FUNCTIONALS
from pmdft_core.model.traces import main_species

from ..wording import signed

INK = "#1f2933"
GREY = "#5b6470"
GREEN = "#009e73"
VERMILION = "#d55e00"
PINK = "#cc79a7"
INDIGO = "#332288"
OLIVE = "#999933"
ORANGE = "#e69f00"
BLUE = "#0072b2"
WINE = "#882255"
SKY = "#56b4e9"
TEAL = "#44aa99"
PURPLE = "#aa4499"
VIOLET, BROWN, RED, CYAN, MAGENTA = "#6a3fd0", "#7a4a21", "#cc1f2d", "#0099b0", "#e020b0"
MAROON, FOREST, LAVENDER, STEEL, OCHRE = "#990000", "#1f6600", "#8877ff", "#4d94c4", "#886600"

# Replacements for the colours that would vanish on the dark theme.
ON_DARK = {
    INK: "#e8ecf1",
    GREY: "#aeb7c4",
    GREEN: "#21c79a",
    INDIGO: "#a697f5",
    BLUE: "#3f9bea",
    WINE: "#e0609f",
    SKY: "#a5e3f7",
    VIOLET: "#b99bff",
    BROWN: "#d9b38c",
    RED: "#ff6b6b",
    CYAN: "#4fdff5",
    MAGENTA: "#ff7ae0",
    MAROON: "#ff9d8a",
    FOREST: "#bbee00",
    STEEL: "#11ccff",
    OCHRE: "#ffdd77",
}

_LINES = (  # of the shipped functionals, in their order
    (GREY, (7, 4)),
    (GREEN, ()),
    (VERMILION, (2, 3)),
    (PINK, (10, 3, 2, 3)),
    (INDIGO, (8, 3, 2, 3, 2, 3)),
    (OLIVE, (16, 5)),
    (PURPLE, (4, 2)),
)
FUNCTIONAL_LINES = dict(zip(FUNCTIONALS, _LINES, strict=False))
_OWN_COLORS = (MAROON, FOREST, LAVENDER, STEEL, OCHRE)
_OWN_DASHES = ((12, 3, 5, 3), (2, 7), (5, 2, 5, 8), (12, 2, 2, 2, 2, 2, 2, 2), (2, 2, 2, 8))
PIN_COLORS = {f"pin{n}": color for n, color in enumerate((VIOLET, RED, CYAN, BROWN, MAGENTA), 1)}
PIN_KEYS = tuple(PIN_COLORS)
FAINT = 0.45
THIN = 1.0
THICK = 2.7
SIMULATED_MARKER = "circle"
UPLOADED_MARKER = "triangle"
LANDMARK = "diamond"
STATE_MARKER = "square"
_SUBSCRIPTS = str.maketrans("123456", "₁₂₃₄₅₆")


@dataclass(frozen=True)
class Series:
    name: str
    color: str
    width: float = 2.0
    signs: str = ""  # a pair's subscript


CATIONS, ANIONS = Series("cations", ORANGE, 1.7), Series("anions", BLUE, 2.7)
PAIRS = {
    "++": Series("cation–cation", ORANGE, signs="₊₊"),
    "+-": Series("cation–anion", INK, signs="₊₋"),
    "--": Series("anion–anion", BLUE, signs="₋₋"),
    "-+": Series("anion–cation", INK, THIN, "₋₊"),
}
LEGEND_KEYS = (
    *FUNCTIONALS,
    *("cations", "anions", "species3", "species4", "cation-cation", "cation-anion", "anion-anion"),
    *("asymptote", "core", "debye", "kirkwood", "zero-charge", "state", "simulation", "data"),
    *PIN_KEYS,
)
_OTHERS = ((WINE, 2.2), (SKY, 1.2), (TEAL, 2.2), (PURPLE, 1.2), (OLIVE, 2.2), (GREY, 1.2))


def functional_lines(names: Iterable[str]) -> dict[str, tuple[str, tuple[int, ...]]]:
    """Return each functional's colour and dash, given the names of all that are drawn together, in any order.

    A user's own gets the line that its name picks, or the next free one. From the sixth on, colours come again with
    other dashes.
    """
    lines, count = dict(FUNCTIONAL_LINES), len(_OWN_COLORS)
    free: list[int] = []
    for n, name in enumerate(sorted(set(names) - set(lines))):
        free = free or list(range(count))
        wanted = zlib.crc32(name.encode()) % count  # hash() differs from process to process
        free.remove(slot := next((each for each in free if each >= wanted), free[0]))
        lines[name] = _OWN_COLORS[slot], _OWN_DASHES[(slot + n // count) % count]
    return lines


def salt_of(electrolyte: Electrolyte) -> dict[str, int]:
    """The places of the first cation and the first anion that are more than a trace."""
    main, ions = main_species(electrolyte), reversed(list(enumerate(electrolyte.ions)))
    return {"+" if ion.valency > 0 else "-": n for n, ion in ions if ion.valency and ion in main}


def species_series(electrolyte: Electrolyte) -> list[Series]:
    named = {n: CATIONS if sign == "+" else ANIONS for sign, n in salt_of(electrolyte).items()}
    kinds = {n: f"{signed(ion.valency)} ions" if ion.valency else "solvent" for n, ion in enumerate(electrolyte.ions)}
    others = {n: kind for n, kind in kinds.items() if n not in named}
    for (n, kind), look in zip(others.items(), _OTHERS, strict=False):
        alike = [other for other in others if others[other] == kind]
        named[n] = Series(f"{kind} {alike.index(n) + 1}" if len(alike) > 1 else kind, *look)
    return [named[n] for n in kinds]


def pair_series(electrolyte: Electrolyte, ordered: bool = False) -> dict[tuple[int, int], Series]:
    """The salt's pairs, of which mirrored ions have only two. `ordered` tells the test ion from its neighbour."""
    salt, ions = salt_of(electrolyte), electrolyte.ions
    if len(salt) < 2:
        return {
            (i, j): Series("", _OTHERS[n % len(_OTHERS)][0], signs=f"{i + 1}{j + 1}".translate(_SUBSCRIPTS))
            for n, (i, j) in enumerate(combinations_with_replacement(range(len(ions)), 2))
        }
    cation, anion = ions[salt["+"]], ions[salt["-"]]
    mirrored = cation == replace(anion, valency=-anion.valency) and sum(bool(ion.valency) for ion in ions) == 2
    shown = list(PAIRS)[: 2 if mirrored else 4 if ordered else 3]
    return {(salt[signs[0]], salt[signs[1]]): PAIRS[signs] for signs in shown}
