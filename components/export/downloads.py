"""The plots on the page as a named file."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..plots.description import Plot
from ..state import State
from ..views.upload import Upload
from .figure import figure_bytes
from .snippet import python_snippet
from .spreadsheet import csv_bytes

MEDIA_TYPES = {"csv": "text/csv", "svg": "image/svg+xml", "png": "image/png", "python": "text/x-python"}


def download(file_type: str, state: State, plots: Sequence[Plot], upload: Upload | None = None) -> dict[str, Any]:
    # A figure always overlays the functionals, where the tags of the page's columns would repeat each other.
    plots = [replace(plot, tags=tuple(tag for tag in plot.tags if not tag.functional)) for plot in plots]
    if file_type == "python":
        content = python_snippet(state, upload).encode()
    else:
        content = csv_bytes(state, plots, upload) if file_type == "csv" else figure_bytes(state, plots, file_type)
    name = f"pmdft-{state.plot or state.tab}.{'py' if file_type == 'python' else file_type}"
    return {"name": name, "media_type": MEDIA_TYPES[file_type], "content": content}
