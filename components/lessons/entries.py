"""A lesson file as `keyword: text` entries."""

import re
from collections import defaultdict
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import accumulate

from pmdft_core.model import quoted

from ..plots.catalogue import PLOT_TABS
from ..state.parameters import SLIDERS
from .amounts import VALUE

_ALWAYS = ("title", "summary", "step", "set", "plot", "text", "predict", "right", "wrong", "change", "answer")
# Lessons written before these keywords may wrap at them, so an indented one counts only if its value looks right.
_IF_IT_FITS = {"number": rf"{VALUE}.*(±|\+/?[-−]).*", "slider": rf"(({'|'.join(SLIDERS)})[, ]*)+"}
KEYWORDS = (*_ALWAYS, *_IF_IT_FITS)

_ENTRY = re.compile(r"(\s*)([A-Za-z]+) ?:(?!//)(.*)")
_PROSE = ("summary", "text", "predict", "answer")
_REPEATED = ("step", "wrong")
NEEDS = {"predict": "answer", "wrong": "right"} | dict.fromkeys(("right", "number", "change", "answer"), "predict")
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
        """The entry's words, with its lines joined and its paragraphs kept."""
        return "\n\n".join(" ".join(paragraph.split()) for paragraph in re.split(r"\n\s*\n", self.written.strip()))


def read_entries(text: str) -> list[Entry]:
    """Split a file into entries. Each runs until the next line that starts with a keyword, also an indented one."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if not line.startswith("#")]
    starts = [_start(number, line) for number, line in lines]
    steps = list(accumulate(bool(start and start.keyword == "step" and not start.indent) for start in starts))
    by_step: dict[int, list[Entry]] = defaultdict(list)
    for step, start in zip(steps, starts, strict=True):
        by_step[step] += [start] if start else []
    entries: list[Entry] = []
    for (number, line), start, step in zip(lines, starts, steps, strict=True):
        if start and not (entries and _continues(start, entries[-1], by_step[step])):
            entries.append(start)
        elif entries:
            entries[-1].written += f"\n{line}"
        elif line.strip():
            raise Mistake(number, "a lesson starts with “title:”")
    return entries


def _start(number: int, line: str) -> Entry | None:
    if not (match := _ENTRY.match(line)):
        return None
    word, indent = match[2].lower(), len(match[1].expandtabs())
    if word in _ALWAYS or (word in _IF_IT_FITS and (not indent or re.fullmatch(_IF_IT_FITS[word], match[3].strip()))):
        return Entry(word, number, match[3], indent)
    if not indent or (indent == 1 and get_close_matches(word, _ALWAYS, cutoff=0.8)):
        advice = "If the line continues a text, indent it by two spaces"
        raise Mistake(number, f"{quoted(match[2])} is not one of {', '.join(KEYWORDS)}. {advice}")
    return None


def _continues(line: Entry, above: Entry, of_step: list[Entry]) -> bool:
    """Whether the line only continues the text above, which has wrapped at a word like “wrong:”."""
    if above.keyword not in _PROSE or line.indent < above.indent + 2:
        return False
    is_mid_sentence = not (_END_OF_SENTENCE.search(above.written) or re.search(r"\n\s*$", above.written))
    if any(each.keyword == line.keyword and not each.indent for each in of_step):
        return is_mid_sentence or line.keyword not in _REPEATED
    return is_mid_sentence and not _fills_a_lack(line, above, of_step)


def _fills_a_lack(line: Entry, above: Entry, of_step: list[Entry]) -> bool:
    """Whether the line reads as an entry that the step lacks, so that the text above has only lost its full stop."""
    if line.keyword in ("set", "change"):
        return "=" in line.text
    if line.keyword == "plot":
        return line.text in PLOT_TABS
    return above.keyword != "answer" and any(each.keyword == NEEDS.get(line.keyword) for each in of_step)
