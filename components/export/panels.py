"""One plot's description, drawn on Matplotlib axes."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, NullLocator

from ..plots.description import Curve, Plot
from ..plots.style import GREY
from .text import SUBSCRIPT, literal, one_line

_POINTS_PER_PIXEL = 0.65
_MARKERS = {"circle": "o", "square": "s", "diamond": "D", "triangle": "^"}
_MOST_VECTOR_MARKERS = 5_000


def draw_axes(axes: Axes, plot: Plot, letter: str) -> None:
    """Draw the title, after the `letter` if there is one, and the labels and ticks."""
    title = axes.set_title(_typeset(f"({letter}) " * bool(letter) + plot.title), loc="left")
    title.set_fontsize(float(title.get_fontsize()) * min(axes.bbox.width / title.get_window_extent().width, 1))
    axes.set(xscale="log" if plot.x.log else "linear", yscale="log" if plot.y.log else "linear")
    axes.set(xlim=plot.x.range, ylim=plot.y.range)
    for ruler, axis in ((axes.xaxis, plot.x), (axes.yaxis, plot.y)):
        ruler.set_label_text(_typeset(axis.label if axis.unit else axis.symbol))
        low, high = sorted(axis.range)
        if axis.log and high > 1e5 * low:
            ruler.set_major_locator(LogLocator(numticks=7))
            ruler.set_minor_locator(NullLocator())
        elif axis.log and high < 100 * low:  # Matplotlib would label the minor ticks as powers, on top of each other
            ruler.set_major_locator(MaxNLocator(4) if high < 5 * low else LogLocator(subs=(1, 2, 5)))
            ruler.set_major_formatter("{x:.4g}")
            ruler.set_minor_formatter(NullFormatter())


def draw_contents(axes: Axes, plot: Plot) -> list[Artist]:
    """Draw the curves and the words, and return their artists from the bottom up."""
    for curve in sorted(plot.curves, key=lambda curve: (not curve.pinned, bool(curve.marker), -curve.width)):
        crowded = bool(curve.marker) and len(curve.x) > _MOST_VECTOR_MARKERS
        axes.plot(curve.x, curve.y, rasterized=crowded, **line_style(curve))
        if curve.error is not None:
            known = np.isfinite(curve.y + curve.error)
            x, y, error = curve.x[known], curve.y[known], curve.error[known]
            axes.vlines(x, y - error, y + error, color=curve.color, lw=0.6, alpha=curve.opacity)
    for tag in plot.tags:
        aside: dict[str, Any] = {"xytext": (3 if tag.align == "left" else -3, 0), "textcoords": "offset points"}
        text = literal(one_line(tag.text))
        axes.annotate(text, (tag.x, tag.y), **aside, va="bottom", ha=tag.align, color=tag.color, size=7.5, clip_on=True)
    if not plot.curves:
        reason = textwrap.fill(one_line(" ".join(map(str, plot.refusals))) or "Nothing to draw", 40, max_lines=10)
        axes.text(0.5, 0.5, literal(reason), transform=axes.transAxes, ha="center", va="center", color=GREY, size=7.5)
    return [*axes.collections, *axes.lines, *axes.texts]


def line_style(curve: Curve) -> dict[str, Any]:
    style: dict[str, Any] = {"color": curve.color, "alpha": curve.opacity}
    if curve.marker:
        return style | {"ls": "none", "marker": _MARKERS[curve.marker], "ms": 3.5, "mfc": "none", "mew": 0.7}
    dashes = [length * _POINTS_PER_PIXEL for length in curve.dash]
    return style | {"ls": (0, dashes) if dashes else "-", "lw": curve.width * _POINTS_PER_PIXEL}


def _typeset(text: str) -> str:
    """Turn each `_{...}` into a subscript."""
    return SUBSCRIPT.sub(lambda match: "$_{" + match[1].replace(" ", r"\ ") + "}$", literal(text))
