"""The output of LAMMPS's fix ave/chunk and fix ave/time: frames, each under its time step and its number of rows."""

import re

from ...model.errors import ParameterError
from ...quoting import quoted
from .. import layout
from ..blocks import Block
from ..layout import Line
from ..names import is_comment, tidied
from ..vocabulary.species import named_signs

_FRAMES = re.compile(r"#\s*time\s?step\s+number-of-", re.IGNORECASE)
_UNITS = "LAMMPS units"  # which the file does not record, and which are never this program's defaults


def blocks(lines: list[Line]) -> list[Block] | None:
    comments = [line.text for line in lines[:20] if is_comment(line)]
    place = next((place for place, text in enumerate(comments[:-1]) if _FRAMES.match(text)), None)
    if place is None:
        return None
    names = [tidied(name) for name in comments[place + 1].lstrip("# ").split()]
    group = "".join(re.findall(r" and group( \S+)\s*$", comments[0]))
    names = [name + group * (name.startswith("density") and any(named_signs(group))) for name in names]
    remarks = [*comments[:place], f"lengths in {_UNITS}, densities in {_UNITS}"]
    content = [line for line in lines if not is_comment(line)]
    separator, frames, start = layout.find_separator(content), [], 0
    while start < len(content):
        step, count, *_ = (*layout.values_of(head := content[start], separator), "")
        if not re.fullmatch(r"[0-9]{1,9}", count):
            raise ParameterError(
                f"line {head.number} should give a time step and a number of rows: {quoted(head.text)}"
            )
        rows = content[start + 1 : start + 1 + int(count)]
        if len(rows) < int(count):
            raise ParameterError(f"the frame at line {head.number} ends after {len(rows)} of its {count} rows")
        frames += [Block(rows, separator, names, None, remarks, f"time step {step}", is_frame=True)] * bool(rows)
        start += 1 + len(rows)
    return frames
