"""One colour and one dash for each thing, on every plot. The hues are Okabe and Ito's and Paul Tol's."""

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

# Replacements for the colours that would vanish on the dark theme.
ON_DARK = {
    INK: "#e8ecf1",
    GREY: "#aeb7c4",
    GREEN: "#21c79a",
    INDIGO: "#a697f5",
    BLUE: "#3f9bea",
    WINE: "#e0609f",
    SKY: "#a5e3f7",
}

FUNCTIONAL_COLORS = {"mf": GREY, "delta": GREEN, "theta": VERMILION, "msac": PINK, "msau": INDIGO, "pb": OLIVE}
FUNCTIONAL_DASHES = {
    "mf": (7, 4),
    "delta": (),
    "theta": (2, 3),
    "msac": (10, 3, 2, 3),
    "msau": (8, 3, 2, 3, 2, 3),
    "pb": (16, 5),
}
SPECIES_COLORS = (ORANGE, BLUE, WINE, SKY)
SPECIES_WIDTHS = (1.7, 2.7, 2.2, 1.2)
SPECIES_NAMES = ("cations", "anions", "species 3", "species 4")
PAIR_COLORS = {(0, 0): ORANGE, (0, 1): INK, (1, 0): INK, (1, 1): BLUE}
PAIR_SIGNS = {(0, 0): "₊₊", (0, 1): "₊₋", (1, 0): "₋₊", (1, 1): "₋₋"}
THIN = 1.0
THICK = 2.7
SIMULATED_MARKER = "circle"
UPLOADED_MARKER = "triangle"
