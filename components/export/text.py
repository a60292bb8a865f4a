"""Text on its way into a file."""

import re

SUBSCRIPT = re.compile(r"_\{([^{}]*)\}")


def one_line(text: str) -> str:
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


def without_markup(symbol: str) -> str:
    return SUBSCRIPT.sub(r"_\1", symbol)
