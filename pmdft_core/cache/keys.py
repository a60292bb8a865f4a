"""One name for each calculation: its function, every input, and the code that would run."""

import dataclasses
import hashlib
import inspect
import json
from collections.abc import Callable
from functools import lru_cache
from numbers import Real
from typing import Any

import numpy as np

from ..functionals import Functional
from ..version import SOLVER

_signature = lru_cache(maxsize=64)(inspect.signature)


def key(function: Callable[..., object], /, *args: Any, **kwargs: Any) -> str:
    """Return a call's key, however its arguments are spelt. Raise TypeError for arguments that no solver takes."""
    call = _signature(function).bind(*args, **kwargs)
    call.apply_defaults()
    if not hasattr(function, "__qualname__"):
        raise TypeError(f"{function!r} has no name to be cached under")
    description = [SOLVER, function.__module__, function.__qualname__, _canonical(call.arguments)]
    return hashlib.sha256(json.dumps(description, sort_keys=True).encode()).hexdigest()


def _canonical(value: object) -> object:
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, Functional):
        return value.fingerprint
    if isinstance(value, Real):
        try:
            return float(value) + 0.0
        except OverflowError:
            raise TypeError("a number is too large to be cached") from None
    if isinstance(value, list | tuple | range | np.ndarray):
        return [_canonical(item) for item in value]
    if isinstance(value, dict):
        return {"dict": {name: _canonical(item) for name, item in value.items()}}
    if dataclasses.is_dataclass(value):
        return {type(value).__qualname__: [_canonical(getattr(value, f.name)) for f in dataclasses.fields(value)]}
    raise TypeError(f"a {type(value).__name__} cannot be part of a cache key")
