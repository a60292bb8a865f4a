"""From data and arguments to a result, with its assumptions and warnings in the caller's terms."""

import logging
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..model.errors import NoSolutionError, ParameterError
from ..sweeps.calculations import Arguments
from ..tables import KINDS, Remark, Unsettled, contents_of
from .choice import chosen
from .methods import FITS, Plain
from .outcome import Comparison, Fit, Match
from .request import Request
from .source import Data, Source, source_of

log = logging.getLogger(__name__)


def compared(data: Data, arguments: Arguments, spelled: Callable[[str], str]) -> Comparison:
    """`spelled` gives a choice's name as the user would write it: as a keyword, or as a flag."""
    request, source = Request.of(arguments), source_of(data)

    def worded(remark: Remark) -> str:
        text = source.reworded(remark.text)
        return f"{text} (see {' or '.join(map(spelled, remark.settled_by))})" if remark.settled_by else text

    try:
        result = _compared(source, request, worded)
    except ParameterError as refusal:
        raise ParameterError(worded(Remark(str(refusal), getattr(refusal, "settled_by", ())))) from None
    for line in (*result.assumptions, *(f"warning: {each}" for each in result.warnings)):
        log.warning("%s", line)
    return result


def _compared(source: Source, request: Request, worded: Callable[[Remark], str]) -> Comparison:
    document = source.document()
    selection = request.selection(source.columns(document, request.columns))
    contents = contents_of(document, selection)
    choice = chosen(contents, request)
    if request.set is not None:
        selection = replace(selection, set=choice.place)
    method = (FITS[request.fit] if request.fit else Plain)(choice, selection, request)
    matches: dict[str, Match] = {}
    failures: dict[str, Exception] = {}
    for name in request.functionals:
        try:
            matches[name] = method.match(name)
        except (NoSolutionError, Unsettled) as failure:
            failures[name] = failure
    if not matches:
        everything = NoSolutionError("; ".join(f"{name}: {why}" for name, why in failures.items()))
        raise next((each for each in failures.values() if isinstance(each, Unsettled)), everything)
    ranking = sorted(matches, key=lambda name: matches[name].rms)
    data, measurement = choice.data, method.measurement
    x = {KINDS[data.kind].x_name: data.table.columns[next(iter(data.curves.values())).x].name}
    warnings = (*choice.doubts, *measurement.doubts, *method.doubts(ranking[0]))
    found: dict[str, Any] = {
        "electrolyte": method.electrolyte,
        "functionals": matches,
        "failures": {name: worded(Remark(str(why), getattr(why, "settled_by", ()))) for name, why in failures.items()},
        "ranking": tuple(ranking),
        "kind": data.kind,
        "columns": x | {series: data.table.columns[curve.y].label for series, curve in data.curves.items()},
        "x_unit": measurement.read_in[0],
        "y_unit": measurement.read_in[1],
        "rms_unit": measurement.unit,
        "sets": tuple(each.label for each in contents.sets),
        "set": choice.place + 1,
        "offset": measurement.offset,
        "assumptions": tuple(dict.fromkeys(map(worded, (*choice.assumed, *method.assumed())))),
        "warnings": tuple(dict.fromkeys(map(worded, warnings))),
    }
    return Fit(**found, method=request.fit) if request.fit else Comparison(**found)
