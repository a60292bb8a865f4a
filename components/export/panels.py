"""One plot's description on matplotlib axes."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis as Ruler
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, NullLocator, StrMethodFormatter

from ..plots.description import Axis, Curve, Plot
from ..plots.style import GREY
from .text import SUBSCRIPT, literal, one_line

_POINTS_PER_PIXEL = 0.65
_MARKERS = {"circle": "o", "square": "s", "diamond": "D", "triangle": "^"}
_MOST_VECTOR_MARKERS = 5_000


def draw_plot(axes: Axes, plot: Plot, letter: str) -> None:
    draw_axes(axes, plot, letter)
    draw_contents(axes, plot)
    if not plot.curves:
        axes.set(xticks=[], yticks=[])
        axes.minorticks_off()


def draw_axes(axes: Axes, plot: Plot, letter: str) -> None:
    title = axes.set_title(_typeset(f"{letter} {plot.title}".strip()), loc="left")
    title.set_fontsize(float(title.get_fontsize()) * min(axes.bbox.width / title.get_window_extent().width, 1))
    axes.set(xlabel=_typeset(_label(plot.x)), ylabel=_typeset(_label(plot.y)))
    axes.set(xscale="log" if plot.x.log else "linear", yscale="log" if plot.y.log else "linear")
    axes.set(xlim=plot.x.range, ylim=plot.y.range)
    for ruler, axis in ((axes.xaxis, plot.x), (axes.yaxis, plot.y)):
        if axis.log and max(axis.range) > 1e5 * min(axis.range):
            ruler.set_major_locator(LogLocator(numticks=7))
            ruler.set_minor_locator(NullLocator())
        elif axis.log and max(axis.range) < 100 * min(axis.range):
            _mark_short_log_axis(ruler, axis)


def draw_contents(axes: Axes, plot: Plot) -> list[Artist]:
    """Its curves and words, from the bottom up."""
    for curve in sorted(plot.curves, key=lambda curve: (not curve.pinned, bool(curve.marker), -curve.width)):
        _draw_curve(axes, curve)
    for tag in plot.tags:
        axes.annotate(
            literal(one_line(tag.text)),
            (tag.x, tag.y),
            xytext=(3 if tag.align == "left" else -3, 0),
            textcoords="offset points",
            va="bottom",
            ha=tag.align,
            color=tag.color,
            size=7.5,
            clip_on=True,
        )
    if not plot.curves:
        reason = textwrap.fill(one_line(" ".join(map(str, plot.refusals))) or "Nothing to draw", 40, max_lines=10)
        axes.text(0.5, 0.5, literal(reason), transform=axes.transAxes, ha="center", va="center", color=GREY, size=7.5)
    return [*axes.collections, *axes.lines, *axes.texts]


def _mark_short_log_axis(ruler: Ruler, axis: Axis) -> None:
    """In plain numbers. Matplotlib would label the minor ticks as powers, on top of each other."""
    is_narrow = max(axis.range) < 5 * min(axis.range)
    ruler.set_major_locator(MaxNLocator(4) if is_narrow else LogLocator(subs=(1, 2, 5)))
    ruler.set_major_formatter(StrMethodFormatter("{x:.4g}"))
    ruler.set_minor_formatter(NullFormatter())


def line_style(curve: Curve) -> dict[str, Any]:
    style: dict[str, Any] = {"color": curve.color, "alpha": curve.opacity}
    if curve.marker:
        return style | {"ls": "none", "marker": _MARKERS[curve.marker], "ms": 3.5, "mfc": "none", "mew": 0.7}
    dashes = [length * _POINTS_PER_PIXEL for length in curve.dash]
    return style | {"ls": (0, dashes) if dashes else "-", "lw": curve.width * _POINTS_PER_PIXEL}


def _draw_curve(axes: Axes, curve: Curve) -> None:
    crowded = bool(curve.marker) and len(curve.x) > _MOST_VECTOR_MARKERS
    axes.plot(curve.x, curve.y, rasterized=crowded, **line_style(curve))
    if curve.error is not None:
        known = np.isfinite(curve.y + curve.error)
        x, y, error = curve.x[known], curve.y[known], curve.error[known]
        axes.vlines(x, y - error, y + error, color=curve.color, lw=0.6, alpha=line_style(curve)["alpha"])


def _label(axis: Axis) -> str:
    return axis.label if axis.unit else axis.symbol


def _typeset(text: str) -> str:
    return SUBSCRIPT.sub(lambda match: "$_{" + match[1].replace(" ", r"\ ") + "}$", literal(text))
