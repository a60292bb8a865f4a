"""The visitor's own data outlive the page and the server."""

import numpy as np
from playwright.sync_api import expect

from pmdft_core import Electrolyte, capacitance_curve
from tests.browser.dashboard import Dashboard, eventually, free_port
from tests.support.server import Server

_KEPT_FILES = """() => new Promise((resolve) => {
    indexedDB.open("pmdft").onsuccess = ({ target }) => {
        target.result.transaction("files").objectStore("files").count().onsuccess = (e) => resolve(e.target.result);
    };
})"""


def shows(page, name):
    expect(page.root.locator("#legend")).to_contain_text(name)
    return page.settle()


def seen(page):
    return page.curves("capacitance"), page.text("#outcome"), page.box("Electrode area (cm²)").input_value(), page.link


def test_a_fit_outlives_refusals_and_the_server_and_undo_outlives_a_reload(visit, cache):
    curve = capacitance_curve(Electrolyte.salt(0.1, 0.715), "pb", np.linspace(-0.4, 0.4, 21), stern_capacitance=0.25)
    rows = [f"{1000 * x + 300},{20 * y}" for x, y in zip(curve.potential, curve.capacitance, strict=True)]
    port = str(free_port())
    with Server(cache, "--port", port) as first:
        page = visit("concentration=0.1&bjerrum_length=0.715&functionals=pb&plot=density", url=first.url)
        page.upload("mine.csv", "\n".join(["E (mV vs. SCE),Cd (µF)", *rows]))
        page.type("Electrode area (cm²)", 0.2)
        page.click("Fit Stern layer and zero charge")
        curves, outcome, *_ = before = seen(page)
        assert "25.00 ± 0.01 µF/cm², zero charge at 0.3000 ± 0.0001 V" in outcome and "% remains" in outcome
        np.testing.assert_allclose(np.interp(curves["mine.csv"][0], *curves["PB"]), curves["mine.csv"][1], rtol=1e-3)
        page.type("Electrode area (cm²)", -1)
        page.upload("voltammogram.csv", "E (V),I (mA)\n0,1\n0.1,2\n0.2,4\n")
        expect(page.root.locator("#waiting-file")).to_contain_text("voltammogram.csv is not drawn")
        np.testing.assert_equal(seen(page.settle()), before)
    expect(page.page.get_by_text("The connection is lost")).to_be_visible()
    with Server(cache, "--port", port):
        expect(page.page.get_by_text("The connection is lost")).to_be_hidden()
        page.click("Dismiss")
        np.testing.assert_equal(seen(page), before)

        page.unfold("More")
        page.slider("Stern capacitance").press("End")
        assert page.settle().curves("capacitance")["PB"][1].max() > 200 and "no longer" in page.text("#outcome")
        expect(page.box("Stern capacitance")).to_have_value("none")
        page.page.go_back()
        expect(page.root.locator("#outcome")).to_have_text(outcome)

        page.click("Use Grahame's method")
        page.type("Concentration", 0.01)
        before = seen(page)
        page.upload("next.csv", "E (V),C (uF/cm2)\n-0.1,21\n0,20\n0.1,22\n")
        shows(page, "next.csv").page.reload()
        shows(page, "next.csv").click("Undo: back to mine.csv")
        np.testing.assert_equal(seen(shows(page, "mine.csv")), before)


def test_only_its_own_tab_and_address_get_a_file_back_until_reset(visit):
    page = visit("functionals=pb&plot=density")
    page.upload("first.dat", "0.3 1 4\n0.6 2 3\n0.9 2 2\n")
    shows(page, "first.dat")
    page.upload("ragged.dat", "0.1 1 2\n0.2 1 2\n0.3 1 2 5 6\n0.4 1 2\n")
    expect(page.root.locator("#notices")).to_contain_text("line 3")
    query = page.settle().page.url.partition("?")[2]

    other_tab = Dashboard(page.page.context.new_page(), page.url).open(query)
    expect(other_tab.root.locator("#upload")).to_be_hidden()
    expect(page.open("functionals=pb&plot=potential").root.locator("#upload")).to_be_hidden()

    shows(page.open(query), "first.dat")
    assert page.page.evaluate(_KEPT_FILES) == 1
    page.click("Remove the data")
    page.click("Undo: back to first.dat")
    shows(page, "first.dat").click("Reset")
    eventually(lambda: page.page.evaluate(_KEPT_FILES) == 0)
    page.page.reload()
    expect(page.settle().root.locator("#upload")).to_be_hidden()
