"""The data as a caller hands them over: a path, or a DataFrame, which becomes text so that one reader serves both."""

import os
import re
from collections.abc import Hashable, Sequence
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, TypeAlias

from ..model import ParameterError, expanded
from ..tables import MAX_BYTES, Document
from ..tables.cells import cell_text

if TYPE_CHECKING:
    import pandas as pd

Data: TypeAlias = "str | os.PathLike[str] | pd.DataFrame | pd.Series"
Columns = tuple[int | str | None, ...]

_BLANK = re.compile(r"Unnamed: \d+(_level_\d+)?")  # what pandas calls a column without a heading
_COPY = re.compile(r"\.\d+$")  # and what it adds to a heading that repeats
_UNIT = re.compile(r"[(\[]([^()\[\]]+)[)\]]$")
_LINE = re.compile(r"\bline (\d+)")


class Source:
    """A file's bytes."""

    def __init__(self, content: bytes) -> None:
        self.content = content

    def columns(self, document: Document, wanted: Sequence[Any]) -> Columns:
        """Return a `Selection`'s columns, given names or numbers from 1. A 0 or None leaves a series out."""
        words = ["0" if each is None else str(each) for each in wanted]
        if len(words) == 1 and not any(words[0] in table.names for table in document.tables):
            words = words[0].split(",")
        widest = max(len(table.columns) for table in document.tables)
        numbers: dict[str, int | None] = {str(place + 1): place for place in range(widest)}
        return tuple((numbers | {"0": None}).get(word.strip(), word.strip()) for word in words)

    def reworded(self, message: str) -> str:
        """Return the reader's message in words that suit this kind of source."""
        return message


class FrameSource(Source):
    def __init__(self, frame: "pd.DataFrame") -> None:
        frame = frame.dropna(how="all")
        columns = [(name, _heading([name], [None]), values) for name, values in _index_of(frame)]
        for place, label in enumerate(frame.columns):
            parts = list(label) if isinstance(label, tuple) else [label]
            if isinstance(parts[-1], str) and frame.columns.nlevels == 1 and _COPY.sub("", parts[-1]) in frame.columns:
                parts[-1] = _COPY.sub("", parts[-1])
            columns.append((label, _heading(parts, frame.columns.names), frame.iloc[:, place]))
        columns = [each for each in columns if each[1] or each[2].notna().any()]
        if len(columns) < 2 or frame.empty:
            raise ParameterError(
                f"the DataFrame has {len(frame)} row(s) and {len(columns)} column(s) with values: give x and y in two "
                "columns, or x in a named index"
            )
        self._labels, headings = [each[0] for each in columns], [each[1] for each in columns]
        if any(headings):
            headings = [heading or f"column {place}" for place, heading in enumerate(headings, 1)]
        self._rows, self._first_line = frame.index, 1 + any(headings)
        rows = [headings] * any(headings) + list(zip(*(_cells(each[2]) for each in columns), strict=True))
        lines = list(map("\t".join, rows))
        words = [place for place, label in enumerate(frame.index, any(headings)) if isinstance(label, str)]
        for place in words if len(words) < len(frame) / 2 else ():  # such as “mean”, which the reader then names
            lines[place] = f"#{lines[place]}"
        content = "\n".join(lines).encode(errors="replace")
        if len(content) > MAX_BYTES:
            raise ParameterError(
                f"the DataFrame takes over {MAX_BYTES / 1e6:g} MB as text, which is the most allowed: select the "
                "columns and rows that are needed"
            )
        super().__init__(content)

    def columns(self, document: Document, wanted: Sequence[Any]) -> Columns:
        """Look among the frame's own labels first. If some of those are whole numbers, no number counts from 1."""
        is_numbered = any(isinstance(label, Integral) for label in self._labels)
        places = []
        for each in wanted:
            if each is not None and isinstance(each, Hashable) and self._labels.count(each) == 1:
                each = self._labels.index(each) + 1
            elif is_numbered and isinstance(each, Integral):
                labels = ", ".join(str(label) for label in self._labels if label is not None)
                raise ParameterError(f"columns: {each} does not label one of the DataFrame's columns: {labels:.200}")
            places.append(each)
        return super().columns(document, places)

    def reworded(self, message: str) -> str:
        def row(line: re.Match[str]) -> str:
            place = int(line[1]) - self._first_line
            return f"row {self._rows[place]}" if place in range(len(self._rows)) else "the heading"

        return _LINE.sub(row, message).replace("the file", "the DataFrame")


def source_of(data: Data) -> Source:
    if isinstance(data, str | os.PathLike):
        with expanded(data).open("rb") as stream:
            return Source(stream.read(MAX_BYTES + 1))
    import pandas as pd  # late: it takes longer to load than a solve takes

    if not isinstance(data, pd.DataFrame | pd.Series):
        raise ParameterError(f"data is of type {type(data).__name__}: give a file's path or a pandas DataFrame")
    return FrameSource(pd.DataFrame(data))


def _index_of(frame: "pd.DataFrame") -> list[tuple[Hashable, "pd.Series"]]:
    """Return the index's levels that hold data: those with a name, with floats, or with labels that repeat."""
    import pandas as pd

    levels = []
    for level, name in enumerate(frame.index.names):
        values = pd.Series(frame.index.get_level_values(level))
        labels_sets = pd.api.types.is_string_dtype(values) and values.duplicated().any()
        if name not in frame.columns if name is not None else pd.api.types.is_float_dtype(values) or labels_sets:
            levels.append((name, values))
    return levels


def _heading(parts: Sequence[Any], levels: Sequence[Hashable]) -> str:
    """Return a column's label as text. A number needs a level's name: 0.1 under “c (mol/L)” is 0.1 mol/L."""
    words = []
    for part, level in zip(parts, [*levels, *[None] * len(parts)], strict=False):
        if isinstance(part, Real) and level is not None:
            unit = _UNIT.search(str(level))
            words.append(f"{part:g} {unit[1]}" if unit else f"{level} {part:g}")
        elif isinstance(part, str) and not _BLANK.fullmatch(part) and not part.isdecimal():
            words.append(part)
    return cell_text(" ".join(words))


def _cells(values: "pd.Series") -> list[str]:
    cells = zip(values.array, values.isna(), strict=True)
    return ["NaN" if missing else cell_text(value) or "NaN" for value, missing in cells]
