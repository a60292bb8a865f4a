"""Species that are absent, or too scarce to change the bulk."""

from dataclasses import replace

from .electrolyte import Electrolyte, Ion

_MOST_CONCENTRATION = 1e-6  # mol/L
_MOST_SHARE = 0.01


def trace_limit(electrolyte: Electrolyte, ion: Ion) -> float:
    """The concentration, in mol/L, up to which this species is a trace. An ion is no trace for a solvent's sake."""
    peers = (other.concentration for other in electrolyte.ions if other.valency or not ion.valency)
    return min(_MOST_CONCENTRATION, _MOST_SHARE * max(peers))


def main_species(electrolyte: Electrolyte) -> list[Ion]:
    """The species that are more than a trace. There is always one."""
    return [ion for ion in electrolyte.ions if ion.concentration > trace_limit(electrolyte, ion)]


def without_absent(electrolyte: Electrolyte) -> Electrolyte:
    present = [ion for ion in electrolyte.ions if ion.concentration]
    return electrolyte if len(present) == len(electrolyte.ions) else replace(electrolyte, ions=present)
