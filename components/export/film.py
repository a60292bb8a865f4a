"""A slider's sweep as a GIF for slides: the plots or the sketch, under the slider's value. Lengths are in pixels."""

import io
import textwrap
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from pmdft_core.version import PROGRAM

from ..plots.catalogue import SKETCH
from ..plots.description import Curve
from ..plots.style import BLUE, GREY, INK, VERMILION
from ..state import State
from ..state.parameters import SLIDERS
from ..views.frames import Frame
from .panels import draw_axes, draw_contents
from .sheet import (
    add_legend,
    grid_of,
    legend_entries,
    letter_of,
    parameters,
    pin_captions,
    refused_at_the_wall,
    remarks,
)
from .sketch import HEIGHT_BY_WIDTH, draw_sketch
from .text import literal, one_line

WIDTH, HEIGHT = 1280, 720
_MARGIN, _HEADLINE, _CAPTION = 20, 62, 82  # the last two are heights
_CAPTION_SIZE, _CAPTION_LINES, _CAPTION_LETTERS = 15, 4, 150
_MILLISECONDS_EACH_WAY, _MILLISECONDS_AT_AN_END = 4000, 600
_FRAMES_FOR_THE_PALETTE = 7


def gif_bytes(state: State, slider: str, frames: Sequence[Frame]) -> bytes:
    """To and fro, for ever. The frames' plots must share their axes."""
    screen = _Screen(state, slider, frames)
    samples = [screen.picture(frames[n]) for n in np.linspace(0, len(frames) - 1, _FRAMES_FOR_THE_PALETTE, dtype=int)]
    # With one palette for all, what stands still does not flicker, and is stored once.
    palette = Image.fromarray(np.concatenate(list(map(np.asarray, samples)))).quantize(255, Image.Quantize.FASTOCTREE)
    colors = np.reshape(palette.getpalette() or [], (-1, 3))
    colors[colors.min(axis=1) >= 246] = 255  # the paper stays white
    palette.putpalette(colors.astype(np.uint8).tobytes())
    pictures = [screen.picture(frame).quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames]
    each = 10 * round(_MILLISECONDS_EACH_WAY / len(frames) / 10)
    one_way = [each + _MILLISECONDS_AT_AN_END, *[each] * (len(frames) - 2)]
    file, comment = io.BytesIO(), f"{PROGRAM} ?{state.query()}"
    others = pictures[1:] + pictures[-2:0:-1]
    pictures[0].save(file, "GIF", save_all=True, append_images=others, duration=2 * one_way, loop=0, comment=comment)
    return file.getvalue()


class _Screen:
    """What stands still is drawn once, and each frame's artists on a copy of that."""

    def __init__(self, state: State, slider: str, frames: Sequence[Frame]) -> None:
        self._slider, self._is_sketch = slider, state.plot == SKETCH
        count = len(frames[0].plots)
        self._dpi = 170 if count == 1 else 125
        self._figure = Figure((WIDTH / self._dpi, HEIGHT / self._dpi), self._dpi)
        self._canvas = FigureCanvasAgg(self._figure)
        self._overlay = self._add_axes(0, 0, WIDTH, HEIGHT)
        self._overlay.set(xlim=(0, WIDTH), ylim=(HEIGHT, 0))
        self._overlay.set_axis_off()
        self._track = (WIDTH // 2 + 4 * _MARGIN, WIDTH - 2 * _MARGIN)
        self._overlay.plot(self._track, [_HEADLINE / 2] * 2, color="#d8dde5", lw=self._points(6))
        self._axes = self._for_the_sketch() if self._is_sketch else self._for_plots(count, _in_the_legend(frames))
        self._background, self._labels = None, [""]

    def _points(self, pixels: float) -> float:
        return 72 * pixels / self._dpi

    def _add_axes(self, left: float, top: float, width: float, height: float) -> Axes:
        return self._figure.add_axes((left / WIDTH, 1 - (top + height) / HEIGHT, width / WIDTH, height / HEIGHT))

    def _for_the_sketch(self) -> list[Axes]:
        width = WIDTH - 2 * _MARGIN
        return [self._add_axes(_MARGIN, _HEADLINE + 28, width, HEIGHT_BY_WIDTH * width)]

    def _for_plots(self, count: int, curves: list[Curve]) -> list[Axes]:
        entries, top = legend_entries(curves), _HEADLINE - 12.0
        if entries:
            letters = max(map(len, entries))
            columns = max(int(WIDTH / self._dpi / (0.6 + 0.065 * letters)), 1)
            top += add_legend(self._figure, entries, columns, 1 - top / HEIGHT).get_window_extent().height + 6
        rows, columns = grid_of(count)
        width, height = WIDTH / columns, (HEIGHT - top - _CAPTION) / rows
        left, right, above, below = self._dpi * np.array([0.68, 0.17, 0.24, 0.4])
        corners = ((n % columns * width + left, top + n // columns * height + above) for n in range(count))
        return [self._add_axes(*corner, width - left - right, height - above - below) for corner in corners]

    def picture(self, frame: Frame) -> Image.Image:
        self._restore_background(frame)
        artists = [*self._contents(frame), *self._headline(frame.state), *self._caption(frame)]
        for artist in artists:
            self._figure.draw_artist(artist)
            artist.remove()
        return Image.fromarray(np.asarray(self._canvas.buffer_rgba())).convert("RGB")

    def _restore_background(self, frame: Frame) -> None:
        labels = [f"{plot.title}{plot.x.label}{plot.y.label}" for plot in frame.plots]
        if labels == self._labels:
            self._canvas.restore_region(self._background)
            return
        for n, (axes, plot) in enumerate(zip(self._axes, frame.plots, strict=True)):
            axes.clear()
            if self._is_sketch:
                axes.set_axis_off()
            else:
                draw_axes(axes, plot, letter_of(n, frame.plots))
        self._canvas.draw()
        self._background, self._labels = self._canvas.copy_from_bbox(self._figure.bbox), labels

    def _contents(self, frame: Frame) -> list[Artist]:
        if self._is_sketch and frame.sketch:
            return draw_sketch(self._axes[0], frame.sketch)
        plots = [replace(plot, curves=()) for plot in frame.plots] if self._is_sketch else frame.plots
        return [artist for axes, plot in zip(self._axes, plots, strict=True) for artist in draw_contents(axes, plot)]

    def _headline(self, state: State) -> list[Artist]:
        declared, value = SLIDERS[self._slider], getattr(state, self._slider)
        amount = "none" if value is None else f"{value:g} {declared.allowed.unit}".replace("-", "−")
        label = "Ion diameter" if state.linked and self._slider.startswith("d_") else state.label_of(self._slider)
        thumb = float(np.interp(declared.stops.index(value), (0, len(declared.stops) - 1), self._track))
        dot = Line2D([thumb], [_HEADLINE / 2], marker="o", ms=self._points(22), color=BLUE)
        words = self._overlay.text(_MARGIN, 43, f"{label} = {amount}", size=self._points(32), weight="bold", color=INK)
        return [words, self._overlay.add_line(dot)]

    def _caption(self, frame: Frame) -> list[Artist]:
        """The state, then any warning, and then as much of the rest as there is room for."""
        state = frame.state
        rest = [frame.sketch.caption] if self._is_sketch and frame.sketch else remarks(frame.plots)
        paragraphs = (
            (parameters(state, refused_at_the_wall(frame.plots)), GREY),
            (frame.warning, VERMILION),
            (" ".join([*rest, *pin_captions(state) * (not self._is_sketch)]), GREY),
        )
        lines: list[tuple[str, str]] = []
        for words, color in paragraphs:
            if room := _CAPTION_LINES - len(lines):
                wrapped = textwrap.wrap(one_line(words), _CAPTION_LETTERS, max_lines=min(room, 2), placeholder=" …")
                lines += [(literal(line), color) for line in wrapped]
        top, size = HEIGHT - _CAPTION + 18, self._points(_CAPTION_SIZE)
        return [
            self._overlay.text(_MARGIN, top + 18 * n, line, size=size, color=color)
            for n, (line, color) in enumerate(lines)
        ]


def _in_the_legend(frames: Sequence[Frame]) -> list[Curve]:
    """A pin is named by how it differs from the state, so one frame names them for all."""
    pins = next((own for frame in frames if (own := [c for plot in frame.plots for c in plot.curves if c.pinned])), [])
    others = (curve for frame in frames for plot in frame.plots for curve in plot.curves if not curve.pinned)
    return [*others, *pins]
