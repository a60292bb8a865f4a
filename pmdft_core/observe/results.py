"""What the solvers return."""

import itertools
import math
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

import numpy as np

from ..geometry import geometry_of
from ..model import Array, Documented, Electrolyte, Report, force_unit, shape_in_words

if TYPE_CHECKING:
    import pandas as pd

_LENGTHS = "debye_length", "charge_length", "charge_wavelength", "number_length", "number_wavelength"
_Length = Annotated[Array, "nm; NaN where there is no such mode."]
_Wavelength = Annotated[Array, "nm; infinite where that mode is monotonic."]
_Note = Annotated[str | None, "the missing points and the jumps in words, or None if there are none."]
_Stern = Annotated[float | None, "F/m², as given."]


class Result(Documented, kw_only=True):
    """What every result has."""

    COLUMNS: ClassVar[dict[str, str]] = {}  # the fields that make its table, with their units

    electrolyte: Annotated[Electrolyte, "as given."] = field(compare=False)
    functional: Annotated[str, "its key, or the name of your own."] = field(compare=False)
    report: Annotated[Report, "how it was solved."] = field(default=Report(), compare=False)

    def to_frame(self) -> "pd.DataFrame":
        """A copy as a table, with units in the headings. Species count from 1, in the order of `electrolyte.ions`."""
        import pandas as pd  # late: it takes longer to load than a solve takes

        return pd.DataFrame(self.columns())

    def columns(self) -> dict[str, Any]:
        """The columns of `to_frame`, by heading."""
        return {f"{name} ({unit})": getattr(self, name) for name, unit in self.COLUMNS.items()}

    def _summary(self) -> str:
        raise NotImplementedError

    def __repr__(self) -> str:
        note = getattr(self, "note", None)
        return f"<{type(self).__name__} {self.functional!r}: {self._summary()}" + (f"\n {note}>" if note else ">")


class _Profiles(Result):
    z: Annotated[Array, "nm from the (left) surface. It holds each contact distance twice, once for each side."]
    density: Annotated[Array, "mol/L, as [species, point]."]
    potential: Annotated[Array, "V from the bulk, at each point. It starts behind a Stern layer."]
    rho_z: Annotated[Array, "the charge density, relative to the bulk."]
    rho_n: Annotated[Array, "the excess number density, relative to the bulk."]
    noise_floor: Annotated[float, "|rho_z| and |rho_n| below this are not resolved."]
    contact_density: Annotated[Array, "mol/L of each species at the (left) wall."]
    charge_inverted: Annotated[bool, "whether the ions at the (left) wall outweigh its charge."]
    pressure: Annotated[float, "of the bulk, in kT/nm³."]
    grand_potential: Annotated[float, "the excess at fixed potential, in kT/nm²; of two plates together."]
    adsorption: Annotated[Array, "∫(ρ − ρ_bulk)dV of each species, in nm⁻²; of two plates together."]
    stern_capacitance: _Stern = field(default=None, kw_only=True)

    def columns(self) -> dict[str, Any]:
        return {
            "z (nm)": self.z,
            **{f"density_{number} (mol/L)": density for number, density in enumerate(self.density, 1)},
            "potential (V)": self.potential,
            "rho_z": self.rho_z,
            "rho_n": self.rho_n,
        }


class Capacitor(_Profiles):
    """The fluid between two plates."""

    voltage: Annotated[float, "V, left minus right."]
    surface_charge: Annotated[tuple[float, float], "C/m², as (left, right)."]
    plate_potentials: Annotated[tuple[float, float], "the metals', in V from the reservoir, as (left, right)."]
    disjoining_pressure: Annotated[float, "kT/nm³; positive pushes the plates apart."]
    contact_theorem_error: Annotated[float | None, "a relative numerical error; None where the double layers overlap."]

    @property
    def surface_tension(self) -> float:
        """The mean of the two plates', in N/m, defined as for an `Electrode`. In a narrow gap it holds their force."""
        return self.grand_potential / 2 * force_unit(self.electrolyte.temperature)

    @property
    def width(self) -> float:
        """The gap, in nm."""
        return float(self.z[-1])

    def _summary(self) -> str:
        left, right = self.surface_charge
        return f"{self.voltage:.4g} V across {self.width:.4g} nm, surface charge ({left:.4g}, {right:.4g}) C/m²"


class Electrode(_Profiles):
    """The fluid at one wall, or in a pore up to its centre. Amounts are per area of the hard surface."""

    surface_charge: Annotated[float, "C/m²."]
    capacitance: Annotated[float, "the differential one, dσ/dψ of the metal, in F/m²."]
    contact_theorem_error: Annotated[float | None, "a relative numerical error; None at a curved wall."]
    shape: Annotated[str, "as given."] = field(default="plane", kw_only=True)
    radius: Annotated[float | None, "nm, as given."] = field(default=None, kw_only=True)

    @property
    def electrode_potential(self) -> float:
        """The metal's potential, in V from the bulk."""
        return float(self.potential[0]) + self.surface_charge / (self.stern_capacitance or math.inf)

    @property
    def surface_tension(self) -> float:
        """γ = (Ω + PV)/A in N/m, at fixed potential, so that dγ/dψ = −σ.

        The dividing surface is the hard surface, z = 0, half a diameter behind the nearest centres of ions.
        """
        return self.grand_potential * force_unit(self.electrolyte.temperature)

    @property
    def width(self) -> float:
        """The distance across a pore, in nm; infinite if the fluid is open."""
        return 2 * geometry_of(self.shape, self.radius).middle

    def _summary(self) -> str:
        return (
            f"{self.electrode_potential:.4g} V, surface charge {self.surface_charge:.4g} C/m², "
            f"capacitance {self.capacitance:.4g} F/m²{_curved(self.shape, self.radius)}"
        )


class PairCorrelations(Result):
    """Bulk structure by the test-particle route."""

    r: Annotated[Array, "nm, from 0. It holds each contact distance twice, once for each side of the jump."]
    g: Annotated[Array, "the pair distribution, as [test ion, species, point]."]
    contact: Annotated[Array, "g at contact, as [test ion, species]."]
    h_cc: Annotated[Array, "the charge–charge total correlation."]
    h_dd: Annotated[Array, "the density–density total correlation."]
    noise_floor: Annotated[float, "|r·h_cc| and |r·h_dd| below this, in nm, are not resolved."]
    virial_pressure: Annotated[float, "from g, in kT/nm³."]
    pressure: Annotated[float, "from the grand potential, in kT/nm³."]

    def columns(self) -> dict[str, Any]:
        """The columns of `to_frame`. For a binary salt, the first are those that `pmdft compare` reads by default."""
        reversed_pairs = {f"g_{i + 1}_{j + 1}": self.g[i, j] for i in range(len(self.g)) for j in range(i)}
        return {"r (nm)": self.r, **_by_pair("g", self.g), **reversed_pairs, "h_cc": self.h_cc, "h_dd": self.h_dd}

    def _summary(self) -> str:
        return f"{len(self.g)} species, virial pressure {self.virial_pressure:.4g} kT/nm³, r to {self.r[-1]:.4g} nm"


class BulkProperties(Result):
    """The thermodynamics of the uniform fluid, on the molar scale.

    Uncharged species beside ions are the solvent, and both coefficients refer to the pure solvent at the same chemical
    potential. In a fluid that lists no ions, every species counts as a solute. Only neutral combinations of chemical
    potentials can be measured.
    """

    pressure: Annotated[float, "of the whole fluid, from the grand potential, in kT/nm³."]
    osmotic_coefficient: Annotated[float, "the pressure above the pure solvent's, over that of the ions' ideal gas."]
    mean_activity_coefficient: Annotated[float, "exp of the ions' mean excess chemical potential above the solvent's."]
    excess_chemical_potentials: Annotated[Array, "in kT above an ideal gas, of each species."]

    def columns(self) -> dict[str, Any]:
        """The columns of `to_frame`, which has one row."""
        potentials = enumerate(self.excess_chemical_potentials, 1)
        return {
            "pressure (kT/nm³)": [self.pressure],
            "osmotic_coefficient": [self.osmotic_coefficient],
            "mean_activity_coefficient": [self.mean_activity_coefficient],
            **{f"excess_chemical_potential_{number} (kT)": [value] for number, value in potentials},
        }

    def _summary(self) -> str:
        return (
            f"pressure {self.pressure:.4g} kT/nm³, osmotic coefficient {self.osmotic_coefficient:.4g}, "
            f"mean activity coefficient {self.mean_activity_coefficient:.4g}"
        )


@dataclass(frozen=True)
class DecayMode:
    """A tail exp(−x/length) cos(2πx/wavelength + phase).

    Attributes:
        length: nm.
        wavelength: nm; inf for a monotonic tail.
    """

    length: float
    wavelength: float

    @property
    def oscillates(self) -> bool:
        return math.isfinite(self.wavelength)


class DecayModes(Result, eq=True):
    """The slowest mode of each kind. Two results are equal if their modes are.

    For equal ions `charge_tail` is `charge`. Unequal ones layer by size, so there it can be a mode of packing.
    """

    charge: Annotated[DecayMode | None, "a `DecayMode`, or None where there is none."]
    number: Annotated[DecayMode | None, "the same for the number density."]
    charge_tail: Annotated[DecayMode | None, "the mode that reaches furthest in the charge around an ion."] = field(
        default=None, kw_only=True, compare=False
    )

    def columns(self) -> dict[str, Any]:
        modes = self._modes()
        return {
            "mode": list(modes),
            "length (nm)": [mode.length for mode in modes.values()],
            "wavelength (nm)": [mode.wavelength for mode in modes.values()],
        }

    def _summary(self) -> str:
        parts = [
            f"{kind} length {mode.length:.4g} nm, "
            + (f"wavelength {mode.wavelength:.4g} nm" if mode.oscillates else "monotonic")
            for kind, mode in self._modes().items()
        ]
        return "; ".join(parts) or "no modes"

    def _modes(self) -> dict[str, DecayMode]:
        return {kind: mode for kind, mode in (("charge", self.charge), ("number", self.number)) if mode}


class OrnsteinZernike(Result):
    """Bulk structure from the functional's second derivative."""

    r: Annotated[Array, "nm, above 0. It holds each contact distance twice, once for each side of the jump."]
    h: Annotated[Array, "the total correlation g − 1, as [species, species, point]; symmetric in the species."]

    def columns(self) -> dict[str, Any]:
        return {"r (nm)": self.r, **_by_pair("h", self.h)}

    def _summary(self) -> str:
        return f"h of {len(self.h)} species at {_span(self.r, 'nm')}"


class DirectCorrelations(Result):
    """c(r) by two routes, which the exact functional would make equal."""

    r: Annotated[Array, "nm, above 0 and to three mean diameters at least. It holds each contact distance twice."]
    second_derivative: Annotated[Array, "c from the functional, as [species, species, point]; symmetric."]
    test_particle: Annotated[Array, "c from the profiles around an ion, in the same form."]
    inconsistency: Annotated[float, "their r²-weighted RMS difference within three mean diameters."]

    def columns(self) -> dict[str, Any]:
        derived = _by_pair("c_second_derivative", self.second_derivative)
        return {"r (nm)": self.r, **derived, **_by_pair("c_test_particle", self.test_particle)}

    def _summary(self) -> str:
        return f"inconsistency {self.inconsistency:.4g}, c at {_span(self.r, 'nm')}"


class StructureFactors(Result):
    """The structure factors of charge and of number. Both tend to 1 at large wavenumber."""

    k: Annotated[Array, "the wavenumber, in nm⁻¹, from 0."]
    charge: Annotated[Array, "S_ZZ, divided by the mean squared valency."]
    number: Annotated[Array, "S_NN."]

    def columns(self) -> dict[str, Any]:
        return {"k (1/nm)": self.k, "S_charge": self.charge, "S_number": self.number}

    def _summary(self) -> str:
        return f"S_number(0) = {self.number[0]:.4g}, {_span(self.k, 'nm⁻¹')}"


class DecayCurve(Result):
    """Decay modes against ionic strength. A mode of unequal ions can change its kind, and a length then jumps."""

    COLUMNS: ClassVar = {"ionic_strength": "mol/L"} | dict.fromkeys(_LENGTHS, "nm")

    ionic_strength: Annotated[Array, "mol/L, at each point that has a solution."]
    debye_length: Annotated[Array, "nm."]
    charge_length: _Length
    charge_wavelength: _Wavelength
    number_length: _Length
    number_wavelength: _Wavelength
    kirkwood_point: Annotated[float | None, "the ionic strength at which the charge starts to oscillate, or None."]
    note: _Note
    charge_jumps: Annotated[tuple[float, ...], "the ionic strengths at which that length jumps by 2 % or more."] = ()
    number_jumps: Annotated[tuple[float, ...], "the same for the number length."] = ()
    missing: Annotated[tuple[float, ...], "the ionic strengths that have no stable fluid, and were left out."] = ()
    reasons: Annotated[tuple[str, ...], "why, for the first of each run of those."] = ()

    def _summary(self) -> str:
        crossover = f", Kirkwood point {self.kirkwood_point:.4g} mol/L" if self.kirkwood_point else ""
        return _span(self.ionic_strength, "mol/L") + crossover


class SaltCurve(DecayCurve, kw_only=True):
    """A `DecayCurve` along which only the salt changes, as on the page. Its charge mode is the one in h_cc's tail."""

    COLUMNS: ClassVar = {"concentration": "mol/L"} | DecayCurve.COLUMNS

    concentration: Annotated[Array, "of the salt, in mol/L, at each point that has a solution."]
    crossovers: Annotated[tuple[float, ...], "the ionic strengths at which it starts or stops oscillating; points too."]


class WallCurve(Result, kw_only=True):
    """A curve that may be broken. Its first column holds its points, in the unit `UNIT`."""

    UNIT: ClassVar[str] = "nm"

    missing: Annotated[tuple[float, ...], "the points that have no solution, and were left out."] = ()
    reasons: Annotated[tuple[str, ...], "why, each reason once."] = ()
    jumps: Annotated[tuple[float, ...], "the points at which another solution takes over, so that it jumps."] = ()
    stern_capacitance: _Stern = None

    @property
    def points(self) -> Array:
        return getattr(self, next(iter(self.COLUMNS)))

    def line(self, values: Array) -> tuple[Array, Array]:
        """The points in rising order, and these values of theirs, with NaN wherever a line should not join them."""
        x = self.points
        breaks = [each for each in (*self.missing, *self.jumps) if x.min(initial=np.inf) < each < x.max()]
        order = np.append(x, breaks).argsort()
        return np.append(x, breaks)[order], np.append(values, np.full(len(breaks), np.nan))[order]


class CapacitanceCurve(WallCurve):
    """One electrode's charge against its potential."""

    UNIT = "V"
    COLUMNS: ClassVar = {"potential": "V", "surface_charge": "C/m²", "capacitance": "F/m²"}

    potential: Annotated[Array, "the metal's, in V from the bulk, at each point that has a solution."]
    surface_charge: Annotated[Array, "C/m²."]
    capacitance: Annotated[Array, "the differential one, dσ/dψ, in F/m²."]
    note: _Note
    shape: Annotated[str, "as given."] = field(default="plane", kw_only=True)
    radius: Annotated[float | None, "nm, as given."] = field(default=None, kw_only=True)

    def _summary(self) -> str:
        values = _values("capacitance", self.capacitance, "F/m²")
        return _span(self.potential, "V") + values + _curved(self.shape, self.radius)


class RadiusCurve(WallCurve):
    """The page's curve of one shape at one potential."""

    COLUMNS: ClassVar = {"radius": "nm", "surface_charge": "C/m²", "capacitance": "F/m²"}

    radius: Annotated[Array, "nm, at each point that has a solution."]
    surface_charge: Annotated[Array, "C/m²."]
    capacitance: Annotated[Array, "the differential one, in F/m²."]
    note: _Note

    def _summary(self) -> str:
        return _span(self.radius, "nm")


class ForceCurve(WallCurve):
    """The force between two plates against their distance.

    `force_over_radius` is that on a sphere near a plane, or between crossed cylinders, by Derjaguin's approximation:
    2π times the integral of the pressure from the gap outwards.
    """

    COLUMNS: ClassVar = {"gap": "nm", "disjoining_pressure": "kT/nm³", "force_over_radius": "N/m"}

    gap: Annotated[Array, "nm, at each point that has a solution."]
    disjoining_pressure: Annotated[Array, "kT/nm³; positive pushes the plates apart."]
    note: _Note
    _: KW_ONLY
    plate_potentials: Annotated[tuple[float, float] | None, "V, as (left, right), if the plates were held at these."]
    surface_charge: Annotated[tuple[float, float] | None, "C/m², as (left, right), if the plates were held at these."]
    force_over_radius: Annotated[Array, "N/m. NaN if the plates have no solution far apart."]

    def _summary(self) -> str:
        return _span(self.gap, "nm") + _values("disjoining pressure", self.disjoining_pressure, "kT/nm³")


def _by_pair(name: str, values: Array) -> dict[str, Array]:
    pairs = itertools.combinations_with_replacement(range(len(values)), 2)
    return {f"{name}_{i + 1}_{j + 1}": values[i, j] for i, j in pairs}


def _curved(shape: str, radius: float | None) -> str:
    return f", {shape_in_words(shape, radius)}" if radius else ""


def _span(x: Array, unit: str) -> str:
    if len(x) > 1:
        return f"{len(x)} points from {x.min():.4g} to {x.max():.4g} {unit}"
    return f"1 point at {x[0]:.4g} {unit}" if len(x) else "no points"


def _values(name: str, y: Array, unit: str) -> str:
    ends = dict.fromkeys(f"{end:.4g}" for end in (y.min(), y.max())) if len(y) else ()
    return f", {name} {' to '.join(ends)} {unit}" if ends else ""
