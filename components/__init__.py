"""The dashboard: its state, plots, page and server. The physics is in `pmdft_core`.

The package's name is `pmdft._components`. Tests and benchmarks import it by its folder's name, and the code below
gives them the same modules, so that none is loaded twice.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType


class _Alias(SourceFileLoader):
    @classmethod
    def find_spec(cls, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name.startswith("components.") and (spec := PathFinder.find_spec(name, path)):
            spec.loader = cls(name, str(spec.origin))
            return spec
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[self.name] = import_module(f"pmdft._{self.name}")


if __name__ == "components":
    sys.meta_path.insert(0, _Alias)
    sys.modules[__name__] = import_module("pmdft._components")
