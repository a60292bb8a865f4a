"""What the solvers return. Units: nm, mol/L, V, C/m², F/m², kT."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from .electrolyte import Electrolyte

Array = NDArray[np.float64]


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """Every result keeps the `electrolyte` and the key of the `functional` that it was computed for."""

    electrolyte: Electrolyte = field(compare=False, repr=False)
    functional: str = field(compare=False)


@dataclass(frozen=True, eq=False)
class _Profiles(Result):
    z: Array = field(repr=False)  # from the (left) wall's surface; holds each contact distance twice
    density: Array = field(repr=False)  # [species, point]
    potential: Array = field(repr=False)
    rho_z: Array = field(repr=False)
    rho_n: Array = field(repr=False)
    noise_floor: float  # |rho_z| and |rho_n| below this are not resolved
    contact_density: Array  # per species, at the left plate
    charge_inverted: bool  # at the left plate
    pressure: float  # of the bulk, kT/nm³
    grand_potential: float  # excess per area at fixed plate potentials, kT/nm²
    adsorption: Array  # per species, nm⁻²


@dataclass(frozen=True, eq=False)
class Capacitor(_Profiles):
    """The fluid between two plates."""

    voltage: float  # left minus right
    surface_charge: tuple[float, float]
    plate_potentials: tuple[float, float]
    disjoining_pressure: float  # kT/nm³
    contact_theorem_error: float | None  # None where the double layers overlap


@dataclass(frozen=True, eq=False)
class Electrode(_Profiles):
    """The fluid at one wall. `potential[0]` is the electrode's."""

    surface_charge: float
    capacitance: float  # differential, dσ/dψ
    contact_theorem_error: float


@dataclass(frozen=True, eq=False)
class PairCorrelations(Result):
    """Bulk structure by the test-particle route."""

    r: Array = field(repr=False)  # from 0; holds each contact distance twice
    g: Array = field(repr=False)  # [test ion, species, point]
    contact: Array  # [test ion, species]
    h_cc: Array = field(repr=False)
    h_dd: Array = field(repr=False)
    noise_floor: float  # |r·h_cc| and |r·h_dd| below this (nm) are not resolved
    virial_pressure: float  # kT/nm³
    pressure: float  # from the grand potential, kT/nm³


@dataclass(frozen=True)
class DecayMode:
    """A tail exp(−x/length) cos(2πx/wavelength + phase); the wavelength is inf for a monotonic one."""

    length: float
    wavelength: float


@dataclass(frozen=True)
class DecayModes(Result):
    """The slowest mode of each kind, or None where there is none."""

    charge: DecayMode | None
    number: DecayMode | None


@dataclass(frozen=True, eq=False)
class OrnsteinZernike(Result):
    """Bulk structure from the functional's second derivative."""

    r: Array  # above 0; holds each contact distance twice
    h: Array  # [species, species, point]


@dataclass(frozen=True, eq=False)
class DirectCorrelations(Result):
    """c(r) by two routes, which the exact functional would make equal."""

    r: Array  # above 0, to three mean diameters at least; holds each contact distance twice
    second_derivative: Array  # [species, species, point]
    test_particle: Array
    inconsistency: float  # r²-weighted RMS difference over r < 3d


@dataclass(frozen=True, eq=False)
class StructureFactors(Result):
    """Both tend to 1 at large wavenumber."""

    k: Array  # nm⁻¹
    charge: Array
    number: Array


@dataclass(frozen=True, eq=False)
class DecayCurve(Result):
    """Decay modes against ionic strength; NaN marks a mode that does not exist."""

    ionic_strength: Array
    debye_length: Array
    charge_length: Array
    charge_wavelength: Array
    number_length: Array
    number_wavelength: Array
    kirkwood_point: float | None  # the ionic strength, within the curve, where the charge decay starts to oscillate
    note: str | None  # why the curve ends early, if it does


@dataclass(frozen=True, eq=False)
class CapacitanceCurve(Result):
    potential: Array
    surface_charge: Array
    capacitance: Array
    note: str | None  # why the curve ends early, if it does


@dataclass(frozen=True, eq=False)
class ForceCurve(Result):
    gap: Array
    disjoining_pressure: Array  # kT/nm³; positive pushes the plates apart
    note: str | None  # why the curve ends early, if it does
    plate_potentials: tuple[float, float] | None = field(kw_only=True)
    # One number fixes only the left charge. The right one is then NaN, unless symmetry makes it the opposite.
    surface_charge: tuple[float, float] | None = field(kw_only=True)
