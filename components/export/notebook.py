"""Spares a notebook's author the call that HoloViews and Panel need before they show anything."""

import sys

import holoviews as hv
import panel as pn


def prepare_notebook() -> None:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    # Nothing public tells whether the author has chosen an extension already. test_notebook.py fails if it moves.
    if hasattr(shell, "kernel") and not hv.extension._loaded:
        pn.config.inline = True  # so that it works without a network
        hv.extension("bokeh", inline=True, logo=False)
