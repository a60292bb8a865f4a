"""Bytes as text, whichever program saved them."""

import codecs
import re

from ..errors import ParameterError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BINARY_FORMATS = {
    b"PK\x03\x04": "a zip archive",
    b"\xd0\xcf\x11\xe0": "an old .xls workbook",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF-": "a PDF document",
}
_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u202a-\u202e\u2060\x1a]")


def decode(data: bytes) -> str:
    """The text, with every line ending as one newline and without invisible marks."""
    for start, description in _BINARY_FORMATS.items():
        if data.startswith(start):
            raise ParameterError(f"the file is {description}, not a text table: save the table as CSV")
    text = _INVISIBLE.sub("", _text(data)).rstrip("\0")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise ParameterError(f"line {line} holds binary data, not text: save the table as CSV")
    return text


def _text(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    start = data[:4096].rstrip(b"\0")
    if start.count(0) > len(start) / 4:  # every other byte of a digit in UTF-16
        return data.decode("utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be", "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Numbers are the same in every Windows code page, so the wrong one can only misspell a column's name.
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
