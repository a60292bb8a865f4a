"""An .xlsx workbook, as a tab-separated text for each sheet. Formulas give the values that were saved with them."""

import io
import re
import warnings
import zipfile
from typing import Any

from ..model import ParameterError, first_few, quoted
from .cells import cell_text
from .layout import MAX_COLUMNS, MAX_ROWS, at_most

_MOST_UNPACKED = 60_000_000  # bytes
_MOST_GROWTH = 100  # from packed to unpacked; Excel's own is about ten
_MOST_CELLS = 2_000_000
_FORMULAS = "formula(s) without a saved value (open and save the workbook to get them)"
# openpyxl's reader of large files passes these over, so they are looked up in the sheet's XML, whose path is private.
_HIDDEN = r'<(?:\w+:)?{}(?=[^<>]* hidden="(?:1|true)")'
_HIDDEN_ROW = re.compile(_HIDDEN.format("row") + r'[^<>]* r="(\d+)"')
_HIDDEN_COLUMNS = re.compile(_HIDDEN.format("col") + r'(?=[^<>]* min="(\d+)")[^<>]* max="(\d+)"')
_UNSAVED = re.compile(r'<c(?![^<>]* t="str") r="(\w+)"[^<>]*><f[^<>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>')


def sheets_of(data: bytes) -> tuple[dict[str, str], list[str]]:
    """Return the text of each sheet as its user sees it, and a sentence for each thing that is left out."""
    import openpyxl  # late: few files need it

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if "xl/workbook.xml" not in archive.namelist():
            raise ParameterError("the file is a zip archive, but no .xlsx workbook: save the table as .xlsx or CSV")
        if sum(each.file_size for each in archive.infolist()) > (most := min(_MOST_UNPACKED, _MOST_GROWTH * len(data))):
            raise ParameterError(f"the workbook unpacks to over {most / 1e6:.2g} MB: save the table as CSV")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no numbers
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            return _texts(book.worksheets, archive)
    except ParameterError:
        raise
    except Exception as error:  # a damaged file can raise nearly anything
        raise ParameterError(
            f"the spreadsheet is damaged, or is no .xlsx workbook ({quoted(str(error))}): save the table as CSV"
        ) from None


def _texts(sheets: list[Any], archive: zipfile.ZipFile) -> tuple[dict[str, str], list[str]]:
    texts, cells = {}, 0
    omitted = [f"left out the hidden sheet {quoted(each.title)}" for each in sheets if each.sheet_state != "visible"]
    for sheet in (each for each in sheets if each.sheet_state == "visible"):
        sheet.reset_dimensions()  # some programs write wrong ones
        rows: list[dict[int, str]] = []
        for row in sheet.iter_rows(values_only=True):
            at_most(cells := cells + max(len(row), 1), _MOST_CELLS, "cells")
            at_most(len(row), MAX_COLUMNS, "columns")
            at_most(len(rows) // 3, MAX_ROWS, "rows")
            rows.append({place: text for place, cell in enumerate(row, 1) if (text := cell_text(cell))})
        xml, used = archive.read(sheet._worksheet_path).decode(errors="replace"), set().union(*rows)
        at_most(len(used) * len(rows) // 2, _MOST_CELLS, "cells")
        spans = [range(int(low), int(high) + 1) for low, high in _HIDDEN_COLUMNS.findall(xml)[:MAX_COLUMNS]]
        columns = sorted(place for place in used if any(place in span for span in spans))
        hidden = [n for n in map(int, _HIDDEN_ROW.findall(xml)) if n <= len(rows) and rows[n - 1]]
        for number in hidden:
            rows[number - 1] = {}
        lost = {"hidden row(s)": hidden, "hidden column(s)": columns, _FORMULAS: _UNSAVED.findall(xml)}
        for what, places in lost.items():
            omitted += [f"left out {len(places)} {what} in {quoted(sheet.title)}: {first_few(places)}"] * bool(places)
        shown = sorted(used - set(columns))
        texts[sheet.title] = "\n".join("\t".join(row.get(place, "") for place in shown) for row in rows)
    return texts, omitted[:10]
