import pytest

from pmdft_core import Electrolyte, solve_capacitor
from pmdft_core.regimes import caveats, regime


@pytest.mark.parametrize(
    ("salt", "functional", "voltage", "expected", "warned"),
    [
        (Electrolyte.salt(0.1, 0.7), "delta", 0.1, "diffuse", ()),
        (Electrolyte.salt(0.001, 0.7), "mf", 0.1, "overlapping", ()),
        (Electrolyte.salt(0.1, 0.7, (0.8, 0.8)), "mf", 0.6, "crowded", ()),
        (Electrolyte.salt(1, 0.1, (0.8, 0.8)), "mf", 1.0, "crowded", ("dense_layer",)),
        (Electrolyte.salt(5, 4.25), "delta", 0.5, "overscreened", ()),
        (Electrolyte.salt(0.1, 4.25), "delta", 0.0, "neutral", ("ion_pairs", "no_depletion")),
        (Electrolyte.salt(1, 0.7), "pb", 1.0, "crowded", ("no_ion_size",)),
        (Electrolyte.salt(6.5, 0.7), "theta", 0.05, "overscreened", ("near_instability",)),
    ],
)
def test_regime_and_caveats(salt, functional, voltage, expected, warned):
    cell = solve_capacitor(salt, functional, voltage=voltage)
    assert (regime(salt, cell), caveats(salt, functional, cell)) == (expected, warned)
