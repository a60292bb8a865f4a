"""The public functions."""

from collections.abc import Sequence
from typing import Any, cast

from ..model.electrolyte import Electrolyte
from ..model.errors import ParameterError
from .methods import FITS
from .outcome import Comparison, Fit
from .run import compared
from .source import Data

_KEYWORDS = {
    "fit": "pmdft.fit",
    "grahame": 'pmdft.fit with method="grahame"',
    "surface_charge LEFT,RIGHT": "surface_charge=(left, right)",
}


def compare(
    data: Data, electrolyte: Electrolyte | None = None, functional: str | Sequence[str] | None = None, **keywords: Any
) -> Comparison:
    """How far your data lie from each functional. What is assumed or doubted is logged, and kept in the result.

    Args:
        data: the path of a table or a workbook, or a pandas DataFrame. Its headings say what it holds, in which units.
        electrolyte: the bulk fluid, an `Electrolyte`. Or give the arguments of `Electrolyte.salt` as keywords: without
            `concentration`, the data's own is taken.
        functional: a key such as "mf", or several; by default all.
        **keywords: the flags of `pmdft compare`. For the walls, those of the solvers: `voltage`, `potential`,
            `surface_charge`, `plate_potentials`, `floating`, `gap`, `stern_capacitance`, `shape` and `radius`. For the
            reading: `kind`, `columns` and `set` (by name, or by number from 1), `x_unit`, `y_unit`, `shift` (nm or V,
            added to x), `offset` (V, added to a potential profile), `area` (cm²), `probe_radius` (µm), `from_centre`.

    Returns:
        A `Comparison`, which `pmdft.plot` draws.

    Raises:
        ParameterError: an argument is out of range, or the data cannot be read in one way only. The message names the
            keywords that would settle it.
        NoSolutionError: none of the functionals has a solution.
        OSError: the file cannot be read.
    """
    if "functionals" in keywords and functional is None:  # as the dashboard and the result call them
        functional = keywords.pop("functionals")
    return compared(data, {"electrolyte": electrolyte, "functional": functional, **keywords}, _as_keyword)


def fit(
    data: Data,
    electrolyte: Electrolyte | None = None,
    functional: str | Sequence[str] | None = None,
    *,
    method: str = "stern",
    stern_capacitance: float | None = None,
    point_of_zero_charge: float | None = None,
    shift: float | None = None,
    **keywords: Any,
) -> Fit:
    """The inner layer and the point of zero charge of a capacitance or charge curve. A value that is given is held.

    Args:
        data, electrolyte, functional: as for `compare`.
        method: "stern" fits a constant layer. "grahame" takes the layer from the curve at the electrolyte's
            concentration, and compares its predictions with the curves at the data's other concentrations.
        stern_capacitance: in F/m²; `math.inf` for no layer.
        point_of_zero_charge: in V on the data's own scale.
        shift: in V, to add to the data's potentials; in place of `point_of_zero_charge`.
        **keywords: as for `compare`.

    Returns:
        A `Fit`, which `pmdft.plot` draws.

    Raises:
        ParameterError: as for `compare`; or the data do not tell the point of zero charge, and none is given.
        NoSolutionError: none of the functionals has a solution.
        OSError: the file cannot be read.
    """
    if method not in tuple(FITS):
        raise ParameterError(f"method = {method!r} is not one of {', '.join(FITS)}")
    held = {"stern_capacitance": stern_capacitance, "point_of_zero_charge": point_of_zero_charge, "shift": shift}
    return cast(Fit, compare(data, electrolyte, functional, **({"fit": method} | held | keywords)))


def _as_keyword(choice: str) -> str:
    return _KEYWORDS.get(choice, f"{choice}=")
