"""The page, as Panel serves it to one visitor."""

import panel as pn

from .channel import open_channel
from .markup import page_template


def create_page() -> pn.Template:
    """A session holds one Bokeh model. The controls are plain HTML, and the browser copies the figures."""
    if document := pn.state.curdoc:
        open_channel(document)
    page = pn.Template(page_template())
    page.add_variable("root", f"{pn.state.rel_path}/" if pn.state.rel_path else "")
    return page


def warm_up() -> None:
    """Does now what would otherwise keep the first visitor waiting."""
    page_template()
