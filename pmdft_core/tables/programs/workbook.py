"""An .xlsx workbook, as a tab-separated text for each sheet. Formulas give the values that were saved with them."""

import io
import warnings
import zipfile
from collections.abc import Iterable
from typing import Any

from ...errors import ParameterError
from ..blocks import MAX_ROWS
from ..cells import quoted
from ..layout import MAX_COLUMNS

_MOST_UNPACKED = 60_000_000  # bytes
_MOST_GROWTH = 100  # from packed to unpacked; Excel's own is about ten
_MOST_CELLS = 2_000_000


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def sheets_of(data: bytes) -> dict[str, str]:
    import openpyxl  # late: few files need it

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size, names = sum(member.file_size for member in archive.infolist()), archive.namelist()
        if "xl/workbook.xml" not in names:
            raise ParameterError("the file is a zip archive, but no .xlsx workbook: save the table as .xlsx or CSV")
        if size > (allowed := min(_MOST_UNPACKED, _MOST_GROWTH * len(data))):
            raise ParameterError(f"the workbook unpacks to over {allowed / 1e6:.2g} MB: save the table as CSV")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no numbers
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            return _texts(sheet for sheet in book.worksheets if sheet.sheet_state == "visible")
    except ParameterError:
        raise
    except Exception as error:  # a damaged file can raise nearly anything
        raise ParameterError(
            f"the spreadsheet is damaged, or is no .xlsx workbook ({quoted(str(error))}): save the table as CSV"
        ) from None


def _text(cell: object) -> str:
    if isinstance(cell, float) and "e" not in repr(cell):
        return f"{cell!r}e0"  # so that 1.234 cannot be taken for 1234
    return "" if cell is None else " ".join(str(cell).replace('"', "″").split())


def _texts(sheets: Iterable[Any]) -> dict[str, str]:
    texts, cells = {}, 0
    for sheet in sheets:
        sheet.reset_dimensions()  # some programs write wrong ones
        rows: list[list[str]] = []
        for row in sheet.iter_rows(values_only=True):
            cells += max(len(row), 1)
            if cells > _MOST_CELLS or len(row) > MAX_COLUMNS or len(rows) > 3 * MAX_ROWS:
                raise ParameterError(
                    f"the workbook is too large: at most {_MOST_CELLS:,} cells, {MAX_ROWS:,} rows and {MAX_COLUMNS:,} "
                    "columns are allowed"
                )
            rows.append([_text(cell) for cell in row])
        used = sorted({place for row in rows for place, cell in enumerate(row) if cell})
        if len(used) * len(rows) > 2 * _MOST_CELLS:
            raise ParameterError(f"the workbook is too large: at most {_MOST_CELLS:,} cells are allowed")
        texts[sheet.title] = "\n".join("\t".join(row[at] if at < len(row) else "" for at in used) for row in rows)
    return texts
