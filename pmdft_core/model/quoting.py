"""What users wrote, as it appears in a message."""

from collections.abc import Sequence

MOST_LISTED = 8


def quoted(text: str) -> str:
    """Return a user's text in quotes, on one line and short enough for a message."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:50])
    return f"“{shown}{'…' if len(text) > 50 else ''}”"


def listed(items: Sequence[object]) -> str:
    return ", ".join(map(str, items[:MOST_LISTED])) + " and more" * (len(items) > MOST_LISTED)
