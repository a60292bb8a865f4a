"""The states that are simulated. All are the restricted primitive model: 1:1 salt with equal diameters."""

from dataclasses import dataclass, replace

from ..model import Electrolyte


@dataclass(frozen=True)
class SimulatedSystem:
    """Salt between plates of charge ±`surface_charge`, or without a gap in a periodic cube."""

    label: str
    concentration: float  # mol/L, in the bulk or at mid-gap
    bjerrum_length: float  # nm
    gap: float | None = None  # nm
    voltage: float = 0.0  # V, at which δ gives this charge
    surface_charge: float = 0.0  # C/m²
    diameter: float = 0.3  # nm

    @property
    def electrolyte(self) -> Electrolyte:
        return Electrolyte.salt(self.concentration, self.bjerrum_length, self.diameter)

    def __str__(self) -> str:
        where = f"±{self.surface_charge:.3g} C/m² across {self.gap:g} nm" if self.gap else "bulk"
        return f"{self.concentration:g} mol/L, Bjerrum length {self.bjerrum_length:g} nm, {where}"


# Tables I and II of Bültmann and Härtel (2022).
WALLS = (
    SimulatedSystem("Ia", 0.1, 0.726, 12.0, 0.1, 0.0350023867),
    SimulatedSystem("Ib", 0.1, 0.726, 12.0, 0.5, 0.446974845),
    SimulatedSystem("Ic", 0.1, 4.25, 12.0, 0.1, 0.0120297143),
    SimulatedSystem("Id", 0.1, 4.25, 20.0, 0.5, 0.123854631),
    SimulatedSystem("Ie", 2, 4.25, 12.0, 0.1, 0.0335388708),
    SimulatedSystem("If", 2, 4.25, 12.0, 0.5, 0.223264668),
    SimulatedSystem("Ig", 5, 4.25, 12.0, 0.1, 0.0488107399),
    SimulatedSystem("Ih", 5, 4.25, 12.0, 0.5, 0.289882676),
    SimulatedSystem("Ii", 5, 0.726, 12.0, 0.1, 0.153559244),
    SimulatedSystem("Ij", 5, 0.726, 12.0, 0.5, 0.839143011),
)
BULKS = (
    SimulatedSystem("IIa", 0.1, 3),
    SimulatedSystem("IIb", 3, 3),
    SimulatedSystem("IIc", 10, 3),
    SimulatedSystem("IId", 10, 0.3),
)
# The salt of the wall states on its own, for its pair correlations and for the pressure in the contact theorem.
RESERVOIRS = (
    SimulatedSystem("Iab-bulk", 0.1, 0.726),
    SimulatedSystem("Icd-bulk", 0.1, 4.25),
    SimulatedSystem("Ief-bulk", 2, 4.25),
    SimulatedSystem("Igh-bulk", 5, 4.25),
    SimulatedSystem("Iij-bulk", 5, 0.726),
)
TWICE_THE_AREA = replace(WALLS[5], label="If-large")

STATES = {state.label: state for state in (*WALLS, *BULKS, *RESERVOIRS, TWICE_THE_AREA)}
