"""The data as a caller hands them over: a path, or a DataFrame."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from ..tables import Document

if TYPE_CHECKING:
    import pandas as pd

Data: TypeAlias = "str | os.PathLike[str] | pd.DataFrame | pd.Series"
Columns = tuple[int | str | None, ...]


class Source:
    """A file's bytes."""

    def __init__(self, content: bytes) -> None:
        self.content = content

    def columns(self, document: Document, wanted: Sequence[Any] | None) -> Columns | None:
        """Return a `Selection`'s columns, given names or numbers from 1. A 0 or None leaves a series out."""
        if wanted is None:
            return None
        words = ["0" if each is None else str(each) for each in wanted]
        if len(words) == 1 and not any(words[0] in table.names for table in document.tables):
            words = words[0].split(",")
        widest = max(len(table.columns) for table in document.tables)
        numbers: dict[str, int | None] = {str(place + 1): place for place in range(widest)}
        return tuple((numbers | {"0": None}).get(word.strip(), word.strip()) for word in words)

    def reworded(self, message: str) -> str:
        """Return the reader's message in words that suit this kind of source."""
        return message
