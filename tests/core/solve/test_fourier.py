"""Sine transforms against NumPy's sines and a closed form."""

import numpy as np
import pytest

from pmdft_core.discretise.fourier import sine_and_cosine, sine_transform
from pmdft_core.discretise.mesh import Mesh, basis


@pytest.mark.parametrize("height", [0, 0.3j])
def test_sines_keep_their_digits_near_zero_and_where_the_tangent_has_a_pole(height):
    phase = np.concatenate([np.geomspace(1e-12, 1e5, 300), np.pi / 2 * np.arange(-9, 9)]) + height
    sine, cosine = sine_and_cosine(phase)
    np.testing.assert_allclose(sine, np.sin(phase), rtol=1e-14)
    np.testing.assert_allclose(cosine, np.cos(phase), rtol=0, atol=1e-15)


@pytest.mark.parametrize("height", [0, 0.1j])
def test_an_exponential_is_transformed_however_fast_the_sine_oscillates(height):
    mesh = Mesh(np.concatenate([[0, 0.01, 0.3], np.arange(1, 41)]), basis(12, True))
    k, rates = np.geomspace(1e-4, 1e3, 999) + height, np.array([[1.0], [2.0]])
    np.testing.assert_allclose(sine_transform(mesh, np.exp(-rates * mesh.x), k), k / (rates**2 + k**2), rtol=1e-9)
