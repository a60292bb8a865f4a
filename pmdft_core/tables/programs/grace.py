"""Grace's .xvg, as GROMACS writes it: labels and legends after an @, and an & between sets."""

import re

from .. import layout
from ..blocks import Block
from ..layout import Line
from ..names import is_comment, tidied

_SETTING = re.compile(
    r'@\s*(?:([xy])axis\s+label|s(\d{1,4})\s+legend|legend\s+string\s+(\d{1,4})|((?:sub)?title))\s+"(.*)"'
)
_ERROR_BARS = re.compile(r"@\s*type\s+xy((?:d[xy])+)", re.IGNORECASE)


def blocks(lines: list[Line]) -> list[Block] | None:
    commands = [line.text.strip() for line in lines if line.text.lstrip().startswith("@")]
    said = {found[1] or found[2] or found[3] or found[4]: found[5] for found in map(_SETTING.match, commands) if found}
    if not said:
        return None
    sets: list[list[Line]] = [[]]
    for line in lines:
        if line.text.strip() == "&":
            sets.append([])
        elif not is_comment(line):
            sets[-1].append(line)
    separator = layout.find_separator([line for rows in sets for line in rows])
    errors = max((len(found[1]) // 2 for found in map(_ERROR_BARS.match, commands) if found), default=0)
    remarks = [said.get("title", ""), said.get("subtitle", "")]
    reference = "".join(re.findall(r"^reference (?:\w*name )?(\S+)$", remarks[1]))  # the ion that the others lie around
    found_blocks, curve = [], 0
    for rows in filter(None, sets):
        width = len(layout.values_of(rows[0], separator))
        legends = [said.get(str(curve + place), "") for place in range(1 if errors else width - 1)]
        names = [
            said.get("x", ""),
            *(f"{reference} {each} {said.get('y', '')}" for each in legends),
            *["error"] * errors,
        ]
        found_blocks.append(Block(rows, separator, list(map(tidied, names)), None, remarks, "".join(legends[:1])))
        curve += len(legends)
    return found_blocks
