"""The plots on the page as a named file."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..plots.description import Plot
from ..state import State
from .figure import figure_bytes
from .snippet import python_snippet
from .spreadsheet import csv_bytes

MEDIA_TYPES = {"csv": "text/csv", "svg": "image/svg+xml", "png": "image/png", "python": "text/x-python"}
_WITHOUT_INNER_LAYER = (
    "# These curves lack the inner layer that Grahame's method took from your data. The CSV has it.\n"
)


def download(file_type: str, state: State, plots: Sequence[Plot], by_grahame: bool = False) -> dict[str, Any]:
    # A figure always overlays the functionals, where the tags of the page's columns would repeat each other.
    plots = [replace(plot, tags=tuple(tag for tag in plot.tags if not tag.functional)) for plot in plots]
    if file_type == "python":
        content = (_WITHOUT_INNER_LAYER * (by_grahame and state.tab == "capacitance") + python_snippet(state)).encode()
    else:
        content = csv_bytes(state, plots) if file_type == "csv" else figure_bytes(state, plots, file_type)
    name = f"pmdft-{state.plot or state.tab}.{'py' if file_type == 'python' else file_type}"
    return {"name": name, "media_type": MEDIA_TYPES[file_type], "content": content}
