"""What the page shows, as a named file."""

from dataclasses import replace
from typing import Any

from pmdft_core import ParameterError

from ..plots.catalogue import SKETCH
from ..views.frames import Frame
from ..views.upload import Upload
from .figure import figure_bytes
from .snippet import python_snippet
from .spreadsheet import csv_bytes

_FIGURES = {"svg": "image/svg+xml", "png": "image/png"}
MEDIA_TYPES = {"csv": "text/csv", "python": "text/x-python", **_FIGURES}
MEDIA_TYPES |= {f"{SKETCH} {name}": media_type for name, media_type in _FIGURES.items()}


def download(kind: str, frame: Frame, upload: Upload | None = None) -> dict[str, Any]:
    """Return a file's name, media type and content. A figure shows the sketch if `kind` or the state names that."""
    state, file_type = frame.state, kind.split()[-1]
    is_sketch = file_type in _FIGURES and SKETCH in (state.plot, *kind.split())
    if is_sketch and not frame.sketch:
        raise ParameterError(frame.with_reason("No curve is drawn, so there is no sketch."))
    # A figure always overlays the functionals, where the tags of the page's columns would repeat each other.
    plots = [replace(plot, tags=tuple(tag for tag in plot.tags if not tag.functional)) for plot in frame.plots]
    if file_type == "python":
        content = python_snippet(state, upload).encode()
    elif file_type == "csv":
        content = csv_bytes(state, plots, upload)
    else:
        content = figure_bytes(state, plots, file_type, frame.sketch if is_sketch else None)
    name = f"pmdft-{SKETCH if is_sketch else state.plot or state.tab}.{'py' if file_type == 'python' else file_type}"
    return {"name": name, "media_type": MEDIA_TYPES[kind], "content": content}
