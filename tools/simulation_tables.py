"""The tables of docs/simulation.md and docs/sampler.md, from the shipped data and the solver."""

import math
import re
from collections.abc import Callable, Iterable
from functools import cache

from components.functional_words import words_of
from pmdft_core import NoSolutionError, solve_capacitor, solve_pair_correlations
from pmdft_core.functionals import DEFAULT_FUNCTIONAL
from pmdft_core.model.units import CHARGE_PER_NM2, MOLAR
from pmdft_core.observe.results import Capacitor, PairCorrelations
from pmdft_core.simulation import Simulation, distance, find_bulk_simulation, share_of_structure, shipped
from pmdft_core.simulation.states import BULKS, STATES, TWICE_THE_AREA, WALLS, SimulatedSystem

_CRUDEST_FIRST = "pb", "mf", "theta", "delta", "msac", "msau", "lmsa"
_LABELS = {name: words_of(name).label for name in _CRUDEST_FIRST}
_MARKED_TABLE = re.compile(r"(<!-- table: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)

Rows = list[list[str]]


def with_fresh_tables(page: str) -> str:
    """Replaces what stands between each `<!-- table: NAME -->` and the next `<!-- end -->`."""

    def refreshed(match: re.Match[str]) -> str:
        if match[2] not in _TABLES:
            raise ValueError(f"there is no table {match[2]!r}: choose from {', '.join(_TABLES)}")
        head, *body = _TABLES[match[2]]()
        lines = (f"| {' | '.join(row)} |\n" for row in (head, ["---"] * len(head), *body))
        return f"{match[1]}\n{''.join(lines)}\n{match[3]}"

    return _MARKED_TABLE.sub(refreshed, page)


def noise(simulation: Simulation) -> float:
    """Return the distance that an exact theory would get from the simulation's statistical errors."""
    names = ("cations", "anions") if simulation.state.gap else ("g_like", "g_unlike")
    errors = {name: math.sqrt(2 / math.pi) * simulation.profiles[name][1] for name in names}
    return share_of_structure(simulation, errors)


@cache
def _solution(state: SimulatedSystem, functional: str) -> Capacitor | PairCorrelations | None:
    try:
        if state.gap:
            return solve_capacitor(state.electrolyte, functional, surface_charge=state.surface_charge, gap=state.gap)
        return solve_pair_correlations(state.electrolyte, functional)
    except NoSolutionError:
        return None


def _label(state: SimulatedSystem) -> str:
    return state.label if shipped(state).equilibrated else f"{state.label} †"


def _measured(value: float, error: float) -> str:
    decimals = max(0, -math.floor(math.log10(error / 2)))
    return f"{value:.{decimals}f} ± {error:.{decimals}f}"


def _standard_errors_apart(a: tuple[float, float], b: tuple[float, float]) -> str:
    return f"{abs(a[0] - b[0]) / math.hypot(a[1], b[1]):.1f}"


def _ranking() -> Rows:
    rows = [["State", "mol/L", "λ_B (nm)", "σ (C/m²)", *_LABELS.values(), "Noise", "Best to worst"]]
    for state in (*WALLS, *BULKS):
        simulation = shipped(state)
        solutions = {name: _solution(state, functional) for functional, name in _LABELS.items()}
        distances = {name: 100 * distance(simulation, solution) for name, solution in solutions.items() if solution}
        order = sorted(distances, key=distances.__getitem__)
        cells = {name: f"**{value:.1f}**" if name == order[0] else f"{value:.1f}" for name, value in distances.items()}
        charge = f"{state.surface_charge:.3f}" if state.gap else "bulk"
        row = [_label(state), f"{state.concentration:g}", f"{state.bjerrum_length:g}", charge]
        row += [cells.get(name, "fails") for name in solutions]
        rows.append([*row, f"{100 * noise(simulation):.1f}", ", ".join(order)])
    return rows


def _beside_theory(states: Iterable[SimulatedSystem], average: str, attribute: str) -> Rows:
    rows = [["State", "Simulation", *_LABELS.values()]]
    for state in states:
        solutions = (_solution(state, functional) for functional in _LABELS)
        cells = (f"{getattr(solution, attribute):#.4g}" if solution else "fails" for solution in solutions)
        rows.append([_label(state), _measured(*shipped(state).averages[average]), *cells])
    return rows


def contact_theorem(state: SimulatedSystem) -> tuple[tuple[float, float], tuple[float, float]]:
    """The contact concentration as simulated, and as (P + 2πλ_Bσ²) predicts it from a separate bulk simulation."""
    wall, bulk = shipped(state).averages, find_bulk_simulation(state.electrolyte)
    assert bulk, "every wall state has its reservoir"
    # The mid-gap concentration is a little off, and over so small a step P is proportional to it.
    scale, scale_error = (value / state.concentration for value in wall["mid_gap_concentration"])
    pressure, error = bulk.averages["pressure"]
    predicted = pressure * scale + 2 * math.pi * state.bjerrum_length * (state.surface_charge / CHARGE_PER_NM2) ** 2
    return wall["contact_concentration"], (predicted / MOLAR, math.hypot(error, pressure * scale_error) / MOLAR)


def _contact() -> Rows:
    rows = [["State", "At contact (mol/L)", "Predicted (mol/L)", "Standard errors apart"]]
    for state in WALLS:
        found, predicted = contact_theorem(state)
        rows.append([_label(state), _measured(*found), _measured(*predicted), _standard_errors_apart(found, predicted)])
    return rows


def _size() -> Rows:
    small, large = shipped(STATES["If"]), shipped(TWICE_THE_AREA)
    rows = [["Quantity", *(f"{run.provenance['ions']} ions" for run in (small, large)), "Standard errors apart"]]
    for name, title in (
        ("voltage", "Voltage (V)"),
        ("contact_concentration", "Contact concentration (mol/L)"),
        ("mid_gap_concentration", "Mid-gap concentration (mol/L)"),
    ):
        a, b = small.averages[name], large.averages[name]
        rows.append([title, _measured(*a), _measured(*b), _standard_errors_apart(a, b)])
    solution = _solution(small.state, DEFAULT_FUNCTIONAL)
    if solution:
        distances = (f"{100 * distance(run, solution):.1f}" for run in (small, large))
        rows.append([f"Distance of {_LABELS[DEFAULT_FUNCTIONAL]} (%)", *distances, ""])
    return rows


def _runs() -> Rows:
    rows = [["State", "Box (nm)", "Ions", "Sweeps", "CPU minutes", "Mid-gap (mol/L)", "Equilibrated"]]
    for state in STATES.values():
        run = shipped(state)
        facts = run.provenance
        box = " × ".join(f"{length:.3g}" for length in facts["box_nm"])
        row = [state.label, box, str(facts["ions"]), f"{facts['sweeps']:,}", f"{facts['cpu_seconds'] / 60:.1f}"]
        row.append(_measured(*run.averages["mid_gap_concentration"]) if state.gap else "")
        rows.append([*row, "yes" if run.equilibrated else f"**no**: {'; '.join(run.doubts)}"])
    minutes = sum(shipped(state).provenance["cpu_seconds"] for state in STATES.values()) / 60
    return [*rows, ["All", "", "", "", f"{minutes:.0f}", "", ""]]


_TABLES: dict[str, Callable[[], Rows]] = {
    "ranking": _ranking,
    "voltages": lambda: _beside_theory(WALLS, "voltage", "voltage"),
    "pressures": lambda: _beside_theory(BULKS, "pressure", "virial_pressure"),
    "contact": _contact,
    "size": _size,
    "runs": _runs,
}
