"""Files whose long lists of settings would pass for rows of numbers."""

import re

from ..blocks import Block, plain_blocks
from ..cells import number
from ..layout import Line, split
from ..names import tidied


def ec_lab(lines: list[Line]) -> list[Block] | None:
    """BioLogic's .mpt gives the number of the line that holds the names."""
    counts = (re.match(r"Nb header lines\s*:\s*([0-9]{1,6})", line.text) for line in lines[:3])
    if not (count := next(filter(None, counts), None)):
        return None
    blocks = plain_blocks([line for line in lines if line.number >= int(count[1])])
    settings = [line.text for line in lines if line.number < int(count[1])]
    for block in blocks:
        block.remarks = [text for text in settings if re.match(r"Electrode surface area|Electrolyte|Comments", text)]
    return blocks


def gamry(lines: list[Line]) -> list[Block] | None:
    """In a .DTA, each table has a row of names and one of units, and all its rows begin with a tab."""
    if not lines or lines[0].text.strip() != "EXPLAIN":
        return None
    settings = [split(line.text, "\t") for line in lines if not line.text.startswith("\t")]
    areas = [cells[2] for cells in settings if cells[0] == "AREA" and len(cells) > 2]
    remarks = [f"area: {area} cm2" for area in areas if number(area) != 1]  # 1 is written where none was entered
    tables: list[tuple[str, list[Line]]] = []
    for line in lines:
        if not line.text.startswith("\t"):
            tables.append((line.text, []))
        elif tables:
            tables[-1][1].append(line)
    blocks = []
    for title, rows in tables:
        if "\tTABLE" in title and len(rows) > 2:
            headings = zip(*(split(row.text, "\t") for row in rows[:2]), strict=False)
            names = [tidied(f"{name} ({unit})" if unit.strip("#") else name) for name, unit in headings]
            blocks.append(Block(rows[2:], "\t", names, None, remarks, title.split()[0]))
    return blocks
