"""The empty figures that every plot is a copy of.

Rendering with HoloViews takes far too long to do for each visitor, so it happens once per process. The browser then
copies a figure for each plot that it shows, and a layer for each curve.
"""

from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
from bokeh.core.serialization import Serializer
from bokeh.models import BoxZoomTool, HoverTool, Plot, Range1d

# The browser names each layer after its curve, and puts the axes' units in place of the braces.
_TOOLTIP = "$name: $snap_y{%.4g} {y} at $snap_x{%.4g} {x}"
_SCALES = {"linear-linear": (False, False), "linear-log": (False, True), "log-log": (True, True)}


def blank_figures() -> dict[str, Any]:
    """Serialised: a figure for each pair of scales, and a layer for each kind of mark."""
    figures = {name: _figure(*logs) for name, logs in _SCALES.items()}
    models = figures | _layers()
    return {name: Serializer(deferred=False).encode(model) for name, model in models.items()}


def _layers() -> dict[str, Any]:
    """Their columns are `x` and `y`, with `low` and `high` for error bars and `text` for tags."""
    data = {"x": [1.0], "y": [1.0], "low": [1.0], "high": [1.0], "text": [""]}
    elements = {
        "line": hv.Curve(data, "x", "y"),
        "points": hv.Scatter(data, "x", "y"),
        "bars": hv.Segments(data, ["x", "low", "y", "high"], []),
        "tags": hv.Labels(data, ["x", "y"], "text"),
    }
    layers = dict(zip(elements, hv.render(hv.Overlay(elements.values()), backend="bokeh").renderers, strict=True))
    layers["line"].glyph.update(line_join="round")
    layers["points"].glyph.update(fill_color=None, hatch_color=None, line_width=1.1)
    layers["bars"].glyph.update(x0="x", x1="x", y0="low", y1="high", line_width=1)
    layers["tags"].glyph.update(text_color="color", text_align="left", text_baseline="bottom", x_offset=3)
    for layer in layers.values():
        layer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None, hover_glyph=None)
        layer.data_source.data = {}
    return layers


def _figure(log_x: bool, log_y: bool) -> Plot:
    frame = hv.Curve([(1, 1), (10, 10)]).opts(
        logx=log_x, logy=log_y, show_grid=True, toolbar=None, responsive=True, backend="bokeh"
    )
    figure = hv.render(frame, backend="bokeh")
    hover = HoverTool(
        renderers=[],
        tooltips=_TOOLTIP,
        formatters={"$snap_x": "printf", "$snap_y": "printf"},
        line_policy="nearest",
        limit=1,
    )
    zoom = BoxZoomTool()
    figure.update(
        title=None,
        renderers=[],
        tools=[hover, zoom],
        output_backend="canvas",  # without a GPU, WebGL doubles the time to paint
        sizing_mode="stretch_both",
        x_range=Range1d(start=1, end=10),
        y_range=Range1d(start=1, end=10),
        background_fill_color=None,
        border_fill_color=None,
        outline_line_color=None,
        context_menu=None,
        lod_threshold=None,
        min_border_top=8,
        min_border_right=14,
        min_border_bottom=0,
    )
    figure.toolbar.update(active_drag=zoom, active_scroll=None)
    for axis in figure.axis:
        # The page shows the labels itself, because a canvas has no subscripts.
        axis.update(axis_label_text_font_size="0px", axis_label_standoff=0)
        axis.update(major_tick_in=0, major_tick_out=4, minor_tick_line_color=None)
    if log_x:  # few decades, which read better as plain numbers
        for axis in figure.axis:
            axis.formatter.min_exponent = 4
    return figure
