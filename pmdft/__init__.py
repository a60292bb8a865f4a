"""Electric double layers from classical density functional theory: the solvers, `plot` and the `Dashboard`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

import pmdft_core

_HOMES = {"Dashboard": "pmdft._components.browser.dashboard", "plot": "pmdft._components.export.results"}

if TYPE_CHECKING:
    from pmdft._components.browser.dashboard import Dashboard as Dashboard
    from pmdft._components.export.results import plot as plot
    from pmdft_core import *
else:

    def __getattr__(name: str) -> Any:
        """Each name loads on first use, so that a script that only solves never waits for Panel or HoloViews."""
        if name == "__all__":
            return __dir__()
        if name in _HOMES:
            return getattr(import_module(_HOMES[name]), name)
        if name.startswith("_") or name not in pmdft_core.__all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(pmdft_core, name)

    def __dir__() -> list[str]:
        return sorted([*pmdft_core.__all__, *_HOMES])
