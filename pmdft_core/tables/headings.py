"""The columns' names, from the lines above the numbers."""

import re

from .kinds import is_unit
from .layout import SPACES, Line, split

COMMENT_MARKS = ("#", "@", "%", "!", "//")

_XVG_LABEL = re.compile(r'@\s*(?:([xy])axis\s+label|s(\d{1,4})\s+legend)\s+"(.*)"')
_NAME_AND_UNIT = re.compile(r'"[^"]*"|[^\s]+(?:\s+[(\[][^()\[\]]*[)\]])?')
_LONGEST_NAME = 200


def find_names(above: list[Line], separator: str, width: int) -> list[str] | None:
    """One name per column, or None if no line has as many."""
    names = _xvg_names(above, width) or _heading(above, separator, width)
    if names is None:
        return None
    return ["".join(filter(str.isprintable, " ".join(name.split())[:_LONGEST_NAME])) for name in names]


def _xvg_names(above: list[Line], width: int) -> list[str] | None:
    matches = (_XVG_LABEL.match(line.text) for line in above)
    labels = {match[1] or int(match[2]): match[3] for match in matches if match}
    if not labels:
        return None
    legends = (f"{labels.get(index, '')} {labels.get('y', '')}" for index in range(width - 1))
    return [labels.get("x", ""), *legends]


def _heading(above: list[Line], separator: str, width: int) -> list[str] | None:
    written = [line for line in above if not line.text.lstrip().startswith(COMMENT_MARKS)]
    for lines in (written, above):
        rows = [_names(line.text, separator, width) for line in lines[-2:]]
        if len(rows) == 2 and rows[0] and rows[1] and is_unit(rows[1][0].strip("()[]")):
            return [
                f"{name} ({unit.strip('()[]')})" if unit else name for name, unit in zip(rows[0], rows[1], strict=True)
            ]
        if rows and rows[-1] and sum(map(bool, rows[-1])) >= 2:
            return rows[-1]
    return None


def _names(text: str, separator: str, width: int) -> list[str] | None:
    text = re.sub(r"^ *(?:[#%!]+|//) *", "", text)
    spaced = [name.strip('"') for name in _NAME_AND_UNIT.findall(text)]
    aligned = re.split(r"\s{2,}|\t", text.strip())
    for names in (spaced, aligned) if separator == SPACES else (split(text, separator), aligned):
        if len(names) >= width and not any(names[width:]):
            return names[:width]
    return None
