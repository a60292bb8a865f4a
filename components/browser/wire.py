"""Frames as messages that Bokeh can send. tests/browser/messages.d.ts holds the scripts to them."""

from collections.abc import Mapping
from dataclasses import is_dataclass
from typing import Any

import numpy as np

from pmdft_core.functionals import FUNCTIONALS
from pmdft_core.results import Array

from ..plots.description import Note, Plot
from ..plots.thinning import thinned
from ..views.frames import Frame

_SCALARS = {str, float, int, bool, type(None)}


def _plain(value: Any, arrays: list[Array]) -> Any:
    """An array joins `arrays`, and leaves its start and end among them."""
    if type(value) in _SCALARS:
        return value
    if isinstance(value, np.ndarray):
        start = sum(map(len, arrays))
        arrays.append(value)
        return [start, start + len(value)]
    if isinstance(value, list | tuple):
        return [_plain(item, arrays) for item in value]
    if isinstance(value, Note):  # as it reads in the overlay, and in each functional's column
        return {"": str(value)} | {name: str(own) for name in FUNCTIONALS if (own := value.among([name]))}
    if is_dataclass(value):
        value = vars(value) | ({"label": value.label} if hasattr(value, "label") else {})
    return {name: _plain(item, arrays) for name, item in value.items()} if isinstance(value, dict) else value


def _digest(plot: Plot) -> int:
    curves = (value for curve in plot.curves for value in vars(curve).values())
    values = (value.tobytes() if isinstance(value, np.ndarray) else value for value in curves)
    return hash((repr((plot.x, plot.y, plot.tags, plot.notes, plot.refusals, plot.locked)), *values))


class FrameEncoder:
    """Leaves out the plots that the browser has, which spares a repaint, and unfinished ones if it has older."""

    def __init__(self) -> None:
        self._sent: dict[str, tuple[int, bool]] = {}  # a digest, and whether the plot was thinned
        self._whole: set[str] = set()

    def encode(self, frame: Frame, extras: Mapping[str, object], dragged: bool = False) -> dict[str, Any]:
        """A `dragged` frame will soon be replaced, so it can do without the points that only a zoom would show."""
        changed: dict[str, Plot] = {}
        for plot in frame.plots:
            if plot.id not in frame.unfinished:
                self._whole.add(plot.id)
            elif plot.id in self._whole:
                continue
            digest = _digest(plot)
            if self._sent.get(plot.id) not in {(digest, False), (digest, dragged)}:
                changed[plot.id], self._sent[plot.id] = thinned(plot) if dragged else plot, (digest, dragged)
        link = {"state": frame.state.values(), "query": frame.state.query()}
        plots = {"plots": changed, "order": [plot.id for plot in frame.plots], "dragged": dragged}
        # One array for all: each is two more messages, which cost time, and Jupyter drops those that come too fast.
        arrays: list[Array] = []
        return _plain(vars(frame) | link | plots | dict(extras), arrays) | {"points": np.concatenate([[], *arrays])}
