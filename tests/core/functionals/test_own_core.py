"""A user's core: against the shipped ones, against independent integrals, and what is refused."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

import pmdft_core as pmdft
from pmdft_core import Electrolyte, Functional, Ion, ParameterError
from pmdft_core.bulk.response import Response, fourier
from pmdft_core.bulk.second_derivative import short_range_correlation
from pmdft_core.discretise.convolution import convolution
from pmdft_core.discretise.mesh import Mesh, basis
from pmdft_core.functionals import build_terms
from pmdft_core.geometry import Cylinder, CylindricalPore, Sphere, SphericalPore, Wall

SALT = Electrolyte.salt(0.5, 0.714, (0.45, 0.3), (2, -1))
EQUAL = Electrolyte.salt(1, 0.714, 0.4)
D = 0.4
MINE = Functional("mine", core=lambda s, d: -np.pi * (d - s) ** 2 / d)

# The plane integral, and the v(r) that it comes from.
CORES = {
    "yukawa": (lambda s, d: 2 * np.pi * (np.exp(-9 * d) - np.exp(-9 * s)) / 9, lambda r: -np.exp(-9 * r) / r),
    "gaussian": (
        lambda s, d: np.pi * (np.exp(-100 * s * s) - np.exp(-100 * d * d)) / 100,
        lambda r: np.exp(-100 * r * r),
    ),
    "cosine": (lambda s, d: 2 * np.pi * (np.sin(50 * d) - np.sin(50 * s)) / 50, lambda r: np.cos(50 * r) / r),
    "rational": (lambda s, d: np.pi * np.log((0.01 + d * d) / (0.01 + s * s)), lambda r: 1 / (0.01 + r * r)),
}


def weight_of(core):
    return build_terms(EQUAL, Functional("mine", core=core)).pairs[0].weights[0][0]


@pytest.mark.parametrize(
    ("solver", "arguments"),
    [
        ("solve_electrode", {"potential": 0.1}),
        *(
            ("solve_electrode", {"potential": 0.1, "shape": shape, "radius": 0.6})
            for shape in ("sphere", "cylinder", "spherical_pore", "cylindrical_pore")
        ),
        ("solve_capacitor", {"voltage": 0.2, "gap": 1.5}),
        ("solve_pair_correlations", {}),
        ("bulk_properties", {}),
        ("structure_factors", {}),
        ("ornstein_zernike", {}),
    ],
)
def test_deltas_core_gives_delta(solver, arguments):
    own, shipped = (getattr(pmdft, solver)(SALT, each, **arguments) for each in (MINE, "delta"))
    assert own.functional == "mine"
    for heading, values in shipped.columns().items():
        np.testing.assert_allclose(own.columns()[heading], values, rtol=1e-8, atol=1e-10)


def in_space(v, density, geometry, r):
    """∫ v(|r − r′|) ρ(r′) d³r′ in spherical coordinates about r, for a density that is smooth everywhere."""
    nodes, shares = np.polynomial.legendre.leggauss(48)
    a, cosine, angle = np.meshgrid(D * (1 + nodes) / 2, nodes, np.arange(48) * np.pi / 24, indexing="ij", sparse=True)
    along, across = r + a * cosine, a * np.sqrt(1 - cosine**2)
    sideways = 0 if isinstance(geometry, Wall) else 1 if geometry.tensors == 1 else np.cos(angle)
    values = v(a) * a * a * density(np.hypot(along, across * sideways)) + 0 * angle
    return np.einsum("aci,a,c->", values, shares * D / 2, shares) * np.pi / 24


@pytest.mark.parametrize("name", CORES)
@pytest.mark.parametrize("geometry", [Wall(), Sphere(0.1), Cylinder(0.1), SphericalPore(1.5), CylindricalPore(1.5)])
def test_a_smooth_core_is_integrated_in_every_shape(name, geometry):
    def density(r):
        return 1 + np.cos(6 * r)

    core, v = CORES[name]
    distance = np.abs if isinstance(geometry, Wall) else geometry.r
    mesh = Mesh(np.linspace(max(geometry.deepest, -0.5), 1.5, 6), basis(12, True))
    x = np.array([0.5, 1.1, 1.15, 1.3, 1.45, 1.495] if geometry.encloses else [0.0, 0.05, 0.29, 0.7])
    found = convolution(weight_of(core), mesh, x, geometry).matrix(len(x), 5) @ density(distance(mesh.x))
    exact = [in_space(v, density, geometry, r) for r in distance(x)]
    size = quad(lambda r: 4 * np.pi * r * r * abs(v(r)), 0, D, epsrel=1e-3)[0]
    assert found == pytest.approx(exact, abs=(1e-6 if geometry.tensors == 2 else 1e-9) * size)


@settings(max_examples=25)
@given(st.sampled_from(sorted(CORES)), st.floats(0.01, 200), st.floats(0, 20))
def test_its_transform_at_any_wavenumber(name, real, imaginary):
    (core, v), k = CORES[name], complex(real, imaginary)
    nodes, shares = np.polynomial.legendre.leggauss(100)
    r = D * (1 + nodes) / 2
    exact = 4 * np.pi * r * v(r) * np.sin(k * r) / k @ shares * D / 2
    assert fourier(weight_of(core), np.array([k]))[0, 0] == pytest.approx(exact, abs=1e-10 * np.exp(imaginary * D))


@pytest.mark.parametrize("name", CORES)
def test_its_direct_correlation_is_the_potential(name):
    (core, v), r = CORES[name], np.linspace(0.02, 0.6, 31)
    response = Response(build_terms(EQUAL, Functional("mine", core=core, hard_spheres=False)))
    assert short_range_correlation(response, r)[0, 1] == pytest.approx(0.714 * v(r) * (r < D), abs=1e-5)


def test_a_constant_core_is_a_shell_which_only_c_and_h_cannot_show():
    sticky = Functional("sticky", core=lambda s, d: -0.1)
    assert pmdft.solve_electrode(SALT, sticky, potential=0.1).contact_theorem_error < 1e-6
    mesh, pore, x = Mesh(np.linspace(0, 1.5, 6), basis(12, True)), CylindricalPore(1.5), np.array([0.6, 1.2, 1.45])
    found = convolution(weight_of(lambda s, d: 1 / (2 * d)), mesh, x, pore).matrix(3, 5) @ pore.r(mesh.x) ** 2
    assert found == pytest.approx(pore.r(x) ** 2 + 2 / 3 * D**2, rel=1e-6)
    with pytest.raises(ParameterError, match="must fall to 0"):
        pmdft.ornstein_zernike(SALT, sticky)


def test_a_core_may_take_only_numbers():
    scalar = weight_of(lambda s, d: math.exp(-s) - math.exp(-d) if s < d else 0)
    assert scalar.integrals == pytest.approx([2 * (1 - math.exp(-D) * (1 + D))], rel=1e-12)


def test_without_charges_a_core_does_nothing():
    spheres = Electrolyte([Ion(0, 0.3, 5)], 0.7)
    assert pmdft.bulk_properties(spheres, MINE).pressure == pmdft.bulk_properties(spheres, "mf").pressure


@pytest.mark.parametrize(
    ("core", "reason"),
    [
        (lambda s, d: -np.abs(s - d / 3), r"near s = 0\.13"),
        (lambda s, d: np.where(s < 0.99 * d, s - d, 0), "no kink, step"),
        (lambda s, d: 1 / s, "singularity"),
        (lambda s, d: -np.sqrt(d - s), "singularity"),
        (lambda s, d: np.exp(-((100 * s / d - 50) ** 2)), "narrow peak"),
        (lambda s, d: np.log(s - d / 2), "nan at s"),
        (lambda s, d: 1j * s, "one real number"),
        (lambda s, d: [s, s], "one real number"),
        (lambda s, d: None, "one real number"),
        (lambda s, d: {0.3: s}[d], "KeyError"),
        (lambda s: s, "positional argument"),
    ],
)
def test_what_cannot_be_integrated_is_refused(core, reason):
    with pytest.raises(ParameterError, match=f"functional 'bad': core.*{reason}"):
        pmdft.solve_electrode(EQUAL, Functional("bad", core=core), potential=0.1)
