"""Links that earlier versions made or documented keep their meaning. Never edit a link here: add one."""

import pytest

from components.browser.choices import Choices
from components.lessons.parser import parse_lesson
from components.state import State
from components.state.kinds import Lock, Scale
from pmdft import Dashboard, Ion
from tests.support.states import table_f

MAIN = "concentration=2&bjerrum_length=4.25&d_plus=0.3&d_minus=0.3&voltage=0.5"
LINKS = {
    f"?{MAIN}": table_f(),  # as in the address bar, and in an exported CSV file
    f"?{MAIN}&theme=dark": table_f(theme="dark"),
    "?concentration=5&bjerrum_length=4.25&d_plus=0.3&d_minus=0.3&voltage=0.5": table_f(concentration=5),
    "?concentration=5&bjerrum_length=4.25&d_plus=0.3&d_minus=0.3&voltage=0.5&compare=charge": State(),
    "?voltage=0.2": table_f(voltage=0.2),
    "?functionals=pb&tab=bulk": table_f(functionals=("pb",), tab="bulk"),
    "?concentration=1&permittivity=78.4&d_plus=0.5&d_minus=0.5&plot=capacitance&presentation=true": table_f(
        concentration=1, bjerrum_length=0.7264202, d_plus=0.5, d_minus=0.5, tab="capacitance", plot="capacitance",
        presentation=True,
    ),
    "?concentration=0.5&bjerrum_length=0.715&d_plus=0.4&d_minus=0.35&voltage=-0.2&gap=8&temperature=300&z_plus=2"
    "&z_minus=-3&species=1:0.25:0.1,0:0.3:5&floating=true&offset=0.1&functionals=delta,msau&compare=charge"
    "&linked=false&tab=bulk&extent=gap&layout=columns&asymptotes=true&plot=h_oz&presentation=true&theme=dark"
    "&lesson=screening&step=2&pinned=concentration%3D1%26voltage%3D0.1": State(
        concentration=0.5, bjerrum_length=0.715, d_plus=0.4, d_minus=0.35, voltage=-0.2, gap=8, temperature=300,
        z_plus=2, z_minus=-3, species=(Ion(1, 0.25, 0.1), Ion(0, 0.3, 5)), floating=True, offset=0.1,
        functionals=("delta", "msau"), compare="charge", linked=False, tab="bulk", extent="gap", layout="columns",
        asymptotes=True, plot="h_oz", presentation=True, theme="dark", lesson="screening", step=2,
        pinned=(table_f(concentration=1, voltage=0.1),),
    ),
    "?window=1.5&pinned=concentration%3D1%7Cvoltage%3D0.1&scale=density:log,rho_z:linear"
    "&lock=potential:linear:-0.5:2:-0.1:0.3&hide=mf,cations,simulation,pin2": table_f(
        window=1.5, pinned=(table_f(concentration=1), table_f(voltage=0.1)),
        scale=(Scale("density", "log"), Scale("rho_z", "linear")),
        lock=(Lock("potential", "linear", (-0.5, 2), (-0.1, 0.3)),), hide=("mf", "cations", "simulation", "pin2"),
    ),
}  # fmt: skip


@pytest.mark.parametrize(("link", "expected"), LINKS.items())
def test_an_old_link_opens_its_state_and_so_does_the_new_link_of_that_state(link, expected):
    assert State.from_query(link) == State.from_query(expected.query()) == (expected, [])


@pytest.mark.parametrize(
    ("link", "view"),
    [("", {}), ("?utm_source=mail", {}), ("?theme=dark", {"theme": "dark"}), ("?tab=bulk", {"tab": "bulk"})],
)
def test_a_link_that_sets_nothing_physical_shows_the_opening_state(link, view):
    choices, notices = Choices().after("link", link)
    assert (choices.state, notices) == (State(concentration=5, compare="charge", **view), [])


@pytest.mark.parametrize("setting", ["", "set: plot = density", "set: http://localhost:5006/?plot=density#top"])
def test_a_lesson_starts_where_it_always_has(setting):
    assert parse_lesson("old", f"title: Old\nstep: One\n{setting}").steps[0].before.physics() == table_f()


def test_a_dashboards_arguments_are_read_as_a_links_and_its_repr_and_clone_give_the_same_state():
    old, moved = Dashboard(voltage=0.2), Dashboard()
    moved.voltage = 0.2
    for board, expected in (old, (2, "voltage")), (moved, (5, "charge")):
        for same in board, board.clone(), eval(repr(board)):
            assert (same.concentration, same.compare, same.voltage) == (*expected, 0.2)
