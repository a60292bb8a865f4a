"""A visitor's own file, and what they have said about it. On the server it lives in their session's memory only."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

from pmdft_core import Electrolyte, ParameterError
from pmdft_core.inner_layer import InnerLayer
from pmdft_core.limits import Range
from pmdft_core.tables import KINDS, Contents, DataSet, Document, Measurement, Selection, contents_of, convert
from pmdft_core.tables.conversion import SIZES, written_unit
from pmdft_core.tables.measurement import SHIFT

from ..state import State
from ..state.kinds import number, one_of

_LONGEST_NAME = 80
_MANY_ROWS = 20_000
_AMOUNTS = {"shift": SHIFT, **SIZES}

Fit = Literal["sound", "doubtful"]


class Calibration(NamedTuple):
    """The set from which Grahame's method takes the inner layer, and where that was measured."""

    place: int
    electrolyte: Electrolyte
    shape: dict[str, Any]  # the solvers' keywords


@dataclass(frozen=True, eq=False)
class Upload:
    name: str
    document: Document
    selection: Selection = field(default_factory=Selection)
    calibration: Calibration | None = None
    outcome: tuple[str, ...] = ()  # of the last fit: a sentence, and its doubts
    fitted_shift: Fit | None = None  # if the shift comes from a fit, how good that was
    key: str = ""  # by which the browser knows the file

    @classmethod
    def of(cls, name: str, document: Document, key: str = "") -> "Upload":
        name = "".join(letter if letter.isprintable() else " " for letter in name[:_LONGEST_NAME]).strip()
        return cls(name or "your data", document, key=key[:_LONGEST_NAME])

    def read_as(
        self,
        selection: Selection,
        calibration: Calibration | None = None,
        outcome: tuple[str, ...] = (),
        fitted_shift: Fit | None = None,
    ) -> "Upload":
        """The same file, with nothing else carried over."""
        return Upload(self.name, self.document, selection, calibration, outcome, fitted_shift, self.key)

    @property
    def is_long(self) -> bool:
        return any(len(table.columns[0].values) > _MANY_ROWS for table in self.document.tables)

    def prepare(self, concentration: float) -> None:
        """Sorts it into sets now, which for a large file is too slow for the event loop."""
        _ = self.reading(concentration), self.inner_layer

    @cached_property
    def contents(self) -> Contents | str:
        """Or why there are none."""
        try:
            return contents_of(self.document, self.selection)
        except ParameterError as error:
            return str(error)

    def place_at(self, concentration: float) -> int:
        """Of the set that is shown, which follows the slider where the file gives concentrations."""
        contents = self.contents
        return 0 if isinstance(contents, str) else contents.nearest(concentration, self.selection.set)

    def data_at(self, concentration: float) -> DataSet | None:
        return None if isinstance(self.contents, str) else self.contents.sets[self.place_at(concentration)]

    def measurement(self, concentration: float, electrolyte: Electrolyte) -> Measurement | None:
        data = self.data_at(concentration)
        try:
            return convert(data, self.selection, electrolyte) if data else None
        except ParameterError:
            return None

    def reading(self, concentration: float) -> Measurement | str:
        """In any electrolyte, since what is assumed or wrong does not depend on it. Or else what is wrong."""
        if isinstance(self.contents, str):
            return self.contents
        place = self.place_at(concentration)
        if place not in self._last_reading:
            self._last_reading.clear()
            try:
                self._last_reading[place] = convert(self.contents.sets[place], self.selection, State().electrolyte())
            except ParameterError as error:
                self._last_reading[place] = str(error)
        return self._last_reading[place]

    @cached_property
    def _last_reading(self) -> dict[int, Measurement | str]:
        return {}

    @cached_property
    def inner_layer(self) -> InnerLayer | None:
        """Raises ParameterError, so an upload is only kept once this has been read."""
        if not self.calibration or isinstance(self.contents, str):
            return None
        place, electrolyte, shape = self.calibration
        return InnerLayer.of(convert(self.contents.sets[place], self.selection, electrolyte), electrolyte, **shape)

    def picking(self, choices: Mapping[str, Any]) -> "Upload":
        """One choice. A blank one is left to the file. Whether it makes sense is for `reading` to say."""
        ((name, value),), selection = choices.items(), self.selection
        if name == "kind":
            return self.read_as(Selection(checked_choice(name, value)))
        if name == "columns":
            return self.read_as(self._with_columns(value))
        if name == "set":
            last = 0 if isinstance(self.contents, str) else len(self.contents.sets) - 1
            return replace(self, selection=replace(selection, set=int(number(name, value, Range(0, last)))))
        picked = self.read_as(replace(selection, **{name: checked_choice(name, value)}), self.calibration)
        _ = picked.inner_layer
        return picked

    def _with_columns(self, places: list[int | None]) -> Selection:
        """A newly picked column brings its heading's unit along; otherwise the visitor's choice of unit stays."""
        kind = self.selection.kind if isinstance(self.contents, str) else self.contents.kind
        columns = checked_choice("columns", places)
        selection, table = replace(self.selection, kind=kind, columns=columns, set=None), self.document.tables[0]
        before = (*(self.selection.columns or ()), *[None] * len(columns))
        for axis, (place, old) in enumerate(zip(columns, before, strict=False)):
            quantity = KINDS[str(kind)].y if axis else KINDS[str(kind)].x
            if (
                place != old
                and place in range(len(table.columns))
                and written_unit(table, table.columns[place or 0], quantity)
            ):
                selection = replace(selection, y_unit=None) if axis else replace(selection, x_unit=None)
        return selection


def checked_choice(name: str, value: Any) -> Any:
    """For that field of a `Selection`."""
    if value is None or not str(value).strip():
        return None
    match name:
        case "kind":
            return one_of(name, value, KINDS)
        case "columns":
            return tuple(None if place is None else int(place) for place in value)
        case "set":
            return int(value)
        case "x_unit" | "y_unit":
            return str(value)[:_LONGEST_NAME]
    return number(name, str(value), _AMOUNTS[name])
