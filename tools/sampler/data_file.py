"""Writes a simulation as the text file that `Simulation.read` reads."""

import json
from pathlib import Path

from pmdft_core.simulation import AVERAGES_FOLLOW, Simulation


def write(simulation: Simulation, path: Path) -> None:
    header = {"state": simulation.state.label, **simulation.provenance}
    header |= {"equilibrated": simulation.equilibrated, "doubts": simulation.doubts}
    lines = [*(f"# {key}: {json.dumps(value)}" for key, value in header.items()), AVERAGES_FOLLOW]
    for name, (value, error) in simulation.averages.items():
        lines.append(f"# {name}: {json.dumps([float(f'{value:.6g}'), float(f'{error:.2g}')])}")
    lines.append(",".join(["from_nm", "to_nm", *(f"{name},{name}_error" for name in simulation.profiles)]))
    edges = simulation.edges
    for n in range(len(edges) - 1):
        cells = (f"{value[n]:.6g},{error[n]:.2g}" for value, error in simulation.profiles.values())
        lines.append(",".join([f"{edges[n]:.7g}", f"{edges[n + 1]:.7g}", *cells]))
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
