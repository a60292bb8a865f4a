"""The plots as a figure for print."""

import io
import threading
import warnings
from collections.abc import Sequence

from pmdft_core import ParameterError
from pmdft_core.version import PROGRAM

from ..plots.description import Plot
from ..state import State

_DOTS_PER_INCH = 300
_STYLE = {
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.linewidth": 0.7,
    "axes.formatter.useoffset": False,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "lines.scale_dashes": False,
    "mathtext.default": "regular",
    "svg.hashsalt": "pmdft",
}
_drawing = threading.Lock()  # matplotlib's settings, fonts and formula parser are global


def figure_bytes(state: State, plots: Sequence[Plot], file_type: str) -> bytes:
    """An "svg" or a "png". Its metadata holds the link's query, so a figure leads back to its state."""
    if file_type not in ("svg", "png"):
        raise ParameterError(f"file_type = {file_type!r} is not one of svg, png")
    metadata = {"Description": f"?{state.query()}"}
    metadata |= {"Software": PROGRAM} if file_type == "png" else {"Creator": PROGRAM}
    file = io.BytesIO()
    with _drawing:
        # Imported late: it takes half a second, and most visitors never ask for a figure.
        from matplotlib import style

        from .sheet import draw_sheet

        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        with style.context(["default", _STYLE]):
            draw_sheet(state, plots).savefig(file, format=file_type, dpi=_DOTS_PER_INCH, metadata=metadata)
    return file.getvalue()
