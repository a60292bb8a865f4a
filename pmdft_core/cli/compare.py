"""`pmdft compare`: a comparison or a fit, as JSON."""

from typing import Any

from ..comparison import Match, compared

_FLAGS = {"grahame": "--fit grahame"}
_DEVIATION = "rms", "relative", "points", "points_outside"


def compare(file: str, **flags: Any) -> dict[str, Any]:
    found = compared(file, flags, _as_flag)
    return {
        **_fields(found, "kind", "columns", "x_unit", "y_unit", "shift", "offset"),
        **(_fields(found, "sets", "set") if len(found.sets) > 1 else {}),
        **_fields(found, "assumptions", "warnings", "rms_unit"),
        "functionals": {name: _summary(match) for name, match in found.functionals.items()}
        | {name: {"error": why} for name, why in found.failures.items()},
        "ranking": found.ranking,
    }


def _summary(match: Match) -> dict[str, Any]:
    fitted = (*match.standard_errors, "standard_errors", "held") if match.standard_errors else ()
    predictions = [_fields(each, "set", "concentration", *_DEVIATION) for each in match.predictions]
    return _fields(match, *fitted, *_DEVIATION) | ({"predictions": predictions} if predictions else {})


def _fields(result: object, *names: str) -> dict[str, Any]:
    return {name: getattr(result, name) for name in names}


def _as_flag(choice: str) -> str:
    return _FLAGS.get(choice, f"--{choice.replace('_', '-')}")
