"""Electric double layers from classical density functional theory: the solvers, `plot` and the `Dashboard`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

import pmdft_core

_HOMES = dict.fromkeys(pmdft_core.__all__, "pmdft_core") | {
    "Dashboard": "pmdft._components.browser.dashboard",
    "plot": "pmdft._components.export.results",
}

if TYPE_CHECKING:
    from pmdft._components.browser.dashboard import Dashboard as Dashboard
    from pmdft._components.export.results import plot as plot
    from pmdft_core import *
else:
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> Any:
        """Each name loads on first use, so that a script that only solves never waits for Panel or HoloViews."""
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return sorted(_HOMES)
