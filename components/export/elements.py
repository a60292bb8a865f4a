"""Plot descriptions as HoloViews objects."""

from collections.abc import Sequence
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh

from ..plots.description import Curve, Plot
from .notebook import prepare_notebook
from .text import literal, without_markup


def as_holoviews(plots: Sequence[Plot]) -> hv.Overlay | hv.Layout:
    """Return the plots styled for Bokeh, and for Matplotlib if that extension is loaded."""
    prepare_notebook()
    if hv.Store.current_backend not in hv.Store.renderers:
        hv.Store.set_current_backend("bokeh")
    overlays = [_overlay(plot) for plot in plots]
    if len(overlays) == 1:
        return overlays[0]
    return _styled(hv.Layout(overlays).cols(2), {"shared_axes": False}, {}, {"hspace": 0.35, "vspace": 0.35})


def _overlay(plot: Plot) -> hv.Overlay:
    x, y = (hv.Dimension(without_markup(axis.symbol), unit=axis.unit or None) for axis in (plot.x, plot.y))
    title = "\n".join((plot.title, *map(str, plot.notes))).replace("{", "{{").replace("}", "}}")  # HoloViews formats it
    frame: dict[str, Any] = {"show_grid": True, "show_legend": True}
    frame |= {"xlim": plot.x.range, "ylim": plot.y.range, "logx": plot.x.log, "logy": plot.y.log}
    bokeh = {"title": title, "frame_width": 300, "frame_height": 240, "fontsize": {"title": 10, "legend": 8}}
    bokeh |= {"backend_opts": {"plot.output_backend": "canvas"}}  # WebGL blots closely spaced points
    matplotlib = {"title": literal(title), "fontsize": {"title": 10, "legend": 7}}
    # On the elements, because an overlay's own options are lost when more is laid over it.
    elements = [_styled(_element(curve, x, y), frame, bokeh, matplotlib) for curve in plot.curves]
    labels = {curve.label: literal(curve.label) for curve in plot.curves}
    return _styled(hv.Overlay(elements), {}, {"legend_position": "right"}, {"legend_labels": labels})


def _element(curve: Curve, x: hv.Dimension, y: hv.Dimension) -> hv.Element:
    element = (hv.Scatter if curve.marker else hv.Curve)((curve.x, curve.y), x, y, label=curve.label)
    if curve.marker:
        bokeh: dict[str, Any] = {"marker": curve.marker, "size": 8, "fill_alpha": 0, "line_width": 1.8}
        matplotlib: dict[str, Any] = {"marker": "s"}
    else:
        bokeh = {"line_dash": list(curve.dash) or "solid", "line_width": curve.width}
        matplotlib = {"linestyle": (0, curve.dash) if curve.dash else "-", "linewidth": 0.65 * curve.width}
    return _styled(element, {"color": curve.color}, bokeh | {"tools": ["hover"]}, matplotlib)


def _styled(thing: Any, common: dict[str, Any], bokeh: dict[str, Any], matplotlib: dict[str, Any]) -> Any:
    for backend, own in (("bokeh", bokeh), ("matplotlib", matplotlib)):
        if backend in hv.Store.renderers:
            thing = thing.opts(backend=backend, **common, **own)
    return thing
