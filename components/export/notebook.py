"""Loads the scripts of HoloViews and Panel into a notebook, so that its author need not call `extension()`."""

import sys

import panel as pn

_loads: dict[str | None, int] = {}  # the cell whose output holds the scripts, and its run that put them there
# Offline, an earlier `pn.extension()` holds up later scripts for 5 s, and an output gives up on them after 5 s.
# Nothing public sets either time; tests/browser/test_notebook.py fails if this one moves.
_WAIT_LESS = "window._bokeh_timeout = Math.min(window._bokeh_timeout, Date.now() + 3000);"


def prepare_notebook() -> None:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None or not hasattr(shell, "kernel"):
        return
    import holoviews as hv  # late: it takes a second, and a server has no need of it

    cell, run = shell.get_parent().get("metadata", {}).get("cellId"), shell.execution_count
    first = not hv.extension._loaded  # nothing public tells; tests/browser/test_notebook.py fails if this moves
    if first or (cell and _loads.get(cell, run) != run):  # running that cell again has discarded them
        _loads[cell] = run
        pn.config.inline = True  # type: ignore[misc]  # so that it works without a network
        hv.extension("bokeh" if first else hv.Store.current_backend, inline=True, logo=False)
        sys.modules["IPython.display"].display({"application/javascript": _WAIT_LESS}, raw=True)
