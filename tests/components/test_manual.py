"""docs/page.md lists what a link can hold."""

import re

import pytest

from components.plots.catalogue import PLOT_TABS
from components.plots.columns import COLUMNS
from components.state import PARAMETERS, State


@pytest.fixture
def manual(pytestconfig):
    return (pytestconfig.rootpath / "docs" / "page.md").read_text("utf-8")


def test_every_key_and_plot_is_named(manual):
    assert [name for name in (*PARAMETERS, *PLOT_TABS) if f"`{name}`" not in manual] == []


def test_every_column_that_a_lesson_can_quote_is_named(pytestconfig):
    manual = (pytestconfig.rootpath / "docs" / "lessons.md").read_text("utf-8")
    assert [name for name in COLUMNS if f"`{name}`" not in manual] == ["deviation"]


def test_its_link_opens_without_a_notice(manual):
    state, notices = State.from_query(re.search(r"localhost:\d+/(\S+)", manual)[1])
    assert (state.tab, notices) == ("capacitance", [])
