"""Which of the data's sets is compared, and at what concentration."""

import math
from dataclasses import dataclass, replace

from ..model.electrolyte import Electrolyte
from ..model.errors import ParameterError
from ..model.traces import main_species
from ..quoting import quoted
from ..sweeps.calculations import ELECTROLYTE, Arguments, completed, electrolyte_of
from ..tables import Contents, DataSet, Remark, Unsettled
from .request import Request


@dataclass(frozen=True)
class Choice:
    contents: Contents
    place: int
    state: Arguments  # with the data's concentration, if the user gave none
    assumed: tuple[Remark, ...]
    doubts: tuple[Remark, ...]

    @property
    def data(self) -> DataSet:
        return self.contents.sets[self.place]


def chosen(contents: Contents, request: Request) -> Choice:
    state = request.state
    concentration = salt_concentration(electrolyte_in(state)) if "ions" in state else state.get("concentration")
    if request.set is not None:
        place, assumed = _named(contents, request.set), tuple[Remark, ...]()
    else:
        assumed = contents.choice(place := _at(contents, concentration))
    data = contents.sets[place]
    if not {"ions", "concentration"} & set(state) and (concentration := data.concentration or data.mentioned):
        state = state | {"concentration": concentration}
        whose = "the file's concentration" if data.concentration else "the concentration that a comment mentions"
        assumed += (Remark(f"assumed {whose}, {concentration:g} mol/L", ("concentration",)),)
    return Choice(contents, place, state, assumed, data.doubt(concentration))


def electrolyte_in(state: Arguments) -> Electrolyte:
    return electrolyte_of(completed("pairs", {name: state[name] for name in ELECTROLYTE if name in state}))


def salt_concentration(electrolyte: Electrolyte) -> float | None:
    """In formula units, if it holds one salt, beside any solvent and traces."""
    ions = [ion for ion in main_species(electrolyte) if ion.valency]
    if len(ions) != 2:
        return None
    return ions[0].concentration * math.gcd(ions[0].valency, ions[1].valency) / abs(ions[1].valency)


def scaled(electrolyte: Electrolyte, factor: float) -> Electrolyte:
    """With this much more salt in the same solvent."""
    ions = [replace(ion, concentration=ion.concentration * (factor if ion.valency else 1)) for ion in electrolyte.ions]
    return replace(electrolyte, ions=ions)


def _named(contents: Contents, word: str) -> int:
    numbers, labels = [str(n + 1) for n in range(len(contents.sets))], [each.label for each in contents.sets]
    for names in numbers, labels, [label.removesuffix(" mol/L").removesuffix(" Hz") for label in labels]:
        if names.count(word) == 1:
            return names.index(word)
    raise ParameterError(f"set = {quoted(word)} is not one of the file's sets: {contents.listed()}")


def _at(contents: Contents, concentration: float | None) -> int:
    place = contents.nearest(concentration)
    stated = {each.concentration for each in contents.sets if each.concentration}
    if contents.sets[place].is_at(concentration) if concentration else len(stated) < 2:
        return place
    if len(stated) > 1:
        none = f", none at {concentration:g} mol/L" if concentration else ""
        raise Unsettled(
            f"the file holds sets at several concentrations{none}: {contents.listed()}", "set", "concentration"
        )
    keys = next(iter(contents.sets[place].curves.values())).keys
    where = f" (under {', '.join(map(str, keys))})" * bool(keys)
    raise Unsettled(
        f"the file gives {stated.pop():g} mol/L for these data{where}, and you gave {concentration:g}: correct the "
        f"concentration, or name set {place + 1} to compare them all the same",
        "concentration",
        "set",
    )
