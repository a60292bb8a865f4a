"""A capacitance for a table that has only impedances: that of a resistor and a capacitor in series."""

import re
from dataclasses import replace

import numpy as np

from .table import FileColumn, Table
from .vocabulary.headings import heading_of
from .vocabulary.quantities import CAPACITANCE
from .vocabulary.units import known, parsed, without_markup

_Z = r"z[ _]?(?:''|\"|′′|im(?:ag\w*)?)|im(?:ag\w*)? ?\(?z\)?"
_IMAGINARY = re.compile(rf"(-?) ?(?:{_Z})(?:\(b\))?[ _/(\[]*(.*?)[)\]]?", re.IGNORECASE)  # its sign and its unit
_ANGULAR = re.compile("ω|omega|angular", re.IGNORECASE)


def with_capacitance(table: Table) -> Table:
    if any(CAPACITANCE in each.heading.meanings and each.heading.unit for each in table.columns):
        return table
    frequency = next(
        (each for each in table.columns if each.heading.is_frequency and not _ANGULAR.search(each.name)), None
    )
    hertz = parsed(frequency.heading.unit or "Hz") if frequency else known("Hz")
    values = frequency.values if frequency else table.remarks.frequency
    for column in table.columns:
        found = _IMAGINARY.fullmatch(without_markup(column.name))
        unit = found and parsed(re.sub("(?<=[kM])Ω", "ohm", found[2]) or "ohm")
        if found and unit and hertz and values is not None and not column.words:
            with np.errstate(all="ignore"):
                farads = (1 if found[1] else -1) / (2 * np.pi * values * hertz.factor * column.values * unit.factor)
            heading = heading_of("Cs (F)" if unit.powers == known("ohm").powers else "Cs (F/m2)")
            source = f"the file has impedances in ohm but no capacitance: took C = −1/(ωZ″) from {column}"
            source += " (assumed in ohm)" * (not found[2])
            if frequency and not frequency.heading.unit:
                source += f" and {frequency} (assumed in Hz)"
            if not (frequency and frequency.varies):
                source += f" at {np.fmax.reduce(values, axis=None) * hertz.factor:g} Hz"
            made = FileColumn("−1/(ωZ″)", heading, np.where(np.isinf(farads), 0, farads), column.lines, source=source)
            return replace(table, columns=(*table.columns, replace(made, problem=column.problem)))
    return table
