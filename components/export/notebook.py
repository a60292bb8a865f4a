"""Spares a notebook's author the call that HoloViews and Panel need before they show anything."""

import sys

import panel as pn


def prepare_notebook() -> None:
    if not hasattr("IPython" in sys.modules and sys.modules["IPython"].get_ipython(), "kernel"):
        return
    import holoviews as hv  # late: it takes a second, and a server has no need of it

    if not hv.extension._loaded:  # nothing public tells; tests/browser/test_notebook.py fails if this moves
        pn.config.inline = True  # type: ignore[misc]  # so that it works without a network
        hv.extension("bokeh", inline=True, logo=False)
