"""The text files of programs that write no plain table. Each adapter knows its own by content, or gives None."""

import re

from ..model import ParameterError, quoted
from .blocks import Block, is_comment, plain_blocks, tidied
from .cells import number
from .layout import SPACES, Line, find_separator, split, values_of
from .vocabulary.species import named_signs

_GRACE_SETTING = re.compile(
    r'@\s*(?:([xy])axis\s+label|s(\d{1,4})\s+legend|legend\s+string\s+(\d{1,4})|((?:sub)?title))\s+"(.*)"'
)
_ERROR_BARS = re.compile(r"@\s*type\s+xy((?:d[xy])+)", re.IGNORECASE)
_FRAMES = re.compile(r"#\s*time\s?step\s+number-of-", re.IGNORECASE)
_LAMMPS_UNITS = "LAMMPS units"  # which the file does not record, and which are never pmdft's defaults
_COUNTS = re.compile(r"\s*[0-9]{1,9}\s+([0-9]{1,9})\s*")
_ATOMS = re.compile(r"\s*[A-Za-z]\S{0,7}(\s+[A-Za-z]\S{0,7})?\s*")


def blocks_of(lines: list[Line]) -> list[Block]:
    adapters = _grace, _lammps, _dl_poly, _ec_lab, _gamry
    return next(filter(None, (adapter(lines) for adapter in adapters)), None) or plain_blocks(lines)


def _grace(lines: list[Line]) -> list[Block] | None:
    """Read Grace's .xvg, as GROMACS writes it: labels and legends after an @, and an & between sets."""
    commands = [line.text.strip() for line in lines if line.text.lstrip().startswith("@")]
    settings = filter(None, map(_GRACE_SETTING.match, commands))
    said = {found[1] or found[2] or found[3] or found[4]: found[5] for found in settings}
    if not said:
        return None
    sets: list[list[Line]] = [[]]
    for line in lines:
        if line.text.strip() == "&":
            sets.append([])
        elif not is_comment(line):
            sets[-1].append(line)
    separator = find_separator([line for rows in sets for line in rows])
    errors = max((len(found[1]) // 2 for found in map(_ERROR_BARS.match, commands) if found), default=0)
    remarks = [said.get("title", ""), said.get("subtitle", "")]
    reference = "".join(re.findall(r"^reference (?:\w*name )?(\S+)$", remarks[1]))  # the ion that the others lie around
    found_blocks, curve = [], 0
    for rows in filter(None, sets):
        width = len(values_of(rows[0], separator))
        legends = [said.get(str(curve + place), "") for place in range(1 if errors else width - 1)]
        ys = [f"{reference} {each} {said.get('y', '')}" for each in legends]
        names = [tidied(name) for name in (said.get("x", ""), *ys, *["error"] * errors)]
        found_blocks.append(Block(rows, separator, names, None, remarks, "".join(legends[:1])))
        curve += len(legends)
    return found_blocks


def _lammps(lines: list[Line]) -> list[Block] | None:
    """Read LAMMPS's fix ave/chunk or fix ave/time: frames, each under its time step and its number of rows."""
    comments = [line.text for line in lines[:20] if is_comment(line)]
    place = next((place for place, text in enumerate(comments[:-1]) if _FRAMES.match(text)), None)
    if place is None:
        return None
    names = [tidied(name) for name in comments[place + 1].lstrip("# ").split()]
    group = "".join(re.findall(r" and group( \S+)\s*$", comments[0]))
    names = [name + group * (name.startswith("density") and any(named_signs(group))) for name in names]
    remarks = [*comments[:place], f"lengths in {_LAMMPS_UNITS}, densities in {_LAMMPS_UNITS}"]
    content = [line for line in lines if not is_comment(line)]
    separator, frames, start = find_separator(content), [], 0
    while start < len(content):
        step, count, *_ = (*values_of(head := content[start], separator), "")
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


def _dl_poly(lines: list[Line]) -> list[Block] | None:
    """Read RDFDAT or ZDNDAT: a title, the numbers of blocks and of rows, and each block under its atoms' names."""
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


def _ec_lab(lines: list[Line]) -> list[Block] | None:
    """Read BioLogic's .mpt, whose settings would pass for rows. It gives the number of the line with the names."""
    counts = (re.match(r"Nb header lines\s*:\s*([0-9]{1,6})", line.text) for line in lines[:3])
    if not (count := next(filter(None, counts), None)):
        return None
    blocks = plain_blocks([line for line in lines if line.number >= int(count[1])])
    settings = [line.text for line in lines if line.number < int(count[1])]
    for block in blocks:
        block.remarks = [text for text in settings if re.match(r"Electrode surface area|Electrolyte|Comments", text)]
    return blocks


def _gamry(lines: list[Line]) -> list[Block] | None:
    """Read a .DTA. Each table has a row of names and one of units, and all its rows begin with a tab."""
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
