"""What the solvers return."""

import itertools
import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ..geometry import geometry_of
from ..model import Array, Electrolyte, Report, force_unit, shape_in_words

if TYPE_CHECKING:
    import pandas as pd

_LENGTHS = "debye_length", "charge_length", "charge_wavelength", "number_length", "number_wavelength"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """Every result keeps the `electrolyte` and the name of the `functional` that it was computed for.

    Its `report` tells how it was solved.
    """

    COLUMNS: ClassVar[dict[str, str]] = {}  # the fields that make its table, with their units

    electrolyte: Electrolyte = field(compare=False)
    functional: str = field(compare=False)
    report: Report = field(default=Report(), compare=False)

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


@dataclass(frozen=True, eq=False, repr=False)
class _Profiles(Result):
    z: Array
    density: Array
    potential: Array
    rho_z: Array
    rho_n: Array
    noise_floor: float
    contact_density: Array
    charge_inverted: bool
    pressure: float
    grand_potential: float
    adsorption: Array
    stern_capacitance: float | None = field(default=None, kw_only=True)

    def columns(self) -> dict[str, Any]:
        return {
            "z (nm)": self.z,
            **{f"density_{number} (mol/L)": density for number, density in enumerate(self.density, 1)},
            "potential (V)": self.potential,
            "rho_z": self.rho_z,
            "rho_n": self.rho_n,
        }


@dataclass(frozen=True, eq=False, repr=False)
class Capacitor(_Profiles):
    """The fluid between two plates.

    Attributes:
        electrolyte, functional, report: what was solved, with the functional by its name, and how (see `Report`).
        z: nm from the left surface. It holds each contact distance twice, once for each side of the jump.
        density: mol/L, as [species, point].
        potential: V from the reservoir, at each point. It starts behind a Stern layer.
        rho_z, rho_n: the charge density and the excess number density, relative to the bulk.
        noise_floor: |rho_z| and |rho_n| below this are not resolved.
        contact_density: mol/L of each species at the left plate.
        charge_inverted: whether the ions at the left plate outweigh its charge.
        pressure: of the bulk, in kT/nm³.
        grand_potential: the excess at fixed plate potentials, in kT/nm², of both plates together.
        adsorption: ∫(ρ − ρ_bulk)dz of each species, in nm⁻², of both plates together.
        voltage: V, left minus right.
        surface_charge: C/m², as (left, right).
        plate_potentials: the metals', in V from the reservoir, as (left, right).
        stern_capacitance: F/m², as given.
        disjoining_pressure: kT/nm³; positive pushes the plates apart.
        contact_theorem_error: a relative measure of the numerical error; None where the double layers overlap.
    """

    voltage: float
    surface_charge: tuple[float, float]
    plate_potentials: tuple[float, float]
    disjoining_pressure: float
    contact_theorem_error: float | None

    @property
    def surface_tension(self) -> float:
        """The mean of the two plates', in N/m, defined as for an `Electrode`. In a narrow gap it holds their force."""
        return self.grand_potential / 2 * force_unit(self.electrolyte.temperature)

    @property
    def width(self) -> float:
        """The gap, in nm."""
        return float(self.z[-1])

    def _summary(self) -> str:
        return f"{self.voltage:.4g} V across {self.z[-1]:.4g} nm, surface charge {_pair(self.surface_charge)} C/m²"


@dataclass(frozen=True, eq=False, repr=False)
class Electrode(_Profiles):
    """The fluid at one wall. Amounts are per area of its hard surface.

    Attributes:
        electrolyte, functional, report: what was solved, with the functional by its name, and how (see `Report`).
        z: nm from the surface, in a pore up to the centre. It holds each contact distance twice, once for each side of
            the jump.
        density: mol/L, as [species, point].
        potential: V from the bulk, at each point. It starts at `electrode_potential`, less a Stern layer's drop.
        rho_z, rho_n: the charge density and the excess number density, relative to the bulk.
        noise_floor: |rho_z| and |rho_n| below this are not resolved.
        contact_density: mol/L of each species at the wall.
        charge_inverted: whether the ions at the wall outweigh its charge.
        pressure: of the bulk, in kT/nm³.
        grand_potential: the excess at fixed potential, in kT/nm².
        adsorption: ∫(ρ − ρ_bulk)dV of each species, in nm⁻².
        stern_capacitance: F/m², as given.
        surface_charge: C/m².
        capacitance: the differential one, dσ/dψ of the metal, in F/m².
        contact_theorem_error: a relative measure of the numerical error; None at a curved wall.
        shape, radius: as given, the radius in nm.
    """

    surface_charge: float
    capacitance: float
    contact_theorem_error: float | None
    shape: str = field(default="plane", kw_only=True)
    radius: float | None = field(default=None, kw_only=True)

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


@dataclass(frozen=True, eq=False, repr=False)
class PairCorrelations(Result):
    """Bulk structure by the test-particle route.

    Attributes:
        electrolyte, functional, report: what was solved, with the functional by its name, and how (see `Report`).
        r: nm, from 0. It holds each contact distance twice, once for each side of the jump.
        g: the pair distribution, as [test ion, species, point].
        contact: g at contact, as [test ion, species].
        h_cc, h_dd: the charge–charge and the density–density total correlation.
        noise_floor: |r·h_cc| and |r·h_dd| below this, in nm, are not resolved.
        virial_pressure: from g, in kT/nm³.
        pressure: from the grand potential, in kT/nm³.
    """

    r: Array
    g: Array
    contact: Array
    h_cc: Array
    h_dd: Array
    noise_floor: float
    virial_pressure: float
    pressure: float

    def columns(self) -> dict[str, Any]:
        """The columns of `to_frame`. For a binary salt, the first are those that `pmdft compare` reads by default."""
        reversed_pairs = {f"g_{i + 1}_{j + 1}": self.g[i, j] for i in range(len(self.g)) for j in range(i)}
        return {"r (nm)": self.r, **_by_pair("g", self.g), **reversed_pairs, "h_cc": self.h_cc, "h_dd": self.h_dd}

    def _summary(self) -> str:
        return f"{len(self.g)} species, virial pressure {self.virial_pressure:.4g} kT/nm³, r to {self.r[-1]:.4g} nm"


@dataclass(frozen=True, eq=False, repr=False)
class BulkProperties(Result):
    """The thermodynamics of the uniform fluid, on the molar scale.

    Uncharged species beside ions are the solvent, and both coefficients refer to the pure solvent at the same chemical
    potential. In a fluid that lists no ions, every species counts as a solute.

    Attributes:
        electrolyte, functional, report: what was solved, with the functional by its name, and how (see `Report`).
        pressure: of the whole fluid, from the grand potential, in kT/nm³.
        osmotic_coefficient: the pressure above the pure solvent's, over that of an ideal gas of the ions.
        mean_activity_coefficient: exp of the ions' excess chemical potentials above those in the pure solvent,
            averaged by concentration.
        excess_chemical_potentials: in kT above an ideal gas, of each species. Only their neutral combinations can be
            measured.
    """

    pressure: float
    osmotic_coefficient: float
    mean_activity_coefficient: float
    excess_chemical_potentials: Array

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


@dataclass(frozen=True, repr=False)
class DecayModes(Result):
    """The slowest mode of each kind. Two results are equal if their modes are.

    Attributes:
        electrolyte, functional, report: what was solved, with the functional by its name, and how (see `Report`).
        charge, number: a `DecayMode`, or None where there is none.
        charge_tail: the mode that reaches furthest in the charge around an ion, by linear response. It is `charge` for
            equal ions. Unequal ones layer by size, so there it can be a mode of packing.
    """

    charge: DecayMode | None
    number: DecayMode | None
    charge_tail: DecayMode | None = field(default=None, kw_only=True, compare=False)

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


@dataclass(frozen=True, eq=False, repr=False)
class OrnsteinZernike(Result):
    """Bulk structure from the functional's second derivative.

    Attributes:
        electrolyte, functional, report: what was solved, with the functional by its name, and how (see `Report`).
        r: nm, above 0. It holds each contact distance twice, once for each side of the jump.
        h: the total correlation g − 1, as [species, species, point]; symmetric in the species.
    """

    r: Array
    h: Array

    def columns(self) -> dict[str, Any]:
        return {"r (nm)": self.r, **_by_pair("h", self.h)}

    def _summary(self) -> str:
        return f"h of {len(self.h)} species at {_span(self.r, 'nm')}"


@dataclass(frozen=True, eq=False, repr=False)
class DirectCorrelations(Result):
    """c(r) by two routes, which the exact functional would make equal.

    Attributes:
        electrolyte, functional, report: what was solved, with the functional by its name, and how (see `Report`).
        r: nm, above 0 and to three mean diameters at least. It holds each contact distance twice.
        second_derivative, test_particle: c by each route, as [species, species, point]; symmetric in the species.
        inconsistency: their r²-weighted RMS difference within three mean diameters.
    """

    r: Array
    second_derivative: Array
    test_particle: Array
    inconsistency: float

    def columns(self) -> dict[str, Any]:
        derived = _by_pair("c_second_derivative", self.second_derivative)
        return {"r (nm)": self.r, **derived, **_by_pair("c_test_particle", self.test_particle)}

    def _summary(self) -> str:
        return f"inconsistency {self.inconsistency:.4g}, c at {_span(self.r, 'nm')}"


@dataclass(frozen=True, eq=False, repr=False)
class StructureFactors(Result):
    """The structure factors of charge and of number. Both tend to 1 at large wavenumber.

    Attributes:
        electrolyte, functional, report: what was solved, with the functional by its name, and how (see `Report`).
        k: the wavenumber, in nm⁻¹, from 0.
        charge: S_ZZ, divided by the mean squared valency.
        number: S_NN.
    """

    k: Array
    charge: Array
    number: Array

    def columns(self) -> dict[str, Any]:
        return {"k (1/nm)": self.k, "S_charge": self.charge, "S_number": self.number}

    def _summary(self) -> str:
        return f"S_number(0) = {self.number[0]:.4g}, {_span(self.k, 'nm⁻¹')}"


@dataclass(frozen=True, eq=False, repr=False)
class DecayCurve(Result):
    """Decay modes against ionic strength.

    Attributes:
        electrolyte, functional, report: what was solved, with the functional by its name, and how (see `Report`).
        ionic_strength: mol/L, at each point that has a solution.
        debye_length: nm.
        charge_length, charge_wavelength, number_length, number_wavelength: nm. NaN marks a mode that does not exist,
            and an infinite wavelength a monotonic one.
        kirkwood_point: the ionic strength, in mol/L, where the charge decay starts to oscillate; None if that is not
            within the curve.
        missing: the ionic strengths that have no stable fluid, and were left out.
        reasons: why, for the first of each run of those.
        note: these two in words, or None if there are none.
        charge_jumps, number_jumps: the ionic strengths, in mol/L, at which that length jumps by 2 % or more. A mode of
            unequal ions carries both charge and number, so it can change its kind.
    """

    COLUMNS: ClassVar = {"ionic_strength": "mol/L"} | dict.fromkeys(_LENGTHS, "nm")

    ionic_strength: Array
    debye_length: Array
    charge_length: Array
    charge_wavelength: Array
    number_length: Array
    number_wavelength: Array
    kirkwood_point: float | None
    note: str | None
    charge_jumps: tuple[float, ...] = ()
    number_jumps: tuple[float, ...] = ()
    missing: tuple[float, ...] = ()
    reasons: tuple[str, ...] = ()

    def _summary(self) -> str:
        crossover = f", Kirkwood point {self.kirkwood_point:.4g} mol/L" if self.kirkwood_point else ""
        return _span(self.ionic_strength, "mol/L") + crossover


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SaltCurve(DecayCurve):
    """A `DecayCurve` along which only the salt changes, as on the page. Its charge mode is the one in h_cc's tail.

    Attributes:
        electrolyte, functional, report: what was solved, with the functional by its name, and how (see `Report`).
        concentration: of the salt, in mol/L, at each point that has a solution.
        ionic_strength, debye_length, charge_length, charge_wavelength, number_length, number_wavelength: there.
        kirkwood_point, missing, reasons, note, charge_jumps, number_jumps: as in a `DecayCurve`, by ionic strength.
        crossovers: the ionic strengths, in mol/L, at which that starts or stops oscillating. Each is a point too.
    """

    COLUMNS: ClassVar = {"concentration": "mol/L"} | DecayCurve.COLUMNS

    concentration: Array
    crossovers: tuple[float, ...]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class WallCurve(Result):
    """A curve that may be broken. Its first field holds its points, in the unit `UNIT`."""

    UNIT: ClassVar[str] = "nm"

    missing: tuple[float, ...] = ()
    reasons: tuple[str, ...] = ()
    jumps: tuple[float, ...] = ()

    @property
    def points(self) -> Array:
        return getattr(self, next(iter(self.COLUMNS)))

    def line(self, values: Array) -> tuple[Array, Array]:
        """The points in rising order, and these values of theirs, with NaN wherever a line should not join them."""
        x = self.points
        breaks = [each for each in (*self.missing, *self.jumps) if x.min(initial=np.inf) < each < x.max()]
        order = np.append(x, breaks).argsort()
        return np.append(x, breaks)[order], np.append(values, np.full(len(breaks), np.nan))[order]


@dataclass(frozen=True, eq=False, repr=False)
class CapacitanceCurve(WallCurve):
    """One electrode's charge against its potential.

    Attributes:
        electrolyte, functional, report: what was solved, with the functional by its name, and how (see `Report`).
        potential: the metal's, in V from the bulk, at each point that has a solution.
        surface_charge: C/m².
        capacitance: the differential one, dσ/dψ, in F/m².
        missing: the potentials that have no solution, and were left out.
        reasons: why, each reason once.
        jumps: the potentials at which another solution takes over, so that the charge jumps.
        note: these three in words, or None if there are none.
        stern_capacitance: F/m², as given.
        shape, radius: as given, the radius in nm.
    """

    UNIT = "V"
    COLUMNS: ClassVar = {"potential": "V", "surface_charge": "C/m²", "capacitance": "F/m²"}

    potential: Array
    surface_charge: Array
    capacitance: Array
    note: str | None
    stern_capacitance: float | None = field(default=None, kw_only=True)
    shape: str = field(default="plane", kw_only=True)
    radius: float | None = field(default=None, kw_only=True)

    def _summary(self) -> str:
        values = _values("capacitance", self.capacitance, "F/m²")
        return _span(self.potential, "V") + values + _curved(self.shape, self.radius)


@dataclass(frozen=True, eq=False, repr=False)
class RadiusCurve(WallCurve):
    """The page's curve of one shape at one potential.

    Attributes:
        electrolyte, functional, report: what was solved, with the functional by its name, and how (see `Report`).
        radius: nm, at each point that has a solution.
        surface_charge: C/m².
        capacitance: the differential one, in F/m².
        missing: the radii that have no solution, and were left out.
        reasons: why, each reason once.
        jumps: the radii at which another solution takes over, so that the charge jumps.
        note: these three in words, or None if there are none.
    """

    COLUMNS: ClassVar = {"radius": "nm", "surface_charge": "C/m²", "capacitance": "F/m²"}

    radius: Array
    surface_charge: Array
    capacitance: Array
    note: str | None

    def _summary(self) -> str:
        return _span(self.radius, "nm")


@dataclass(frozen=True, eq=False, repr=False)
class ForceCurve(WallCurve):
    """The force between two plates against their distance.

    Attributes:
        electrolyte, functional, report: what was solved, with the functional by its name, and how (see `Report`).
        gap: nm, at each point that has a solution.
        disjoining_pressure: kT/nm³; positive pushes the plates apart.
        force_over_radius: N/m, on a sphere near a plane or between crossed cylinders, by Derjaguin's approximation:
            2π times the integral of the pressure from the gap outwards. NaN if the plates have no solution far apart.
        missing: the gaps that have no solution, and were left out.
        reasons: why, each reason once.
        jumps: the gaps at which another solution takes over, so that the pressure jumps.
        note: these three in words, or None if there are none.
        stern_capacitance: F/m², as given.
        plate_potentials: V, as (left, right), if the plates were held at these; else None.
        surface_charge: C/m², as (left, right), if the plates were held at these; else None.
    """

    COLUMNS: ClassVar = {"gap": "nm", "disjoining_pressure": "kT/nm³", "force_over_radius": "N/m"}

    gap: Array
    disjoining_pressure: Array
    note: str | None
    plate_potentials: tuple[float, float] | None = field(kw_only=True)
    surface_charge: tuple[float, float] | None = field(kw_only=True)
    force_over_radius: Array = field(kw_only=True)
    stern_capacitance: float | None = field(default=None, kw_only=True)

    def _summary(self) -> str:
        return _span(self.gap, "nm") + _values("disjoining pressure", self.disjoining_pressure, "kT/nm³")


def _by_pair(name: str, values: Array) -> dict[str, Array]:
    pairs = itertools.combinations_with_replacement(range(len(values)), 2)
    return {f"{name}_{i + 1}_{j + 1}": values[i, j] for i, j in pairs}


def _curved(shape: str, radius: float | None) -> str:
    return f", {shape_in_words(shape, radius)}" if radius else ""


def _pair(values: tuple[float, float]) -> str:
    return f"({values[0]:.4g}, {values[1]:.4g})"


def _span(x: Array, unit: str) -> str:
    if len(x) > 1:
        return f"{len(x)} points from {x.min():.4g} to {x.max():.4g} {unit}"
    return f"1 point at {x[0]:.4g} {unit}" if len(x) else "no points"


def _values(name: str, y: Array, unit: str) -> str:
    ends = dict.fromkeys(f"{end:.4g}" for end in (y.min(), y.max())) if len(y) else ()
    return f", {name} {' to '.join(ends)} {unit}" if ends else ""
