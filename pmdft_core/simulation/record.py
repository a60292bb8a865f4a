"""One simulation's results, and the text file that holds them."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array
from .states import STATES, SimulatedSystem

_AVERAGES_FOLLOW = "# Averages and their standard errors, in nm, mol/L, V and kT:"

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
        """Those that stand clear of zero, for a logarithmic plot."""
        clear = np.abs(self.y) > 3 * self.error
        return Points(self.x[clear], self.y[clear], self.error[clear])


@dataclass(frozen=True, eq=False)
class Simulation:
    state: SimulatedSystem
    provenance: dict[str, Any]  # box, seed, command and so on
    doubts: list[str]  # the equilibration checks that it fails
    averages: dict[str, tuple[float, float]]  # value and standard error
    edges: Array  # of the bins, in nm from the left plate to the middle of the box, or from an ion's centre
    profiles: dict[str, tuple[Array, Array]]  # per bin, value and standard error

    @property
    def equilibrated(self) -> bool:
        return not self.doubts

    def points(self, quantity: str) -> Points:
        """At both plates: cations, anions (mol/L), potential (V), rho_z or rho_n.

        In the bulk: g_like, g_unlike, h_cc or h_dd.
        """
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

    def write(self, path: Path) -> None:
        averages = {
            name: [float(f"{value:.6g}"), float(f"{error:.2g}")] for name, (value, error) in self.averages.items()
        }
        header = {"state": self.state.label, **self.provenance, "equilibrated": self.equilibrated}
        header |= {"doubts": self.doubts, **averages}
        lines = [f"# {key}: {json.dumps(value)}" for key, value in header.items()]
        lines.insert(len(lines) - len(averages), _AVERAGES_FOLLOW)
        lines.append(",".join(["from_nm", "to_nm", *(f"{name},{name}_error" for name in self.profiles)]))
        for n in range(len(self.edges) - 1):
            cells = (f"{value[n]:.6g},{error[n]:.2g}" for value, error in self.profiles.values())
            lines.append(",".join([f"{self.edges[n]:.7g}", f"{self.edges[n + 1]:.7g}", *cells]))
        path.write_text("\n".join(lines) + "\n", encoding="utf-8")

    @classmethod
    def read(cls, path: Path) -> "Simulation":
        head, tail = (part.splitlines() for part in path.read_text(encoding="utf-8").split(_AVERAGES_FOLLOW + "\n"))
        provenance, averages = _entries(head), _entries(tail)
        names, *rows = tail[len(averages) :]
        table = np.loadtxt(rows, delimiter=",").T
        table.flags.writeable = False  # one copy serves every caller
        state, doubts = STATES[provenance.pop("state")], provenance.pop("doubts")
        del provenance["equilibrated"]
        profiles = {name: (table[n], table[n + 1]) for n, name in list(enumerate(names.split(",")))[2::2]}
        edges = np.append(table[0], table[1, -1])
        return cls(state, provenance, doubts, {name: tuple(pair) for name, pair in averages.items()}, edges, profiles)


def _entries(lines: list[str]) -> dict[str, Any]:
    pairs = (line.removeprefix("# ").split(": ", 1) for line in lines if line.startswith("#"))
    return {key: json.loads(value) for key, value in pairs}
