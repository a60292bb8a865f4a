"""Classical density functional theory of charged hard spheres."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

__all__ = [
    "BulkProperties",
    "CapacitanceCurve",
    "Capacitor",
    "Comparison",
    "DecayCurve",
    "DecayMode",
    "DecayModes",
    "DirectCorrelations",
    "Electrode",
    "Electrolyte",
    "Fit",
    "ForceCurve",
    "Ion",
    "Match",
    "NoSolutionError",
    "OrnsteinZernike",
    "PairCorrelations",
    "ParameterError",
    "SaltCurve",
    "StructureFactors",
    "bulk_properties",
    "capacitance_curve",
    "compare",
    "decay_curve",
    "decay_modes",
    "direct_correlations",
    "fit",
    "force_curve",
    "grahame_curve",
    "ornstein_zernike",
    "salt_curve",
    "solve_capacitor",
    "solve_electrode",
    "solve_pair_correlations",
    "structure_factors",
    "sweep",
]

if TYPE_CHECKING:
    from .api import *
else:

    def __getattr__(name: str) -> Any:
        """The solver loads on first use, so that the `pmdft` command is there to report it if that fails."""
        if name in __all__:
            return getattr(import_module(".api", __name__), name)
        if name.isidentifier() and find_spec(f"{__name__}.{name}"):
            return import_module(f".{name}", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
