"""The right answer to a question that asks for a number, as in `number: 0.96 ± 0.05 nm`."""

import math
import re
from dataclasses import dataclass

from pmdft_core.model import ParameterError, quoted

_SIZE = r"(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-−+]?[0-9]+)?"
VALUE = rf"\(? *(?P<value>[-−+]?{_SIZE}|\{{ *(?i:table)[^{{}}]*\}})"
_AMOUNT = re.compile(rf"{VALUE}(?P<first>.*?)(?:±|\+/?[-−]) *(?P<tolerance>{_SIZE}) *\)?(?P<last>.*)")
_PART_OF_A_NUMBER = re.compile(r"[×x*·] *10|[-−.,^/]? *[0-9]++(?! */)")  # but 1/nm is a unit
_THOUSANDS = re.compile(r"[-−+]?[1-9][0-9]{0,2},[0-9]{3}")
_FORMS = "write it as 0.96 ± 0.05 nm, or as 1.2e-3 mol/L ± 10 %"


@dataclass(frozen=True)
class Amount:
    value: str  # a number, or a quote from the table
    tolerance: float
    is_percent: bool  # whether the tolerance is, and not in the unit
    unit: str

    @classmethod
    def read(cls, text: str) -> "Amount":
        """Read the text after “number:”. Raises ParameterError, which says how to write it."""
        if not (match := _AMOUNT.fullmatch(text)):
            raise ParameterError(f"{quoted(text)} is no number with a tolerance: {_FORMS}")
        first, last = (match[part].strip(" .") for part in ("first", "last"))
        if first == last == "%":
            raise ParameterError(f"{quoted(text)} may mean two tolerances: give it in points, as in 40 % ± 5")
        unit = first if last == "%" else first or last
        if _PART_OF_A_NUMBER.match(unit) or last not in ("", "%", unit):
            raise ParameterError(f"{quoted(text)} must hold one number, its tolerance and at most one unit: {_FORMS}")
        value = match["value"] if match["value"].startswith("{") else f"{_number(match['value']):.12g}"
        return cls(value, _number(match["tolerance"]), last == "%", unit)


def is_number(cell: str) -> bool:
    """Whether a table's cell holds one number and nothing else, so that an answer can be marked against it."""
    return bool(re.fullmatch(rf"[-−]?{_SIZE}(×10⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)?", cell))


def _number(text: str) -> float:
    if _THOUSANDS.fullmatch(text):
        raise ParameterError(f"{text} may mean two numbers: write {text.replace(',', '')} or {text.replace(',', '.')}")
    if not math.isfinite(value := float(text.replace(",", ".").replace("−", "-"))):
        raise ParameterError(f"{quoted(text)} is too large a number")
    return value
