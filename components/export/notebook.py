"""Spares a notebook's author the call that HoloViews and Panel need before they show anything."""

import sys

import holoviews as hv


def prepare_notebook() -> None:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    # Nothing public tells whether the author has chosen an extension already. tests/browser/test_notebook.py needs it.
    if hasattr(shell, "kernel") and not hv.extension._loaded:
        hv.extension("bokeh", inline=True, logo=False)  # inline, so that it works without a network
