"""`pmdft compare`: a file of the user's against each functional."""

import logging
from collections.abc import Iterable
from dataclasses import fields
from typing import Any

from ..errors import NoSolutionError, ParameterError
from ..functionals import FUNCTIONALS
from ..paths import expanded
from ..sweeps.calculations import Arguments
from ..tables import KINDS, MAX_BYTES, Contents, Document, Remark, Selection, Unsettled, contents_of, read_document
from ..tables.cells import quoted
from .comparisons import COMPARISONS
from .single import with_plain_ions

log = logging.getLogger(__name__)

_FLAGS = {"grahame": "--fit grahame"}


def compare(file: str, functional: Iterable[str] = FUNCTIONALS, fit: str | None = None, **flags: Any) -> dict[str, Any]:
    with expanded(file).open("rb") as stream:
        document = read_document(stream.read(MAX_BYTES + 1))
    try:
        return _compared(document, functional, fit, with_plain_ions(flags))
    except Unsettled as refusal:
        raise ParameterError(_with_flags(Remark(str(refusal), refusal.settled_by))) from None


def _compared(document: Document, functionals: Iterable[str], fit: str | None, flags: Arguments) -> dict[str, Any]:
    wanted_set, words = flags.pop("set", None), flags.pop("columns", None)
    choices = {each.name: flags.pop(each.name) for each in fields(Selection) if each.name in flags}
    selection = Selection(**choices, columns=words and _columns(document, words))
    contents = contents_of(document, selection)
    place = (
        _set_named(contents, wanted_set) if wanted_set is not None else _set_at(contents, flags.get("concentration"))
    )
    data = contents.sets[place]
    taken = contents.choice(place) * (wanted_set is None)
    if data.concentration and not {"ions", "concentration"} & set(flags):
        flags = flags | {"concentration": data.concentration}
        taken += (Remark(f"assumed the file's concentration, {data.concentration:g} mol/L", ("concentration",)),)
    comparison = COMPARISONS[fit](contents, data, selection, flags)
    results = {name: comparison.of(name) for name in functionals}
    ranking = sorted((name for name in results if "rms" in results[name]), key=lambda name: results[name]["rms"])
    if not ranking:
        raise NoSolutionError("; ".join(f"{name}: {result['error']}" for name, result in results.items()))
    assumed = [_with_flags(each) for each in (*taken, *comparison.assumed())]
    warnings = [_with_flags(each) for each in (*data.doubt(flags.get("concentration")), *comparison.doubts(ranking[0]))]
    for line in (*assumed, *(f"warning: {each}" for each in warnings)):
        log.warning("%s", line)
    measurement, columns = comparison.measurement, data.table.columns
    x = {KINDS[data.kind].x_name: columns[next(iter(data.curves.values())).x].name}
    return {
        "kind": data.kind,
        "columns": x | {series: columns[curve.y].label for series, curve in data.curves.items()},
        "x_unit": measurement.read_in[0],
        "y_unit": measurement.read_in[1],
        **({"sets": [each.label for each in contents.sets], "set": place + 1} if len(contents.sets) > 1 else {}),
        "assumptions": assumed,
        "warnings": warnings,
        "rms_unit": measurement.unit,
        "functionals": results,
        "ranking": ranking,
    }


def _with_flags(remark: Remark) -> str:
    flags = " or ".join(_FLAGS.get(name, f"--{name.replace('_', '-')}") for name in remark.settled_by)
    return f"{remark.text} (see {flags})" if flags else remark.text


def _columns(document: Document, words: list[str]) -> tuple[int | str | None, ...]:
    if len(words) == 1 and not any(words[0] in table.names for table in document.tables):
        words = words[0].split(",")
    widest = max(len(table.columns) for table in document.tables)
    numbers: dict[str, int | None] = {str(place + 1): place for place in range(widest)}
    return tuple((numbers | {"0": None}).get(word.strip(), word.strip()) for word in words)


def _set_named(contents: Contents, word: str) -> int:
    numbers, labels = [str(n + 1) for n in range(len(contents.sets))], [each.label for each in contents.sets]
    for names in numbers, labels, [label.removesuffix(" mol/L") for label in labels]:
        if names.count(word) == 1:
            return names.index(word)
    raise ParameterError(f"set = {quoted(word)} is not one of the file's sets: {contents.listed()}")


def _set_at(contents: Contents, concentration: float | None) -> int:
    place = contents.nearest(concentration if concentration and concentration > 0 else None)
    if len({each.concentration for each in contents.sets} - {None}) > 1 and not (
        concentration and contents.sets[place].is_at(concentration)
    ):
        none = f", none at {concentration:g} mol/L" if concentration else ""
        raise Unsettled(
            f"the file holds sets at several concentrations{none}: {contents.listed()}", "set", "concentration"
        )
    return place
