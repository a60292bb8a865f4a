"""What the user says about a file, and what the reader says back."""

from dataclasses import dataclass

from ..model import ParameterError


@dataclass(frozen=True)
class Selection:
    """The user's choices about how to read a file. Whatever is None is left to the file."""

    kind: str | None = None
    columns: tuple[int | str | None, ...] | None = None  # x, then each series: from 0, by name, or None to leave it out
    x_unit: str | None = None
    y_unit: str | None = None
    shift: float | None = None  # nm or V added to x, for data with another origin
    offset: float | None = None  # V added to a potential profile, for data with another zero
    area: float | None = None  # cm², of an electrode whose whole capacitance or charge is given
    probe_radius: float | None = None  # µm, of a sphere whose whole force is given
    set: int | None = None  # from 0


@dataclass(frozen=True)
class Remark:
    """An assumption or a doubt, and the choices that would settle it."""

    text: str
    settled_by: tuple[str, ...] = ()


class Unsettled(ParameterError):
    """The file cannot be read without these choices."""

    def __init__(self, text: str, *settled_by: str) -> None:
        super().__init__(text)
        self.settled_by = settled_by
