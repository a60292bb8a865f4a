"""Guided lessons, from plain text files: ours, then a teacher's own. One that is broken costs only itself."""

import os
import re
from collections.abc import Collection
from functools import lru_cache
from pathlib import Path

from pmdft_core.model import ParameterError, quoted
from pmdft_core.tables.reader import text_of

from .lesson import Lesson
from .parser import Mistake, parse_lesson

_BUILT_IN = Path(__file__).with_name("texts")
_MAX_BYTES = 100_000


def load_lessons() -> tuple[dict[str, Lesson], list[str]]:
    """Read the folders anew. Return the lessons by id, and what is wrong with the files that are left out."""
    lessons, problems = _scan()
    return lessons, [problem for _, problem in problems]


def lesson_named(name: str) -> Lesson:
    """Return the lesson with this id. Raises ParameterError, which names the mistake if its file has one."""
    lessons, problems = _scan()
    if name in lessons:
        return lessons[name]
    if problem := next((problem for own, problem in problems if own in (name, None)), None):
        raise ParameterError(f"The lesson {quoted(name)} cannot be opened. {problem}")
    raise ParameterError(f"lesson = {quoted(name)} is not one of {', '.join(lessons)}")


def _scan() -> tuple[dict[str, Lesson], list[tuple[str | None, str]]]:
    """Return the lessons, and each problem with the id of its lesson, or with None if it concerns a whole folder."""
    lessons: dict[str, Lesson] = {}
    problems: list[tuple[str | None, str]] = []
    for folder in filter(None, (str(_BUILT_IN), os.environ.get("PMDFT_LESSONS_DIR"))):
        try:
            files = _lesson_files(Path(os.path.expanduser(folder)))  # noqa: PTH111 (never raises)
        except OSError as error:
            problems.append((None, f"The folder of lessons (PMDFT_LESSONS_DIR) cannot be read: {error.strerror}"))
            continue
        for file in files:
            # Without the leading number, so that reordering the files keeps their links.
            name = free_name(re.sub(r"^\d+[-_. ]+(?=.)", "", _printable(file.stem)).strip()[:200] or "lesson", lessons)
            try:
                lessons[name] = _parse(name, _read(file))
            except Mistake as mistake:
                problems.append((name, f"{_printable(file.name)}, {mistake}"))
            except OSError as error:
                problems.append((name, f"{_printable(file.name)} cannot be read: {error.strerror}"))
    return lessons, problems


def _lesson_files(folder: Path) -> list[Path]:
    """Return the text files in the order of their leading numbers, without editors' hidden and lock files."""
    files = (file for file in folder.iterdir() if file.suffix.lower() == ".txt" and file.name[0] not in ".~")
    return sorted(files, key=lambda file: re.sub(r"\d+", lambda digits: digits[0].zfill(9), file.name.lower()))


def _printable(name: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in name)


def free_name(name: str, taken: Collection[str]) -> str:
    """Return the name if it is not taken, or else with the first number after it that makes it so."""
    candidates = (name, *(f"{name}-{number}" for number in range(2, len(taken) + 2)))
    return next(candidate for candidate in candidates if candidate not in taken)


def _read(file: Path) -> bytes:
    if not file.is_file():
        raise Mistake(1, "this is not a text file")
    with file.open("rb") as stream:
        return stream.read(_MAX_BYTES + 1)


@lru_cache(maxsize=128)
def _parse(name: str, content: bytes) -> Lesson:
    if len(content) > _MAX_BYTES:
        raise Mistake(1, f"the file is larger than {_MAX_BYTES // 1000} kB, which is the most allowed")
    try:
        text = text_of(content)
    except ParameterError:
        raise Mistake(1, "this is not plain text: save the lesson as a text file in UTF-8") from None
    return parse_lesson(name, text)
