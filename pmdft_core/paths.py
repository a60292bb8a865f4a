"""Paths as users write them."""

import os
from pathlib import Path

from .model import ParameterError


def expanded(path: str | os.PathLike[str]) -> Path:
    """Return the path with a leading ~ or ~user replaced by that home folder."""
    try:
        return Path(path).expanduser()
    except RuntimeError:
        raise ParameterError(
            f"{os.fspath(path)!r} starts with the home folder of an unknown user: give the full path"
        ) from None
