"""How a visitor's file is read and fitted, as a text that their browser keeps and hands back with the file."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, astuple, dataclass, replace
from typing import Any, NamedTuple

from pmdft_core.functionals import FUNCTIONALS
from pmdft_core.model import RADIUS, SHAPES, Electrolyte, Ion, ParameterError
from pmdft_core.tables import Measurement, Selection

from ..state import PARAMETERS, State
from ..state.kinds import number, one_of
from ..views.upload import Calibration, FileFit, Held, Upload, checked_choice

_LONGEST_MEMO = 20_000


class FittedLayer(NamedTuple):
    """A Stern capacitance that a fit has put into the state."""

    value: float | None  # µF/cm²
    typed: float | None  # the visitor's own value, which it replaced
    key: str  # of the file


@dataclass(frozen=True)
class FileRecord:
    """What the browser keeps beside a file's bytes."""

    key: str
    name: str
    memo: str


class Recalled(NamedTuple):
    upload: Upload
    layers: tuple[FittedLayer, ...] = ()
    values: Mapping[str, object] | None = None  # the parameters that Undo brings back with it


def record_of(
    upload: Upload, layers: Sequence[FittedLayer] = (), values: Mapping[str, str] | None = None
) -> FileRecord:
    memo: dict[str, Any] = {"selection": asdict(upload.selection), "held": upload.held._asdict(), "fit": upload.fit}
    if upload.calibration:
        place, electrolyte, *rest = upload.calibration
        medium = electrolyte.bjerrum_length, electrolyte.temperature
        memo["calibration"] = place, list(map(astuple, electrolyte.ions)), medium, *rest
    return FileRecord(upload.key, upload.name, json.dumps(memo | {"layers": layers, "values": values or {}}))


def recalled(upload: Upload, text: str, state: State) -> Recalled:
    """Return the upload with a memo's settings, checked like any request. Raises ParameterError for a bad memo."""
    try:
        memo = json.loads(text[:_LONGEST_MEMO])
        upload = replace(
            upload,
            selection=Selection(**_checked(memo["selection"])),
            held=Held(**_checked(memo["held"])),
            fit=_fit(state, *memo["fit"]) if memo["fit"] else None,
            calibration=_calibration(*memo["calibration"]) if "calibration" in memo else None,
        )
        if isinstance(upload.reading(state), Measurement):
            _ = upload.inner_layer
        layers = (FittedLayer(_layer(value), _layer(typed), str(key)) for value, typed, key in memo["layers"])
        return Recalled(upload, tuple(layers), dict(memo["values"]))
    except (ValueError, TypeError, LookupError, ArithmeticError, AttributeError, RecursionError):
        raise ParameterError(f"{upload.name} is back, but its settings and its fit could not be restored") from None


def _checked(choices: Any) -> dict[str, Any]:
    return {name: checked_choice(name, value) for name, value in choices.items()}


def _layer(value: Any) -> float | None:
    return PARAMETERS["stern_capacitance"].read("stern_capacitance", value)


def _fit(state: State, functional: Any, layer: Any, shift: Any, basis: Any, outcome: Any) -> FileFit:
    functional = one_of("functional", functional, (*FUNCTIONALS, *state.own))
    return FileFit(functional, _layer(layer), checked_choice("shift", shift), str(basis), tuple(map(str, outcome)))


def _calibration(place: Any, ions: Any, medium: Any, shape: Any, shift: Any, outcome: Any) -> Calibration:
    if shape:
        shape = {"shape": one_of("shape", shape["shape"], SHAPES), "radius": number("radius", shape["radius"], RADIUS)}
    electrolyte = Electrolyte([Ion(*ion) for ion in ions], *medium)
    return Calibration(int(place), electrolyte, shape or {}, checked_choice("shift", shift), tuple(map(str, outcome)))
