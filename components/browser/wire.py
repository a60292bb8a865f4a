"""Frames as messages that Bokeh can send. tests/browser/messages.d.ts holds the scripts to them."""

from collections.abc import Mapping
from dataclasses import is_dataclass
from typing import Any

import numpy as np

from pmdft_core.results import Array

from ..views.frames import Frame


def _plain(value: Any, arrays: list[Array]) -> Any:
    """An array joins `arrays`, and leaves its start and end among them."""
    if isinstance(value, np.ndarray):
        start = sum(map(len, arrays))
        arrays.append(value)
        return [start, start + len(value)]
    if isinstance(value, list | tuple):
        return [_plain(item, arrays) for item in value]
    if is_dataclass(value):
        value = vars(value) | ({"label": value.label} if hasattr(value, "label") else {})
    return {name: _plain(item, arrays) for name, item in value.items()} if isinstance(value, dict) else value


class FrameEncoder:
    """Leaves out the plots that the browser has, which spares a repaint, and unfinished ones if it has older."""

    def __init__(self) -> None:
        self._sent: dict[str, int] = {}
        self._whole: set[str] = set()

    def encode(self, frame: Frame, extras: Mapping[str, object]) -> dict[str, Any]:
        changed = {}
        for plot in frame.plots:
            if plot.id not in frame.unfinished:
                self._whole.add(plot.id)
            elif plot.id in self._whole:
                continue
            # One array for each plot: Jupyter sends every array as two messages, and drops messages that come too fast.
            arrays: list[Array] = []
            description, numbers = _plain(plot, arrays), np.concatenate([[], *arrays])
            if (digest := hash((repr(description), numbers.tobytes()))) != self._sent.get(plot.id):
                changed[plot.id], self._sent[plot.id] = description | {"numbers": numbers}, digest
        order = [plot.id for plot in frame.plots]
        link = {"state": frame.state.values(), "query": frame.state.query()}
        return _plain(vars(frame) | link | {"plots": None, "order": order, **extras}, []) | {"plots": changed}
