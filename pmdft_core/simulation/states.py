"""The states that are simulated. All are the restricted primitive model: 1:1 salt with equal diameters."""

from dataclasses import dataclass, replace

from ..model.electrolyte import Electrolyte
from ..model.units import CHARGE_PER_NM2, MOLAR


@dataclass(frozen=True)
class SimulatedSystem:
    """Salt between plates of charge ±`surface_charge`, or without a gap in a periodic cube."""

    label: str
    concentration: float  # mol/L, in the bulk or at mid-gap
    bjerrum_length: float
    width: float  # of the periodic box; a cube's is adjusted to hold a whole number of ions
    gap: float | None = None
    voltage: float = 0.0  # at which δ gives this charge
    surface_charge: float = 0.0
    diameter: float = 0.3
    effort: int = 1  # its share of the computing time, and the length of its matching rounds
    shortened_gap: float | None = None  # simulated in place of `gap`: thin layers need less, and salt spreads sooner
    ions: int = 0  # known from long runs, in place of matching rounds, where mid-gap swings too slowly for those

    @property
    def electrolyte(self) -> Electrolyte:
        return Electrolyte.salt(self.concentration, self.bjerrum_length, (self.diameter, self.diameter))

    @property
    def density(self) -> float:
        """Of each species, in nm⁻³."""
        return self.concentration * MOLAR

    @property
    def plate_charge(self) -> float:
        """In e/nm²."""
        return self.surface_charge / CHARGE_PER_NM2

    @property
    def box_width(self) -> float:
        return self.width if self.gap else (round(self.density * self.width**3) / self.density) ** (1 / 3)

    @property
    def box_length(self) -> float:
        return self.shortened_gap or self.gap or self.box_width


# Tables I and II of Bültmann and Härtel (2022).
WALLS = (
    SimulatedSystem("Ia", 0.1, 0.726, 16, 12, 0.1, 0.0350023867, effort=2),
    SimulatedSystem("Ib", 0.1, 0.726, 11, 12, 0.5, 0.446974845, effort=4),
    SimulatedSystem("Ic", 0.1, 4.25, 16, 12, 0.1, 0.0120297143, effort=8),
    SimulatedSystem("Id", 0.1, 4.25, 12, 20, 0.5, 0.123854631, effort=12),
    SimulatedSystem("Ie", 2, 4.25, 4.2, 12, 0.1, 0.0335388708, effort=80, shortened_gap=7),
    SimulatedSystem("If", 2, 4.25, 4.2, 12, 0.5, 0.223264668, effort=20, shortened_gap=7, ions=390),
    SimulatedSystem("Ig", 5, 4.25, 3, 12, 0.1, 0.0488107399, effort=16, shortened_gap=6),
    SimulatedSystem("Ih", 5, 4.25, 3, 12, 0.5, 0.289882676, effort=16, shortened_gap=6),
    SimulatedSystem("Ii", 5, 0.726, 3, 12, 0.1, 0.153559244, effort=2),
    SimulatedSystem("Ij", 5, 0.726, 3, 12, 0.5, 0.839143011, effort=2),
)
BULKS = (
    SimulatedSystem("IIa", 0.1, 3, 16, effort=3),
    SimulatedSystem("IIb", 3, 3, 5.2),
    SimulatedSystem("IIc", 10, 3, 4, effort=2),
    SimulatedSystem("IId", 10, 0.3, 4),
)
# The salt of the wall states on its own, for its pair correlations and for the pressure in the contact theorem.
RESERVOIRS = (
    SimulatedSystem("Iab-bulk", 0.1, 0.726, 14),
    SimulatedSystem("Icd-bulk", 0.1, 4.25, 16, effort=2),
    SimulatedSystem("Ief-bulk", 2, 4.25, 5.9, effort=2),
    SimulatedSystem("Igh-bulk", 5, 4.25, 4.3),
    SimulatedSystem("Iij-bulk", 5, 0.726, 4.3),
)
TWICE_THE_AREA = replace(WALLS[5], label="If-large", width=5.94, effort=8, ions=780)

STATES = {state.label: state for state in (*WALLS, *BULKS, *RESERVOIRS, TWICE_THE_AREA)}
