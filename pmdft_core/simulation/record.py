"""One simulation's results, and the text file that holds them."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..model import Array, Electrolyte
from .states import SimulatedSystem

if TYPE_CHECKING:
    import pandas as pd

AVERAGES_FOLLOW = "# Averages and their standard errors, in nm, mol/L, V and kT:"
_UNITS = {"cations": " (mol/L)", "anions": " (mol/L)", "potential": " (V)"}
# What each profile turns into when mirrored at mid-gap, and with which sign.
_MIRROR_IMAGES = {
    "cations": ("anions", 1),
    "anions": ("cations", 1),
    "potential": ("potential", -1),
    "rho_z": ("rho_z", -1),
    "rho_n": ("rho_n", 1),
}


@dataclass(frozen=True, eq=False)
class Points:
    x: Array  # the bins' centres, nm
    y: Array
    error: Array  # one standard error

    def resolved(self) -> "Points":
        """Return the points that lie over three standard errors from zero, for a logarithmic plot."""
        clear = np.abs(self.y) > 3 * self.error
        return Points(self.x[clear], self.y[clear], self.error[clear])


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """A Monte Carlo run. `state` has its `gap` in nm, which is None in the bulk, and its `surface_charge` in C/m²."""

    state: SimulatedSystem
    provenance: dict[str, Any]  # box, seed, command and so on
    doubts: list[str]  # the equilibration checks that it fails
    averages: dict[str, tuple[float, float]]  # value and standard error
    edges: Array  # of the bins, in nm from the left plate to the middle of the box, or from an ion's centre
    profiles: dict[str, tuple[Array, Array]]  # per bin, value and standard error

    @property
    def electrolyte(self) -> Electrolyte:
        return self.state.electrolyte

    @property
    def equilibrated(self) -> bool:
        return not self.doubts

    def points(self, quantity: str) -> Points:
        """Return one of the `profiles` at the bins' centres. Between plates it is mirrored to span the whole gap."""
        x, (y, error) = (self.edges[1:] + self.edges[:-1]) / 2, self.profiles[quantity]
        if self.state.gap is None:
            return Points(x, y, error)
        name, sign = _MIRROR_IMAGES[quantity]
        image, image_error = self.profiles[name]
        return Points(
            np.append(x, self.state.gap - x[::-1]),
            np.append(y, sign * image[::-1]),
            np.append(error, image_error[::-1]),
        )

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each bin: its centre and edges, then each profile and its standard error."""
        import pandas as pd  # late: it takes longer to load than a solve takes

        low, high = self.edges[:-1], self.edges[1:]
        columns = {"z (nm)" if self.state.gap else "r (nm)": (low + high) / 2, "from (nm)": low, "to (nm)": high}
        for name, (value, error) in self.profiles.items():
            columns |= {name + _UNITS.get(name, ""): value, f"{name} error{_UNITS.get(name, '')}": error}
        return pd.DataFrame(columns)

    def __repr__(self) -> str:
        return f"<Simulation {self.state.label!r}: {self.state}>"

    @classmethod
    def read(cls, path: Path, state: SimulatedSystem) -> "Simulation":
        head, tail = (part.splitlines() for part in path.read_text(encoding="utf-8").split(AVERAGES_FOLLOW + "\n"))
        provenance, averages = _entries(head), _entries(tail)
        names, *rows = tail[len(averages) :]
        table = np.loadtxt(rows, delimiter=",").T
        table.flags.writeable = False  # one copy serves every caller
        doubts = provenance.pop("doubts")
        del provenance["state"], provenance["equilibrated"]
        profiles = {name: (table[n], table[n + 1]) for n, name in list(enumerate(names.split(",")))[2::2]}
        edges = np.append(table[0], table[1, -1])
        return cls(state, provenance, doubts, {name: tuple(pair) for name, pair in averages.items()}, edges, profiles)


def _entries(lines: list[str]) -> dict[str, Any]:
    pairs = (line.removeprefix("# ").split(": ", 1) for line in lines if line.startswith("#"))
    return {key: json.loads(value) for key, value in pairs}
