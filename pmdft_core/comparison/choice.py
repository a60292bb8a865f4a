"""Which of the data's sets is compared, and at what concentration."""

from ..model import ParameterError, quoted
from ..sweeps.calculations import ELECTROLYTE, completed, electrolyte_of, salt_concentration
from ..tables import Contents, Remark, Unsettled
from .options import ComparisonOptions


class ChosenSet:
    """The set at `place`, and the `state` to solve for it: with the data's concentration, if the user gave none."""

    def __init__(self, contents: Contents, options: ComparisonOptions) -> None:
        self.contents, self.state = contents, dict(options.state)
        concentration = self.state.get("concentration")
        if "ions" in self.state:
            fluid = completed("pairs", {name: self.state[name] for name in ELECTROLYTE if name in self.state})
            concentration = salt_concentration(electrolyte_of(fluid))
        self.place = _at(contents, concentration) if options.set is None else _named(contents, options.set)
        self.assumed = contents.choice(self.place) if options.set is None else ()
        self.data = data = contents.sets[self.place]
        if not {"ions", "concentration"} & set(self.state) and (concentration := data.concentration or data.mentioned):
            self.state["concentration"] = concentration
            whose = "the file's concentration" if data.concentration else "the concentration that a comment mentions"
            self.assumed += (Remark(f"assumed {whose}, {concentration:g} mol/L", ("concentration",)),)
        self.doubts = data.doubt(concentration)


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
