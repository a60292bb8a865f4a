from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from components.state import PARAMETERS, State
from components.state.kinds import Slider
from tests.support.states import table_f

RANGES = {name: each.allowed for name, each in PARAMETERS.items() if isinstance(each, Slider)}


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("scale=density", "the form plot:scale"),
        ("scale=density:cubic", "linear, log"),
        ("lock=sketch:log:0:1:1:2", "not one of density"),
        ("lock=density:log:0:1:0:2", "1e-30 to"),
        ("lock=charge_decay:linear:0:1:0:2", "1e-30 to"),
        ("lock=density:linear:1:1:0:2", "must be the larger"),
        ("lock=density:linear:0:nan:0:2", "nan"),
        ("hide=everything", "not one of mf"),
        ("pinned=" + "|".join(["gap%3D5"] * 6), "at most 5"),
        ("window=2", "0.1 to 1.5 V"),
    ],
)
def test_a_bad_adjustment_is_named(link, words):
    state, (notice,) = State.from_query(f"voltage=0.5&{link}")
    assert state == table_f() and words in notice


def test_no_old_adjustment_undoes_a_new_choice():
    state, _ = State.from_query("lock=density:linear:0:1:0:2,h_cc:log:0:1:1:2&hide=pb,anions")
    assert [each.plot for each in state.updated({"extent": "gap"})[0].lock] == ["h_cc"]
    assert state.updated({"functionals": "mf,pb"})[0].hide == ("anions",)
    assert state.updated({"voltage": 0.1})[0].lock == state.lock


@pytest.mark.parametrize("temperature", [250, 400])
def test_a_permittivity_of_five_is_allowed(temperature):
    assert State.from_query(f"permittivity=5&temperature={temperature}")[0].permittivity == pytest.approx(5)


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
