"""A frame as a saved page holds it, with all that the browser needs to switch scales and hide curves by itself.

scripts/saved/recording.js reads what is written here.
"""

import json
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pmdft_core.model import Array, ParameterError

from ...compute import Solve
from ...plots.curves import thinned
from ...plots.description import Plot
from ...state import State
from ...state.kinds import Scale
from ...views.frames import Solved, refused
from ...views.legend import legend
from ...views.tab import Readouts
from ...views.upload import Upload
from ..choices import state_panels
from ..wire import as_json


class Piece(NamedTuple):
    """One part of a frame, such as a plot or the table. Equal pieces, and equal arrays, are stored once."""

    text: str  # JSON
    arrays: tuple[bytes, ...]  # in single precision

    @classmethod
    def of(cls, value: object) -> "Piece":
        arrays: list[Array] = []
        text = as_json(value, arrays)
        with np.errstate(over="ignore"):
            return cls(text, tuple(each.astype("<f4").tobytes() for each in arrays))


async def snapshot(solve: Solve, state: State, upload: Upload | None) -> dict[str, Piece]:
    """Return a frame's pieces, by the names that the browser asks for."""
    panels = state_panels(state) | {"inviting": False}
    try:
        solved = await Solved.at(solve, state, upload)
    except ParameterError as error:
        frame = refused(state, error)
        plots, keys, readouts = {"usual": [_with_rest(each, each) for each in frame.plots]}, frame.legend, {"": frame}
    else:
        plots, readouts = _on_both_scales(solved, state), _by_visible(solved, state)  # type: ignore[assignment]
        keys = legend(state, solved.tab.keys(), [each["plot"] for each in plots["usual"]])
    parts: dict[str, object] = {"panels": panels, "legend": keys, "numbers": readouts[""].numbers}
    for visible, own in readouts.items():
        parts[f"words {visible}"] = {"explanation": own.explanation, "warning": own.warning}
        parts[f"sketch {visible}"] = own.sketch
    parts |= {f"{scale} {each['plot'].id}": each for scale, own in plots.items() for each in own}
    return {name: Piece.of(value) for name, value in parts.items()}


def _by_visible(solved: Solved, state: State) -> dict[str, Readouts]:
    """Return the readouts by the visible functionals' names: "" for all, each alone, and those visible now."""
    some = {(name,) for name in state.functionals} | {state.visible}
    views = {",".join(own): {*state.functionals} - {*own} for own in sorted(some - {(), state.functionals})}
    return {name: solved.readouts(replace(state, hide=tuple(hide))) for name, hide in ({"": ()} | views).items()}


def _on_both_scales(solved: Solved, state: State) -> dict[str, list[dict[str, Any]]]:
    """Return the plots on the "usual" scale, which the live page would show, and on the "other"."""
    usual = solved.plots(replace(state.on_scales(*state.lock, *state.scale), lock=()))
    found = {}
    for name, flips in (("usual", False), ("other", True)):
        scales = tuple(Scale(plot.id, "log" if plot.y.log != flips else "linear") for plot in usual)
        view = replace(state, scale=scales, lock=())
        resting = solved.plots(view) if flips else usual
        passing = solved.plots(replace(view, hide=()), passing=True)
        # A lock may reach further, or look closer, so the curves are those for its axes.
        locked = solved.plots(replace(view, hide=(), lock=state.lock), passing=True) if state.lock else passing
        passing = [replace(plot, curves=thinned(own).curves) for plot, own in zip(passing, locked, strict=True)]
        found[name] = list(map(_with_rest, passing, resting))
    return found


def _with_rest(passing: Plot, resting: Plot) -> dict[str, Any]:
    """Pair all of a plot's curves with the axes and words that the live page has at rest for the visible ones."""
    return {"plot": passing, "rest": {"x": resting.x, "y": resting.y, "notes": resting.notes, "tags": resting.tags}}


def packed(snapshots: Sequence[Mapping[str, Piece]]) -> bytes:
    """Return the frames, deflated: the text's length, the text (an index, and a line for each piece), the numbers."""
    pieces = _numbered(piece for snapshot in snapshots for piece in snapshot.values())
    texts = _numbered(sorted({piece.text for piece in pieces}))  # similar ones deflate best side by side
    arrays = _numbered(array for piece in pieces for array in piece.arrays)
    names = _numbered(name for snapshot in snapshots for name in snapshot)
    index = {
        "names": names,
        "frames": [[pieces[each[name]] if name in each else None for name in names] for each in snapshots],
        "pieces": [[texts[piece.text], *(arrays[array] for array in piece.arrays)] for piece in pieces],
        "lengths": [len(array) // 4 for array in arrays],
    }
    text = "\n".join([json.dumps(index, separators=(",", ":")), *texts]).encode()
    # Neighbours on a curve share their first bytes, so their differences are stored, and byte by byte.
    steps = np.diff(np.frombuffer(b"".join(arrays), "<u4"), prepend=np.uint32(0))
    return zlib.compress(len(text).to_bytes(4, "little") + text + steps.view(np.uint8).reshape(-1, 4).T.tobytes())


def _numbered(things: Iterable[Any]) -> dict[Any, int]:
    return {thing: n for n, thing in enumerate(dict.fromkeys(things))}
