"""Replies as JSON. An array travels as the base64 of its little-endian doubles."""

import base64
import json
from collections.abc import Mapping
from dataclasses import is_dataclass
from typing import Any

import numpy as np

from .frames import Frame


def encode(value: object) -> str:
    return json.dumps(value, default=_plain, separators=(",", ":"), allow_nan=False)


def _plain(value: Any) -> object:
    if isinstance(value, np.ndarray):
        value = value.astype("<f8", copy=False).tobytes()
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    if isinstance(value, np.generic):
        return value.item()
    if is_dataclass(value):
        return vars(value) | ({"label": value.label} if hasattr(value, "label") else {})
    raise TypeError(f"{type(value).__name__} cannot be sent")


class FrameEncoder:
    """Leaves out the plots that the browser already shows, which spares it their repaint."""

    def __init__(self) -> None:
        self._shown: dict[str, int] = {}

    def encode(self, frame: Frame, extras: Mapping[str, object]) -> str:
        plots = {plot.id: encode(plot) for plot in frame.plots}
        digests = {name: hash(text) for name, text in plots.items()}
        changed = ",".join(f'"{name}":{plots[name]}' for name in plots if digests[name] != self._shown.get(name))
        rest = {name: value for name, value in vars(frame).items() if name != "plots"}
        rest |= {"state": frame.state.values(), "query": frame.state.query(), "order": list(plots), **extras}
        text = f'{{"plots":{{{changed}}},{encode(rest)[1:]}'
        self._shown = digests
        return text
