"""Frames as messages that Bokeh can send. tests/browser/messages.d.ts holds the scripts to them."""

import hashlib
import json
import zlib
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from pmdft_core.model import Array

from ..plots.curves import thinned
from ..plots.description import Note, Plot
from ..views.finishing import OverlapNote
from ..views.frames import Frame


def _plain(arrays: list[Array], value: Any) -> Any:
    """Return what JSON can write for a value. An array is added to `arrays`, and its start and end stand for it."""
    if isinstance(value, np.ndarray):
        start = sum(map(len, arrays))
        arrays.append(value)
        return [start, start + len(value)]
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Note):  # as it reads in the overlay, and in the column of each functional that it is about
        own = [(name, str(note)) for name, _ in value.about if (note := value.among([name]))]
        return {"text": str(value), "own": own if value.about else None, "overlap": isinstance(value, OverlapNote)}
    return vars(value) | ({"label": value.label} if hasattr(value, "label") else {})


def as_json(value: object, arrays: list[Array]) -> str:
    text = json.dumps(value, default=partial(_plain, arrays), separators=(",", ":"))
    if "NaN" in text or "Infinity" in text:  # which no browser reads
        text = json.dumps(json.loads(text, parse_constant=lambda _: None))
    return text


def _digest(plot: Plot) -> str:
    """Return a short text that changes when the plot does, and is the same in every process."""
    digest = hashlib.sha1(usedforsecurity=False)
    words: list[object] = [plot.title, plot.help, plot.x, plot.y, plot.tags, plot.notes, plot.refusals, plot.locked]
    for value in (value for curve in plot.curves for value in vars(curve).values()):
        if isinstance(value, np.ndarray):
            digest.update(value.tobytes())
        else:
            words.append(value)
    digest.update(repr(words).encode())
    return digest.hexdigest()[:16]


def _message(frame: Frame, plots: list[Plot], extras: Mapping[str, object]) -> tuple[str, Array]:
    """Return the frame with these plots as JSON, and one array with all their points."""
    arrays: list[Array] = []
    parts = {"plots": {plot.id: plot for plot in plots}, "order": [plot.id for plot in frame.plots], **extras}
    parts["columns"] = frame.state.columns
    return as_json(vars(frame) | parts, arrays), np.concatenate([[], *arrays])


def packed(frame: Frame, extras: Mapping[str, object]) -> bytes:
    """Return a reel's frame, deflated: the number of points, the points in single precision, and the JSON."""
    plots = [thinned(plot) for plot in frame.plots if plot.id not in frame.unfinished]
    text, points = _message(frame, plots, {"digests": {plot.id: _digest(plot) for plot in plots}, **extras})
    with np.errstate(over="ignore"):
        return zlib.compress(len(points).to_bytes(4, "little") + points.astype("<f4").tobytes() + text.encode(), 1)


class FrameEncoder:
    """Encodes frames at rest. It leaves out plots that the browser has, and unfinished ones if it has older."""

    def __init__(self) -> None:
        self._sent: dict[str, str] = {}
        self._whole: set[str] = set()

    def encode(self, frame: Frame, extras: Mapping[str, object]) -> dict[str, Any]:
        changed = []
        for plot in frame.plots:
            if plot.id not in frame.unfinished:
                self._whole.add(plot.id)
            elif plot.id in self._whole:
                continue
            if self._sent.get(plot.id) != (digest := _digest(plot)):
                self._sent[plot.id] = digest
                changed.append(plot)
        # Bokeh is slow to send nested values. Each array is two more messages, and Jupyter drops those that crowd.
        text, points = _message(frame, changed, {"state": frame.state.values(), "query": frame.state.query(), **extras})
        return {"frame": text, "points": points}
