from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from components.state import PARAMETERS, State
from components.state.kinds import Slider
from pmdft_core import Ion

RANGES = {name: each.allowed for name, each in PARAMETERS.items() if isinstance(each, Slider)}


def test_a_link_of_version_1_opens_for_ever():
    link = (
        "?concentration=0.5&bjerrum_length=0.715&d_plus=0.4&d_minus=0.35&voltage=-0.2&gap=8&temperature=300&z_plus=2"
        "&z_minus=-3&species=1:0.25:0.1,0:0.3:5&floating=true&offset=0.1&functionals=delta,msau&compare=charge"
        "&linked=false&tab=bulk&extent=gap&layout=columns&asymptotes=true&plot=h_oz&presentation=true&theme=dark"
        "&lesson=screening&step=2&pinned=concentration%3D1%26voltage%3D0.1"
    )
    expected = State(
        concentration=0.5, bjerrum_length=0.715, d_plus=0.4, d_minus=0.35, voltage=-0.2, gap=8, temperature=300,
        z_plus=2, z_minus=-3, species=(Ion(1, 0.25, 0.1), Ion(0, 0.3, 5)), floating=True, offset=0.1,
        functionals=("delta", "msau"), compare="charge", linked=False, tab="bulk", extent="gap", layout="columns",
        asymptotes=True, plot="h_oz", presentation=True, theme="dark", lesson="screening", step=2,
        pinned=State(concentration=1, voltage=0.1),
    )  # fmt: skip
    assert State.from_query(link) == (expected, [])
    assert State.from_query(expected.query()) == (expected, [])


@given(st.fixed_dictionaries({name: st.floats(allowed.low, allowed.high) for name, allowed in RANGES.items()}))
def test_a_link_holds_every_value_exactly(values):
    state = replace(State(linked=False), **values)
    assert State.from_query(state.query()) == (state, [])


@given(st.sampled_from([*PARAMETERS, "other"]), st.text() | st.floats().map(str))
def test_any_text_is_taken_or_named_and_never_costs_a_good_value(name, text):
    state, notices = State().updated({name: text} | {"gap" if name == "voltage" else "voltage": 0.75})
    assert 0.75 in (state.gap, state.voltage)
    assert all(name in notice for notice in notices)


@pytest.mark.parametrize("text", ["0", "-1", "10.1", "nan", "inf", "", "two"])
def test_a_bad_number_gets_its_range(text):
    state, (notice,) = State().updated({"concentration": text})
    assert state == State() and "0.001 to 10 mol/L" in notice


def test_diameters_are_linked_until_unlinked():
    state, _ = State().updated({"d_minus": 0.5})
    assert state.d_plus == 0.5
    state, _ = state.updated({"linked": False, "d_plus": 0.4})
    assert (state.d_plus, state.d_minus) == (0.4, 0.5)
    assert state.updated({"linked": True})[0].d_minus == 0.4


def test_permittivity_sets_the_bjerrum_length_at_the_links_temperature():
    state, _ = State.from_query("permittivity=78.36&temperature=298.15")
    assert state.bjerrum_length == pytest.approx(0.715, abs=5e-4)
    assert state.permittivity == pytest.approx(78.36)


@pytest.mark.parametrize("species", ["3:0.3:0.2", "-2:0.3:0.2,1:0.4:0.1", "0:0.3:10"])
def test_the_salt_keeps_a_mixture_neutral(species):
    ions = State.from_query(f"concentration=0.1&z_plus=2&species={species}")[0].ions()
    assert sum(ion.valency * ion.concentration for ion in ions) == pytest.approx(0, abs=1e-12)
    assert ions[0].concentration >= 0.1 and ions[1].concentration >= 0.2
