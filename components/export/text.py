"""Labels and users' text, made fit for figures and files."""

import re
from dataclasses import replace

from pmdft_core.model import printable

from ..plots.description import Curve

SUBSCRIPT = re.compile(r"_\{([^{}]*)\}")


def one_line(text: str) -> str:
    return " ".join(printable(text).split())


def literal(text: str) -> str:
    """Escape dollar signs, at which Matplotlib would start a formula."""
    return text.replace("$", r"\$")


def source_of(curve: Curve) -> str:
    """Return the curve's label without its series, as in "pinned δ [0.2 V]"."""
    return replace(curve, series="").label


def without_markup(symbol: str) -> str:
    return SUBSCRIPT.sub(r"_\1", symbol)
