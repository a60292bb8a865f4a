"""What a visitor has done to the plots: each one's scale, its locked axes, and the curves that are hidden."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pmdft_core.model import ParameterError, Range, quoted

from ..plots.catalogue import PLOTS
from ..plots.description import Plot
from ..plots.style import LEGEND_KEYS
from .kinds import Parameter, as_text, number, one_of, parts
from .own import Own

_SCALES = ("linear", "log")
_LINEAR_END, _LOG_END = Range(-1e30, 1e30), Range(1e-30, 1e30)


@dataclass(frozen=True)
class Scale:
    """Whether a plot's y axis is "linear" or "log"."""

    plot: str
    scale: str

    def __str__(self) -> str:
        return f"{self.plot}:{self.scale}"


@dataclass(frozen=True)
class Lock(Scale):
    x: tuple[float, float]
    y: tuple[float, float]

    @classmethod
    def of(cls, plot: Plot) -> "Lock":
        return cls(plot.id, "log" if plot.y.log else "linear", plot.x.range, plot.y.range)

    def __str__(self) -> str:
        return ":".join([super().__str__(), *map(as_text, (*self.x, *self.y))])


class Scales(Parameter):
    def read(self, name: str, value: Any) -> tuple[Scale, ...]:
        return tuple({plot: Scale(plot, scale) for plot, scale, _ in _entries(name, value, "plot:scale")}.values())


class Locks(Parameter):
    def read(self, name: str, value: Any) -> tuple[Lock, ...]:
        locks = {}
        for plot, scale, ends in _entries(name, value, "plot:scale:left:right:bottom:top"):
            x, y = _ends(name, ends[:2], PLOTS[plot].blank.x.log), _ends(name, ends[2:], scale == "log")
            locks[plot] = Lock(plot, scale, x, y)
        return tuple(locks.values())


class Hidden(Parameter):
    def read_among(self, name: str, value: Any, own: Own) -> tuple[str, ...]:
        chosen = {one_of(name, str(part).strip(), (*own, *LEGEND_KEYS)) for part in parts(name, value, ",")}
        return tuple(key for key in (*own, *LEGEND_KEYS) if key in chosen)


def _entries(name: str, value: Any, form: str) -> Iterator[tuple[str, str, list[str]]]:
    for entry in map(str, parts(name, value, ",")):
        if entry.count(":") != form.count(":"):
            raise ParameterError(f"{name} = {quoted(entry)} must have the form {form}")
        plot, scale, *rest = map(str.strip, entry.split(":"))
        yield one_of(name, plot, PLOTS), one_of(name, scale, _SCALES), rest


def _ends(name: str, texts: list[str], log: bool) -> tuple[float, float]:
    low, high = (number(name, text, _LOG_END if log else _LINEAR_END) for text in texts)
    if low > high or math.isclose(low, high, rel_tol=1e-9, abs_tol=1e-30):
        raise ParameterError(f"{name} = {low:g} to {high:g} is no axis: the second number must be the larger")
    return low, high
