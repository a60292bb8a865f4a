"""The page's CSV export, as far as reading it back needs. Files of every version must open for ever.

Version 1 names its columns `PLOT x: SYMBOL (UNIT)` and `PLOT y: CURVE (UNIT)`. A y belongs to the last x before it.
"""

import re
from collections.abc import Sequence

from ..errors import ParameterError

VERSION = 1
FIRST_LINE = f"# pmdft export format {VERSION}"


def is_export(line: str) -> bool:
    match = re.match(r'"?# pmdft export format (\d{1,9})', line)
    if match and int(match[1]) > VERSION:
        raise ParameterError(
            f"the file has export format {match[1]}, and this pmdft reads formats up to {VERSION}. Update pmdft"
        )
    return match is not None


def column_name(plot: str, axis: str, label: str, unit: str) -> str:
    return f"{plot} {axis}: {label} ({unit or 'dimensionless'})"


def first_curves(names: Sequence[str], plot: str, series: Sequence[str]) -> tuple[int, tuple[int | None, ...]] | None:
    """The plot's first x column and, for each series, its first curve on that x."""
    xs = [index for index, name in enumerate(names) if name.startswith(f"{plot} x: ")]
    if not xs:
        return None
    ys = [index for index in range(xs[0], [*xs, len(names)][1]) if names[index].startswith(f"{plot} y: ")]
    if len(series) == 1:
        return xs[0], (ys[0] if ys else None,)
    return xs[0], tuple(next((index for index in ys if f" {name} (" in names[index]), None) for name in series)
