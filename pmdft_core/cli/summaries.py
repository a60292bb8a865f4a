"""What each command prints, as JSON."""

import json
import math
from typing import Any

import numpy as np

from ..faults import WorkerFault
from ..sweeps import sweep
from ..sweeps.calculations import solve
from ..sweeps.grid import states_of
from ..sweeps.rows import is_fault
from .compare import compare
from .single import solve_one


def summary_of(options: dict[str, Any]) -> str:
    return json.dumps(_strict(_run(**options)), indent=2, allow_nan=False)


def _run(command: str, **options: Any) -> dict[str, Any]:
    if command == "compare":
        return compare(**options)
    if command == "sweep":
        return _sweep(**options)
    return solve_one(command, **options)


def _sweep(calculation: str, output: str, **options: Any) -> dict[str, Any]:
    rows = sweep(calculation, output=output, **options)
    if faults := [index for index, row in enumerate(rows) if is_fault(row)]:
        fault = WorkerFault(f"in {len(faults)} of the {len(rows)} rows of {output}, {rows[faults[0]]['error']}")
        grid = {name: value for name, value in options.items() if name not in ("executor", "workers", "progress")}
        try:
            solve(calculation, states_of(calculation, grid)[faults[0]])  # a row has no room for the traceback
        except Exception as cause:
            raise fault from cause
        raise fault
    return {"output": output, "states": len(rows), "failed": sum(bool(row["error"]) for row in rows)}


def _strict(value: Any) -> Any:
    """JSON has no infinity, so a wavelength without end is null."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {name: _strict(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
