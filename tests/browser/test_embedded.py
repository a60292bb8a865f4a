"""The dashboard in someone else's Panel layout."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.dashboard import eventually, panel_serve

_HOSTS_LOOK = """(parts) => [document.documentElement, document.body, ...parts].map((part) => {
    const { color, backgroundColor, font, margin, display, colorScheme } = getComputedStyle(part);
    return [color, backgroundColor, font, margin, display, colorScheme, Object.keys(part.dataset)];
})"""


@pytest.fixture(scope="module")
def address(cache):
    with panel_serve(cache, Path(__file__).with_name("host.py")) as (server, url):
        yield f"{url}host"
    assert [line for line in server.log if "Traceback" in line or "Error" in line] == []


def left_plate(board):
    return board.curves("potential")["δ"][1][0]


def test_two_dashboards_keep_apart_and_bind_both_ways(visit, address):
    page = visit(url=address)
    expect(page.root).to_have_count(2)
    one, two = page.settle().nth(0), page.nth(1)
    before = two.box("Voltage ΔΦ").input_value()
    assert left_plate(one) == pytest.approx(0.1) and "step 2 of" in two.text("#lesson")

    one.type("Voltage ΔΦ", 0.3)
    expect(page.page.get_by_text(f"voltages: 0.3 and {before}")).to_be_visible()
    page.page.get_by_role("spinbutton").or_(page.page.locator("input.bk-input")).fill("-0.4")
    page.page.keyboard.press("Enter")
    expect(one.box("Voltage ΔΦ")).to_have_value("-0.4")
    assert left_plate(one.settle()) == pytest.approx(-0.2)

    one.click("Columns", "radio")
    expect(two.root.get_by_role("radio", name="Overlay")).to_be_checked()
    assert (len(one.figures("potential")), two.box("Voltage ΔΦ").input_value()) == (2, before)


def test_the_hosts_address_and_styles_stay_as_they_are(visit, address):
    page = visit("voltage=0.9&presentation=true&mine=1", url=address)
    one, parts = page.nth(0), page.page.locator("h1, td, button").filter(has_text="Host's")
    assert one.box("Voltage ΔΦ").input_value() == "0.2"
    assert page.page.evaluate("[scrollY, getComputedStyle(document.documentElement).fontSize]") == [0, "16px"]
    look, history = parts.evaluate_all(_HOSTS_LOOK), page.page.evaluate("history.length")
    assert look[1][1] == "rgba(0, 0, 0, 0)" and look[2][4] == "block"
    one.unfold("More")
    one.choose("Theme", "Dark")
    one.click("Presentation")
    one.type("Voltage ΔΦ", 0.1)
    assert parts.evaluate_all(_HOSTS_LOOK) == look
    assert page.page.url == f"{address}?voltage=0.9&presentation=true&mine=1"
    assert (page.page.title(), page.page.evaluate("history.length")) == ("Host's title", history)


def test_a_copied_link_names_no_server_and_opens_the_view_on_any(visit, address):
    one = visit(url=address, permissions=["clipboard-read", "clipboard-write"]).nth(0)
    one.click("Copy link")
    expect(one.root.locator("#notices")).to_contain_text("after the address of any pmdft-app")
    link = one.page.evaluate("navigator.clipboard.readText()")
    assert link.startswith("?") and left_plate(visit(link[1:])) == pytest.approx(0.1)


def test_a_dashboard_that_comes_and_goes_keeps_its_state_and_leaves_nothing_behind(visit, address):
    page = visit(url=address)
    expect(page.root).to_have_count(2)
    documents, third = page.settle().page.evaluate("Bokeh.documents.length"), page.nth(2)
    for expected in (-0.3, 0.35):
        page.page.get_by_text("A third", exact=True).click()
        assert left_plate(third.settle()) == pytest.approx(expected)
        assert set(third.curves("potential")) == set(third.table()) == {"δ", "<i>mine</i>: 1"}
        own = page.root.locator("#own-functionals label")
        assert own.all_text_contents() == [" <i>mine</i>: 1"] and own.locator("input").is_checked()
        third.type("Voltage ΔΦ", 0.7)
        page.page.get_by_text("Nothing", exact=True).click()
        expect(page.root).to_have_count(2)
        eventually(lambda: page.page.evaluate("Bokeh.documents.length") == documents)


def test_one_hover_label_stands_at_its_point_and_names_every_curve_there(visit, address):
    one = visit(url=address).nth(0)
    one.type("Voltage ΔΦ", 0)
    x, y = one.point_at("potential", 0.7, 0)
    label = one.root.get_by_role("tooltip")
    expect(label).to_contain_text(" V at 0.")
    expect(label.locator("b")).to_have_count(2)
    box = label.bounding_box()
    assert abs(box["y"] + box["height"] / 2 - y) < 30 and box["x"] - 40 < x < box["x"] + box["width"] + 40

    expect(label).to_contain_text("MF: 0 V")
    one.type("Voltage ΔΦ", 0.5)  # the pointer rests, and the curves leave it or change under it
    expect(label.filter(has_text="MF: 0 V")).to_be_hidden()
