"""What a comparison or a fit returns."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..model import Array, Electrolyte
from ..observe.results import CapacitanceCurve, Capacitor, Electrode, ForceCurve, PairCorrelations
from ..tables import Measurement

if TYPE_CHECKING:
    import pandas as pd

ComparedResult = Capacitor | Electrode | PairCorrelations | CapacitanceCurve | ForceCurve

FITTED = ("stern_capacitance", "point_of_zero_charge", "standard_errors", "held")
_UNITS = {"stern_capacitance": "F/m²", "point_of_zero_charge": "V", "shift": "V"}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Match:
    """One functional beside the data.

    Attributes:
        functional: its name.
        rms: the root mean square of theory minus data, in the comparison's `rms_unit`.
        relative: that over the data's own root mean square, unless this is 0.
        points, points_outside: how many were compared, and how many were left out.
        theory: the solver's result, at the data's own potentials or gaps if it is a curve.
        measurement: internal; `data` gives its numbers.
        shift: nm or V that were added to the data's x.
        stern_capacitance: F/m², of a Stern fit; None for no layer.
        point_of_zero_charge: V on the data's own scale, of a fit.
        standard_errors: of a fit's parameters, by name. One is None if it is held, at a bound, or taken from a dip.
        held: the names of the parameters that were given to a fit.
        predictions: by Grahame's method, a `Match` for each other set. The deviations here are then theirs together.
        set, concentration: of a prediction: its number from 1, and mol/L.
    """

    functional: str
    rms: float
    relative: float | None
    points: int
    points_outside: int
    theory: ComparedResult
    measurement: Measurement
    shift: float
    stern_capacitance: float | None = None
    point_of_zero_charge: float | None = None
    standard_errors: dict[str, float | None] = field(default_factory=dict)
    held: tuple[str, ...] = ()
    predictions: tuple["Match", ...] = ()
    set: int | None = None
    concentration: float | None = None

    @property
    def data(self) -> dict[str, tuple[Array, Array]]:
        """The data's x and y by series, as they were compared: in the API's units, and shifted."""
        return self.measurement.series

    def __repr__(self) -> str:
        return f"<Match {self.functional!r}: {self._summary()}>"

    def _summary(self) -> str:
        relative = "" if self.relative is None else f" ({100 * self.relative:.3g} %)"
        parts = [f"rms {self.rms:.3g} {self.measurement.unit}".strip() + relative]
        for name, error in self.standard_errors.items():
            value = getattr(self, name)
            spread = "" if error is None else f" ± {error:.2g}"
            text = "no Stern layer" if value is None else f"{name} {value:.4g}{spread} {_UNITS[name]}"
            parts += [text + " (held)" * (name in self.held)] * (name != "shift")
        return ", ".join(parts)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comparison:
    """Your data beside each functional.

    Attributes:
        electrolyte: the one that the theory is for.
        functionals: by name, a `Match` for each that has a solution.
        failures: by name, why the others have none.
        ranking: the names of `functionals`, nearest first.
        kind: what the data hold: "profile", "potential", "pairs", "capacitance", "charge" or "force".
        columns: the headings that were read, by what they stand for.
        x_unit, y_unit: the units that those were read in.
        rms_unit: of the deviations, and of y in `data`.
        sets, set: the labels of the data's sets, and the number from 1 of the one that was used.
        offset: V that were added to a potential profile.
        assumptions, warnings: what was assumed in reading the data, and what is doubtful about the result.
    """

    electrolyte: Electrolyte
    functionals: dict[str, Match]
    failures: dict[str, str]
    ranking: tuple[str, ...]
    kind: str
    columns: dict[str, str]
    x_unit: str
    y_unit: str
    rms_unit: str
    sets: tuple[str, ...]
    set: int
    offset: float
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def best(self) -> Match:
        """The `Match` of the nearest functional."""
        return self.functionals[self.ranking[0]]

    @property
    def shift(self) -> float:
        """What was added to the data's x, in nm or V; in a fit, by the nearest functional."""
        return self.best.shift

    @property
    def data(self) -> dict[str, tuple[Array, Array]]:
        """The data's x and y by series, in the API's units and with `shift` and `offset` added."""
        return self.best.data

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each functional, nearest first, with units in the headings."""
        import pandas as pd  # late: it takes longer to load than a solve takes

        return pd.DataFrame([self._row(self.functionals[name]) for name in self.ranking]).set_index("functional")

    def _row(self, match: Match) -> dict[str, Any]:
        row = {"functional": match.functional, f"rms ({self.rms_unit})" if self.rms_unit else "rms": match.rms}
        row |= {name: getattr(match, name) for name in ("relative", "points", "points_outside")}
        for name, error in match.standard_errors.items():
            row |= {f"{name} ({_UNITS[name]})": getattr(match, name), f"{name} error ({_UNITS[name]})": error}
        return {name: float("nan") if value is None else value for name, value in row.items()}

    def __repr__(self) -> str:
        lines = [
            f"{type(self).__name__} of {self.best.points} points ({self.kind}), nearest first",
            *(f"{name}: {self.functionals[name]._summary()}" for name in self.ranking),
            *(f"{name}: {why}" for name, why in self.failures.items()),
            *self.assumptions,
            *(f"warning: {each}" for each in self.warnings),
        ]
        return "<" + "\n ".join(lines) + ">"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit(Comparison):
    """A `Comparison` with an inner layer. Its parameters are the nearest functional's; `functionals` has each one's.

    Attributes:
        method: "stern" or "grahame".
        stern_capacitance: F/m². None for no layer, and by Grahame's method, whose layer is not constant.
        point_of_zero_charge: V on the data's own scale.
        standard_errors, held: as in a `Match`.
    """

    method: str
    stern_capacitance: float | None
    point_of_zero_charge: float | None
    standard_errors: dict[str, float | None]
    held: tuple[str, ...]
