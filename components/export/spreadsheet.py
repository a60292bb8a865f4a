"""The plotted data as CSV. `pmdft_core.tables.exported` defines the format and reads it back."""

import csv
import io
import math
import re
from collections.abc import Iterator, Sequence
from itertools import groupby, zip_longest

import numpy as np

from pmdft_core.results import Array
from pmdft_core.tables.exported import FIRST_LINE, column_name
from pmdft_core.version import PROGRAM

from ..plots.description import Plot
from ..state import PARAMETERS, State
from .citation import DOI
from .text import one_line, source_of, without_markup

# Depending on its language, a spreadsheet starts a new cell at a comma or a semicolon.
_FORMULA_START = re.compile(r"([,;]\s*)(?=[=+\-@])")
_NO_COMMENT_MARK = "＃"  # looks the same, but no reader skips the rest of the line. Quotes do not stop them all.


def csv_bytes(state: State, plots: Sequence[Plot]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel garbles δ and µ."""
    columns = [column for plot in plots for column in _columns(plot)]
    file = io.StringIO()
    file.write(f"{FIRST_LINE}\n")
    file.writelines(f"# {_inert(remark)}\n" for remark in _remarks(state, plots))
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(_inert(name).replace("#", _NO_COMMENT_MARK) for name, _ in columns)
    writer.writerows(zip_longest(*(_cells(values) for _, values in columns), fillvalue=""))
    return file.getvalue().encode("utf-8-sig")


def _inert(text: str) -> str:
    """Cannot end its line or its cell, nor start a formula."""
    return _FORMULA_START.sub(r"\1'", one_line(text).replace('"', "'"))


def _cells(values: Array) -> list[str]:
    return [repr(value) if math.isfinite(value) else "" for value in np.asarray(values, float).tolist()]


def _remarks(state: State, plots: Sequence[Plot]) -> Iterator[str]:
    yield f"program: {PROGRAM}"
    yield f"theory: doi:{DOI}"
    values = state.values()
    for name in state.in_use:
        heading = PARAMETERS[name].heading("potential" if name == "voltage" and state.is_curved else name)
        yield f"{heading}: {values[name].replace(',', ' ') or 'none'}"
    yield f"link: ?{state.query().replace(',', '%2C')}"
    for plot in plots:
        yield without_markup(f"plot {plot.id}: {plot.y.label} against {plot.x.label}")
        yield from (f"note on {plot.id}: {note}" for note in (*plot.refusals, *plot.notes))


def _columns(plot: Plot) -> Iterator[tuple[str, Array]]:
    """The current theory first, since that is what an upload of this file offers first."""
    curves = sorted(
        (each for each in plot.curves if not each.guide), key=lambda each: (each.pinned, not each.functional)
    )
    for (source, _), sharing_x in groupby(curves, key=lambda curve: (source_of(curve), curve.x.tobytes())):
        group = list(sharing_x)
        drawn = np.flatnonzero(np.isfinite([curve.y for curve in group]).any(axis=0))
        rows = slice(drawn[0], drawn[-1] + 1) if drawn.size else slice(0)
        yield column_name(plot.id, "x", f"{without_markup(plot.x.symbol)} for {source}", plot.x.unit), group[0].x[rows]
        for curve in group:
            yield column_name(plot.id, "y", curve.label, plot.y.unit), curve.y[rows]
            if curve.error is not None:
                yield column_name(plot.id, "error", curve.label, plot.y.unit), curve.error[rows]
