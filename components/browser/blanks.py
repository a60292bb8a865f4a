"""The empty figures that every plot is a copy of.

Rendering with HoloViews takes far too long to do for each visitor, so it happens once per process. The browser then
copies a figure for each plot that it shows, and adds a layer for each curve.
"""

from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
from bokeh.document import Document
from bokeh.models import BoxZoomTool, HoverTool, Plot, Range1d

# The browser names each layer after its curve, and puts the axes' units in place of the braces.
_TOOLTIP = "$name: $snap_y{%.4g} {y} at $snap_x{%.4g} {x}"
_SCALES = {"linear-linear": (False, False), "linear-log": (False, True), "log-log": (True, True)}


def blank_figures() -> dict[str, Any]:
    """A Bokeh document for each pair of scales."""
    blanks = {}
    for name, logs in _SCALES.items():
        document = Document()
        document.config.update(notifications=None)
        document.add_root(_figure(*logs))
        blanks[name] = document.to_json(deferred=False) | {"defs": []}
    return blanks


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
