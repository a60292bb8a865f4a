"""How a visitor's file is read and fitted, as a text that their browser keeps and hands to a later session."""

import json
from dataclasses import asdict, astuple
from typing import Any, get_args

from pmdft_core import Electrolyte, Ion, ParameterError
from pmdft_core.limits import RADIUS, SHAPES
from pmdft_core.tables import Selection

from ..state.kinds import number, one_of
from ..views.upload import Calibration, Fit, Upload, checked_choice

_LONGEST_MEMO = 10_000


def memo_of(upload: Upload) -> str:
    memo: dict[str, Any] = {"selection": asdict(upload.selection)}
    memo |= {"outcome": upload.outcome, "fitted_shift": upload.fitted_shift}
    if upload.calibration:
        place, electrolyte, shape = upload.calibration
        medium = electrolyte.bjerrum_length, electrolyte.temperature
        memo["calibration"] = place, list(map(astuple, electrolyte.ions)), medium, shape
    return json.dumps(memo)


def recalled(upload: Upload, text: str) -> Upload:
    """The memo has been in a browser, so it is checked like any request. Raises ParameterError."""
    try:
        memo = json.loads(text[:_LONGEST_MEMO])
        upload = upload.read_as(
            Selection(**{name: checked_choice(name, value) for name, value in memo["selection"].items()}),
            _calibration(*memo["calibration"]) if "calibration" in memo else None,
            tuple(map(str, memo["outcome"])),
            memo["fitted_shift"] if memo["fitted_shift"] in get_args(Fit) else None,
        )
        _ = upload.inner_layer
    except (ValueError, TypeError, LookupError, ArithmeticError, AttributeError, RecursionError):
        raise ParameterError(f"{upload.name} is back, but its settings and its fit could not be restored") from None
    return upload


def _calibration(place: Any, ions: Any, medium: Any, shape: Any) -> Calibration:
    if shape:
        shape = {"shape": one_of("shape", shape["shape"], SHAPES), "radius": number("radius", shape["radius"], RADIUS)}
    return Calibration(int(place), Electrolyte([Ion(*ion) for ion in ions], *medium), shape or {})
