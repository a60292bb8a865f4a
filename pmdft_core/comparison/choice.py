"""Which of the data's sets is compared, and at what concentration."""

from dataclasses import dataclass

from ..model.errors import ParameterError
from ..quoting import quoted
from ..sweeps.calculations import ELECTROLYTE, Keywords, completed, electrolyte_of, salt_concentration
from ..tables import Contents, DataSet, Remark, Unsettled
from .options import ComparisonOptions


@dataclass(frozen=True)
class ChosenSet:
    contents: Contents
    place: int
    state: Keywords  # with the data's concentration, if the user gave none
    assumed: tuple[Remark, ...]
    doubts: tuple[Remark, ...]

    @property
    def data(self) -> DataSet:
        return self.contents.sets[self.place]


def chosen(contents: Contents, options: ComparisonOptions) -> ChosenSet:
    state = options.state
    concentration = state.get("concentration")
    if "ions" in state:
        fluid = completed("pairs", {name: state[name] for name in ELECTROLYTE if name in state})
        concentration = salt_concentration(electrolyte_of(fluid))
    if options.set is not None:
        place, assumed = _named(contents, options.set), tuple[Remark, ...]()
    else:
        assumed = contents.choice(place := _at(contents, concentration))
    data = contents.sets[place]
    if not {"ions", "concentration"} & set(state) and (concentration := data.concentration or data.mentioned):
        state = state | {"concentration": concentration}
        whose = "the file's concentration" if data.concentration else "the concentration that a comment mentions"
        assumed += (Remark(f"assumed {whose}, {concentration:g} mol/L", ("concentration",)),)
    return ChosenSet(contents, place, state, assumed, data.doubt(concentration))


def _named(contents: Contents, word: str) -> int:
    numbers, labels = [str(n + 1) for n in range(len(contents.sets))], [each.label for each in contents.sets]
    for names in numbers, labels, [label.removesuffix(" mol/L").removesuffix(" Hz") for label in labels]:
        if names.count(word) == 1:
            return names.index(word)
    raise ParameterError(f"set = {quoted(word)} is not one of the file's sets: {contents.listed()}")


def _at(contents: Contents, concentration: float | None) -> int:
    """Return the place of the set at this concentration (mol/L). Raise Unsettled if the file's do not match it."""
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
