"""DL_POLY's RDFDAT and ZDNDAT: a title, the numbers of blocks and of rows, and each block under its atoms' names."""

import re

from ..blocks import Block
from ..layout import SPACES, Line
from ..names import tidied

_COUNTS = re.compile(r"\s*[0-9]{1,9}\s+([0-9]{1,9})\s*")
_ATOMS = re.compile(r"\s*[A-Za-z]\S{0,7}(\s+[A-Za-z]\S{0,7})?\s*")


def blocks(lines: list[Line]) -> list[Block] | None:
    start = next((place for place, line in enumerate(lines[:2]) if _COUNTS.fullmatch(line.text)), None)
    if start is None or not (body := lines[start + 1 :]):
        return None
    length = 1 + int(lines[start].text.split()[1])
    if not all(_ATOMS.fullmatch(line.text) for line in body[::length]) or len(body) % length or length < 3:
        return None
    found, title = [], [line.text for line in lines[:start]]
    for place in range(0, len(body), length):
        atoms = tidied(body[place].text)
        names = ["r (Å)", f"g(r) {atoms}"] if " " in atoms else ["z (Å)", f"density {atoms} (1/Å3)"]
        names += ["integral"] * (len(body[place + 1].text.split()) == 3)
        found.append(Block(body[place + 1 : place + length], SPACES, names, None, title, atoms))
    return found
