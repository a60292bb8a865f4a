"""The primitive model: charged hard spheres in a uniform dielectric."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from . import limits
from .errors import ParameterError
from .units import MOLAR, vacuum_bjerrum_length

DEFAULT_TEMPERATURE = 293.41


def _checked_valency(value: object) -> int:
    valency = limits.VALENCY.check("valency", value)
    if not valency.is_integer():
        raise ParameterError(
            f"valency = {value} must be a whole number from {limits.VALENCY.low} to {limits.VALENCY.high}"
        )
    return int(valency)


@dataclass(frozen=True)
class Ion:
    """One species: valency (0 for a solvent), diameter in nm and bulk concentration in mol/L."""

    valency: int
    diameter: float
    concentration: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "valency", _checked_valency(self.valency))
        object.__setattr__(self, "diameter", limits.DIAMETER.check("diameter", self.diameter))
        object.__setattr__(self, "concentration", limits.CONCENTRATION.check("concentration", self.concentration))


@dataclass(frozen=True)
class Electrolyte:
    """A neutral bulk fluid of up to six species, with its Bjerrum length in nm and temperature in K."""

    ions: Sequence[Ion]
    bjerrum_length: float
    temperature: float = DEFAULT_TEMPERATURE

    def __post_init__(self) -> None:
        ions = limits.as_tuple("ions", self.ions, limits.MAX_SPECIES)
        if not ions or not all(isinstance(ion, Ion) for ion in ions):
            raise ParameterError(f"ions = {ions!r} must hold 1 to {limits.MAX_SPECIES} Ion objects")
        object.__setattr__(self, "ions", ions)
        object.__setattr__(self, "bjerrum_length", limits.BJERRUM_LENGTH.check("bjerrum_length", self.bjerrum_length))
        object.__setattr__(self, "temperature", limits.TEMPERATURE.check("temperature", self.temperature))
        excess = math.fsum(ion.valency * ion.concentration for ion in ions)
        if abs(excess) > 1e-9 * self.ionic_strength:
            raise ParameterError(
                f"the mixture is not neutral: its excess charge Σ valency × concentration is {excess:+.6g} mol/L "
                "and must be 0"
            )
        if self.packing_fraction > limits.MAX_PACKING_FRACTION * (1 + 1e-12):
            raise ParameterError(
                f"the ions would fill {self.packing_fraction:.0%} of the volume: packing fraction = "
                f"{self.packing_fraction:.4g} is out of range (0 to {limits.MAX_PACKING_FRACTION}), since denser "
                "spheres freeze. Lower the concentration or the diameters"
            )

    @classmethod
    def salt(
        cls,
        concentration: float,
        bjerrum_length: float,
        diameters: tuple[float, float] = (0.3, 0.3),
        valencies: tuple[int, int] = (1, -1),
        temperature: float = DEFAULT_TEMPERATURE,
    ) -> "Electrolyte":
        """A binary salt, cation first. `concentration` counts formula units, in mol/L."""
        concentration = limits.CONCENTRATION.check("concentration", concentration)
        d_plus, d_minus = limits.DIAMETER.check_pair("diameters", diameters)
        z_plus, z_minus = map(_checked_valency, limits.as_pair("valencies", valencies))
        if not z_plus > 0 > z_minus:
            raise ParameterError(
                f"valencies = ({z_plus}, {z_minus}) must be the cation's (1 to {limits.VALENCY.high}), "
                f"then the anion's (-1 to {limits.VALENCY.low})"
            )
        common = math.gcd(z_plus, z_minus)
        cation = Ion(z_plus, d_plus, concentration * (-z_minus // common))
        anion = Ion(z_minus, d_minus, concentration * (z_plus // common))
        return cls((cation, anion), bjerrum_length, temperature)

    @property
    def ionic_strength(self) -> float:
        """½ Σ Z²c, in mol/L."""
        return sum(ion.valency**2 * ion.concentration for ion in self.ions) / 2

    @property
    def debye_length(self) -> float:
        """In nm; infinite without charges."""
        kappa = math.sqrt(8 * math.pi * self.bjerrum_length * self.ionic_strength * MOLAR)
        return 1 / kappa if kappa else math.inf

    @property
    def packing_fraction(self) -> float:
        return math.pi / 6 * MOLAR * sum(ion.concentration * ion.diameter**3 for ion in self.ions)

    @property
    def permittivity(self) -> float:
        """The relative permittivity that gives this Bjerrum length at this temperature."""
        return vacuum_bjerrum_length(self.temperature) / self.bjerrum_length
