"""Runs a command: JSON on stdout, or one line on stderr and a non-zero status."""

import io
import json
import math
import sys
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from typing import Any

import numpy as np

from ..errors import NoSolutionError, ParameterError
from ..sweeps import sweep
from .compare import compare
from .parser import parse
from .single import solve_one

_FAILED, _BAD_INPUT, _INTERRUPTED = 1, 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # the help has letters that a Windows code page lacks
    options: dict[str, Any] = {}
    try:
        options = parse(sys.argv[1:] if arguments is None else arguments)
        print(json.dumps(_strict(_run(**options)), indent=2, allow_nan=False), flush=True)
    except ParameterError as error:
        return _complain(str(error), _BAD_INPUT)
    except NoSolutionError as error:
        return _complain(str(error), _FAILED)
    except BrokenPipeError:  # whoever reads the output has seen enough
        sys.stdout = io.StringIO()
    except OSError as error:
        return _complain(f"{error.filename}: {error.strerror}" if error.filename else str(error), _FAILED)
    except BrokenExecutor as error:
        return _complain(f"{str(error).rstrip('.')}. Run the same command to resume", _FAILED)
    except KeyboardInterrupt:
        advice = ". Run the same command to resume" if options.get("command") == "sweep" else ""
        return _complain(f"interrupted{advice}", _INTERRUPTED)
    return 0


def _run(command: str, **options: Any) -> dict[str, Any]:
    if command == "compare":
        return compare(**options)
    if command != "sweep":
        return solve_one(command, **options)
    rows = sweep(**options)
    return {"output": options["output"], "states": len(rows), "failed": sum(bool(row["error"]) for row in rows)}


def _strict(value: Any) -> Any:
    """JSON has no infinity, so a wavelength without end is null."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {name: _strict(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _complain(message: str, status: int) -> int:
    print("pmdft:", "".join(letter if letter.isprintable() else " " for letter in message), file=sys.stderr)
    return status
