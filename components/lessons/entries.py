"""A lesson file as `keyword: text` entries."""

import re
from dataclasses import dataclass
from itertools import accumulate

from pmdft_core.quoting import quoted

KEYWORDS = ("title", "summary", "step", "set", "plot", "text", "predict", "right", "wrong", "change", "answer")

_ENTRY = re.compile(r"(\s*)([A-Za-z]+) ?:(?!//)(.*)")
_PROSE = ("summary", "text", "predict", "answer")
_REPEATED = ("step", "wrong")
_END_OF_SENTENCE = re.compile(r"[.?!…][)”’\"']*\s*$")


class Mistake(ValueError):
    def __init__(self, line: int, reason: str) -> None:
        super().__init__(f"line {line}: {reason}")


@dataclass
class Entry:
    keyword: str
    line: int
    written: str
    indent: int = 0

    @property
    def text(self) -> str:
        """Lines are joined, and paragraphs kept."""
        return "\n\n".join(" ".join(paragraph.split()) for paragraph in re.split(r"\n\s*\n", self.written.strip()))


def read_entries(text: str) -> list[Entry]:
    """An entry runs until the next line that starts with a keyword, also an indented one."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if not line.startswith("#")]
    starts = [_start(number, line) for number, line in lines]
    flush = [start.keyword if start and not start.indent else "" for start in starts]
    steps = list(accumulate(keyword == "step" for keyword in flush))
    in_place = set(zip(steps, flush, strict=True))
    entries: list[Entry] = []
    for (number, line), start, step in zip(lines, starts, steps, strict=True):
        if start and not (entries and _continues(start, entries[-1], (step, start.keyword) in in_place)):
            entries.append(start)
        elif entries:
            entries[-1].written += f"\n{line}"
        elif line.strip():
            raise Mistake(number, "a lesson starts with “title:”")
    return entries


def _start(number: int, line: str) -> Entry | None:
    if not (match := _ENTRY.match(line)):
        return None
    if match[2].lower() in KEYWORDS:
        return Entry(match[2].lower(), number, match[3], len(match[1].expandtabs()))
    if not match[1]:
        raise Mistake(
            number, f"{quoted(match[2])} is not one of {', '.join(KEYWORDS)}. If the line continues a text, indent it"
        )
    return None


def _continues(line: Entry, above: Entry, stands_elsewhere: bool) -> bool:
    """A text may wrap at a word like “wrong:”. The line is then well indented, and could not be an entry there."""
    if above.keyword not in _PROSE or line.indent < above.indent + 2:
        return False
    is_mid_sentence = not (_END_OF_SENTENCE.search(above.written) or re.search(r"\n\s*$", above.written))
    return is_mid_sentence or (stands_elsewhere and line.keyword not in _REPEATED)
