import numpy as np
import pytest

from pmdft_core import Electrolyte, ParameterError, capacitance_curve, grahame_curve

MEASURED, OTHER = Electrolyte.salt(0.1, 0.715), Electrolyte.salt(0.01, 0.715)


def test_a_constant_inner_layer_is_carried_to_another_concentration():
    data = capacitance_curve(MEASURED, "pb", np.linspace(-0.3, 0.3, 121), stern_capacitance=0.3)
    curve = grahame_curve(OTHER, "pb", data.potential, data.capacitance, measured_in=MEASURED)
    exact = capacitance_curve(OTHER, "pb", curve.potential[::50], stern_capacitance=0.3)
    assert curve.electrolyte == OTHER and curve.capacitance[::50] == pytest.approx(exact.capacitance, rel=1e-3)


def test_an_unstable_bulk_gives_an_empty_curve_and_its_reason():
    curve = grahame_curve(Electrolyte.salt(4, 4.25), "theta", [-0.01, 0.01], [0.2, 0.2], measured_in=MEASURED)
    assert not len(curve.potential) and "unstable" in curve.note


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"potentials": [0.1, 0.2]}, "needs the point of zero charge"),
        ({"potentials": [-0.1, 0, 0.1]}, "3 potentials and 2 capacitances"),
        ({"capacitances": [0.2, float("nan")]}, "capacitances = nan"),
        ({"measured_in": 0.1}, "must be an Electrolyte"),
        ({"measured_on": "sphere"}, "must be a pair"),
        ({"shape": "sphere"}, "needs a radius"),
    ],
)
def test_bad_input(changes, message):
    arguments = {"potentials": [-0.1, 0.1], "capacitances": [0.2, 0.2], "measured_in": MEASURED} | changes
    with pytest.raises(ParameterError, match=message):
        grahame_curve(OTHER, "pb", **arguments)
