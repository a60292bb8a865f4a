"""What a visitor can do to the plots, and undo."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.dashboard import eventually

INK = """(canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, 0.8 * canvas.height);
    const count = (wanted) =>
        data.filter((_, n) => n % 4 === 0 && wanted(n / 4 % canvas.width, data.subarray(n))).length;
    return {
        ions: count((x, [red, , blue]) => Math.abs(red - blue) > 150),
        signs: count((x, [red]) => x < 0.07 * canvas.width && red > 200),
    };
}"""


def test_scale_lock_pan_and_zoom_travel_in_the_link(show):
    page = show("voltage=0.4")
    page.click("Log axis: Ion densities")
    assert page.link["scale"] == "density:log" and page.ticks("density") == ["0.1", "1", "10"]

    page.click("Lock the axes: Potential")
    locked = page.figures("potential")[0]
    page.type("Voltage ΔΦ", 0.1)
    assert page.figures("potential")[0]["y"] == pytest.approx(locked["y"])
    assert page.curves("potential")["δ"][1][0] == pytest.approx(0.05)

    mouse = page.page.mouse
    mouse.move(*page.pixel("potential", 1, 0.1))
    mouse.down()
    mouse.move(*page.pixel("potential", 0.5, 0.1), steps=4)
    mouse.up()
    left, right = page.settle().figures("potential")[0]["x"]
    assert (left, right) == pytest.approx((0.5, locked["x"][1] + 0.5), abs=0.02)
    assert page.curves("potential")["δ"][0][-1] >= right, "the curve goes on where the plot used to end"

    whole, before = page.figures("h_cc")[0]["x"], page.link["lock"]
    mouse.move(*page.pixel("h_cc", 1, 1e-3))
    mouse.wheel(0, -200)
    eventually(lambda: page.page.evaluate("location.search") and page.link["lock"] != before)
    zoomed = page.settle().figures("h_cc")[0]["x"]
    assert whole[0] < zoomed[0] < 1 < zoomed[1] < whole[1]

    page.page.reload()
    assert page.settle().figures("h_cc")[0]["x"] == zoomed and page.figures("potential")[0]["x"] == [left, right]
    mouse.move(*page.pixel("h_cc", 1, 1e-3))
    for _ in range(25):
        mouse.wheel(0, 500)
    eventually(lambda: page.figures("h_cc")[0]["x"] != zoomed)
    expect(page.settle().root.locator("#notices")).to_be_hidden()
    page.card("h_cc").locator(".canvas").dblclick()
    assert page.settle().figures("h_cc")[0]["x"] == whole and page.link["lock"] == before


def test_the_legend_hides_curves_and_holds_a_series_of_pins(show):
    page = show("")
    for entry in ("simulation", "MF (mean field)", "cations"):
        page.click(entry)
    assert set(page.curves("density")) == {"δ anions"} and page.link["hide"] == "mf,cations,simulation"
    page.click("simulation")
    assert set(page.curves("potential")) == {"δ", "simulation", "simulation error"}

    show("concentration=0.01&permittivity=78.4&functionals=delta")
    for concentration in (0.1, 1):
        page.click("Pin")
        page.type("Concentration", concentration)
    assert set(page.curves("potential")) == {"δ", "pinned δ [0.01 mol/L]", "pinned δ [0.1 mol/L]"}
    assert [row["Debye length (nm)"] for row in page.table().values()] == ["0.302", "3.02", "0.954"]
    page.root.locator("#numbers").get_by_role("button", name="Remove the pin 0.01 mol/L").click()
    assert list(page.settle().table()) == ["δ", "δ, 0.1 mol/L×"]


def test_back_undoes_one_preset_tab_drag_or_lesson_step_at_a_time(visit):
    page = visit("functionals=pb")
    links = [page.link]
    for act in (
        lambda: page.choose("Preset", "KCl in water"),
        lambda: page.click("Bulk structure", "tab"),
        lambda: page.drag("Concentration", 0.75, 0.4),
        lambda: page.drag("Concentration", 0.4, 0.6),
        lambda: (page.click("Lessons"), page.page.get_by_role("button", name="Ions have a size").click()),
        lambda: page.click("Next"),
    ):
        act()
        links.append(page.settle().link)
    assert links[1]["functionals"] == "pb"
    for link in reversed(links[:-1]):
        page.page.go_back()
        expect(page.root).to_have_attribute("data-settled", page.page.url.partition("?")[2])
        assert page.link == link and page.box("Concentration").input_value() == link["concentration"]
        assert page.root.locator("#lesson").is_visible() == ("lesson" in link)
    page.page.go_forward()
    expect(page.root.get_by_label("Preset")).to_have_value("KCl in water")


def test_the_sketch_shows_more_salt_and_more_charge_and_can_be_enlarged(show):
    page = show("voltage=0&concentration=0.1&bjerrum_length=0.726&functionals=mf")
    page.click("Show alone: Sketch")
    canvas, seen = page.root.locator("#large-sketch canvas"), []
    assert canvas.bounding_box()["width"] > 900 and page.link["plot"] == "sketch"
    expect(canvas).to_have_accessible_name(re.compile("Debye length 0.95 nm"))
    for label, value in (("Concentration", 1), ("Concentration", 5), ("Voltage ΔΦ", 0.15), ("Voltage ΔΦ", 0.6)):
        seen.append(canvas.evaluate(INK))
        page.type(label, value)
    dilute, molar, dense, charged, more_charged = *seen, canvas.evaluate(INK)
    assert 9 * dilute["ions"] < 3 * molar["ions"] < dense["ions"]
    assert 0 == dense["signs"] < 2 * charged["signs"] < more_charged["signs"]
    page.click("Show all plots")
    assert page.root.locator(".card:visible").count() == 6
