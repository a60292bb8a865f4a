"""How each shipped state is sampled: its box, and its share of the computing time."""

from dataclasses import asdict, dataclass
from typing import Any

from pmdft_core.model.units import CHARGE_PER_NM2, MOLAR
from pmdft_core.simulation.states import STATES, SimulatedSystem


@dataclass(frozen=True, kw_only=True)
class SampledSystem(SimulatedSystem):
    """A state together with the settings of its run."""

    width: float  # nm, of the periodic box; a cube's is adjusted to hold a whole number of ions
    effort: int = 1  # its share of the computing time, and the length of its matching rounds
    shortened_gap: float | None = None  # simulated in place of `gap`: thin layers need less, and salt spreads sooner
    ions: int = 0  # known from long runs, in place of matching rounds, where mid-gap swings too slowly for those

    @property
    def density(self) -> float:
        """The bulk density of each species, in nm⁻³."""
        return self.concentration * MOLAR

    @property
    def plate_charge(self) -> float:
        """The left plate's charge, in e/nm²."""
        return self.surface_charge / CHARGE_PER_NM2

    @property
    def box_width(self) -> float:
        return self.width if self.gap else (round(self.density * self.width**3) / self.density) ** (1 / 3)

    @property
    def box_length(self) -> float:
        return self.shortened_gap or self.gap or self.box_width


_SETTINGS: dict[str, dict[str, Any]] = {
    "Ia": {"width": 16, "effort": 2},
    "Ib": {"width": 11, "effort": 4},
    "Ic": {"width": 16, "effort": 8},
    "Id": {"width": 12, "effort": 12},
    "Ie": {"width": 4.2, "effort": 80, "shortened_gap": 7},
    "If": {"width": 4.2, "effort": 20, "shortened_gap": 7, "ions": 390},
    "Ig": {"width": 3, "effort": 16, "shortened_gap": 6},
    "Ih": {"width": 3, "effort": 16, "shortened_gap": 6},
    "Ii": {"width": 3, "effort": 2},
    "Ij": {"width": 3, "effort": 2},
    "IIa": {"width": 16, "effort": 3},
    "IIb": {"width": 5.2},
    "IIc": {"width": 4, "effort": 2},
    "IId": {"width": 4},
    "Iab-bulk": {"width": 14},
    "Icd-bulk": {"width": 16, "effort": 2},
    "Ief-bulk": {"width": 5.9, "effort": 2},
    "Igh-bulk": {"width": 4.3},
    "Iij-bulk": {"width": 4.3},
    "If-large": {"width": 5.94, "effort": 8, "shortened_gap": 7, "ions": 780},
}
SAMPLED = {label: SampledSystem(**asdict(state), **_SETTINGS[label]) for label, state in STATES.items()}
