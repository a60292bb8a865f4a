"""A lesson file as `keyword: text` entries."""

import re
from dataclasses import dataclass

from pmdft_core.quoting import quoted

KEYWORDS = ("title", "summary", "step", "set", "plot", "text", "predict", "right", "wrong", "change", "answer")

_ENTRY = re.compile(r"([A-Za-z]+) ?:(?!//)(.*)")


class Mistake(ValueError):
    def __init__(self, line: int, reason: str) -> None:
        super().__init__(f"line {line}: {reason}")


@dataclass
class Entry:
    keyword: str
    line: int
    written: str

    @property
    def text(self) -> str:
        """Lines are joined, and paragraphs kept."""
        return "\n\n".join(" ".join(paragraph.split()) for paragraph in re.split(r"\n\s*\n", self.written.strip()))


def read_entries(text: str) -> list[Entry]:
    """An entry runs until the next line that starts with a keyword."""
    entries: list[Entry] = []
    for number, line in enumerate(text.split("\n"), 1):
        match = _ENTRY.match(line)
        if line.startswith("#"):
            continue
        if match and match[1].lower() in KEYWORDS:
            entries.append(Entry(match[1].lower(), number, match[2]))
        elif match:
            raise Mistake(
                number,
                f"{quoted(match[1])} is not one of {', '.join(KEYWORDS)}. If the line continues a text, indent it",
            )
        elif entries:
            entries[-1].written += f"\n{line}"
        elif line.strip():
            raise Mistake(number, "a lesson starts with “title:”")
    return entries
