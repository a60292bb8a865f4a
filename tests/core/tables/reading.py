"""From a file's content to what it holds, in one call."""

from pmdft_core import Electrolyte
from pmdft_core.tables import Selection, contents_of, convert, read_document

SALT = Electrolyte.salt(0.5, 0.7, diameters=(0.4, 0.3), valencies=(2, -1), temperature=300)


def document(content):
    return read_document(content if isinstance(content, bytes) else content.encode())


def contents(content, **choices):
    return contents_of(document(content), Selection(**choices))


def measured(content, concentration=1.0, electrolyte=SALT, **choices):
    found = contents(content, **choices)
    return convert(found.sets[found.nearest(concentration, choices.get("set"))], Selection(**choices), electrolyte)


def values(content, **choices):
    return {name: y.tolist() for name, (_, y) in measured(content, **choices).series.items()}


def assumed(content, **choices):
    return " | ".join(each.text for each in measured(content, **choices).assumed)
