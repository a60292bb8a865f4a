"""From a file's content to what it holds, in one call."""

from pmdft_core import Electrolyte
from pmdft_core.tables import Selection, contents_of, convert, read_document

ONE_ONE = Electrolyte.salt(0.5, 0.7)
SALT = Electrolyte.salt(0.5, 0.7, diameters=(0.4, 0.3), valencies=(2, -1), temperature=300)


def extended(content):
    """With two more rows like the last, which starts with a one-digit x: as few as make a curve."""
    last = content.splitlines()[-1]
    return "\n".join([content.rstrip(), *(f"{int(last[0]) + step}{last[1:]}" for step in (1, 2))])


def table(heading, *columns):
    return "\n".join([heading, *(",".join(map(str, row)) for row in zip(*columns, strict=True))]) + "\n"


def document(content):
    return read_document(content if isinstance(content, bytes) else content.encode())


def contents(content, **choices):
    return contents_of(document(content), Selection(**choices))


def measured(content, concentration=1.0, electrolyte=ONE_ONE, gap=None, **choices):
    found = contents(content, **choices)
    return convert(found.sets[found.nearest(concentration, choices.get("set"))], Selection(**choices), electrolyte, gap)


def values(content, **choices):
    return {name: y.tolist() for name, (_, y) in measured(content, **choices).series.items()}


def assumed(content, **choices):
    return " | ".join(each.text for each in measured(content, **choices).assumed)


def said(content, **choices):
    """All that the user is told, if the file is read."""
    found, read = contents(content, **choices), measured(content, **choices)
    return " | ".join(each.text for each in (*found.choice(found.nearest(1.0)), *read.assumed, *read.doubts))
