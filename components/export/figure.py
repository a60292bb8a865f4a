"""The plots or the sketch as a figure for print, or as an animation."""

import io
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from pmdft_core import ParameterError
from pmdft_core.version import PROGRAM

from ..plots.description import Plot
from ..state import State
from ..views.frames import Frame
from ..views.layer.sketch import Sketch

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


@contextmanager
def _styled() -> Iterator[None]:
    """Lock and style Matplotlib. It is imported only now: that takes half a second, and few visitors need it."""
    with _drawing:
        from matplotlib import style

        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        with style.context(["default", _STYLE]):
            yield


def figure_bytes(state: State, plots: Sequence[Plot], file_type: str, sketch: Sketch | None = None) -> bytes:
    """Return an "svg" or a "png" of the plots, or of the sketch if given. Its metadata holds the state's query."""
    if file_type not in ("svg", "png"):
        raise ParameterError(f"file_type = {file_type!r} is not one of svg, png")
    metadata = {"Description": f"?{state.query()}"}
    metadata |= {"Software": PROGRAM} if file_type == "png" else {"Creator": PROGRAM}
    file = io.BytesIO()
    with _styled():
        from .sheet import draw_sheet, draw_sketch_sheet

        sheet = draw_sketch_sheet(state, sketch, plots) if sketch else draw_sheet(state, plots)
        sheet.savefig(file, format=file_type, dpi=_DOTS_PER_INCH, metadata=metadata)
    return file.getvalue()


def animation_bytes(state: State, slider: str, frames: Sequence[Frame]) -> bytes:
    with _styled():
        from .film import gif_bytes

        return gif_bytes(state, slider, frames)
