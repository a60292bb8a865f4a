"""The link, Back and a reload follow what the visitor has done, however long the solver takes."""

from contextlib import contextmanager
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect

from pmdft_core import Electrolyte, capacitance_curve

CLIPBOARD = {"permissions": ["clipboard-read", "clipboard-write"]}


@contextmanager
def stalled(processes):
    for process in processes:
        process.suspend()
    try:
        yield
    finally:
        for process in processes:
            process.resume()


def copied(page):
    page.root.locator("#copy-link").click()
    expect(page.root.locator("#copy-link")).to_have_text("Copied")
    expect(page.root.locator("#copy-link")).to_have_text("Copy link")
    return dict(parse_qsl(urlsplit(page.page.evaluate("navigator.clipboard.readText()")).query))


def enter(page, label, value):
    page.box(label).fill(value)
    page.box(label).press("Enter")


def back(page, **expected):
    page.page.go_back()
    has = "([key, value]) => new URLSearchParams(location.search).get(key) === value"
    page.page.wait_for_function(f"(expected) => Object.entries(expected).every({has})", arg=expected)


def test_copy_link_holds_what_was_typed_unless_that_is_refused(visit, server):
    page = visit("functionals=pb&plot=density", **CLIPBOARD)
    with stalled(server.processes()[1:]):
        for text in ("0.21", "99"):
            page.box("Concentration").fill(text)
            assert copied(page)["concentration"] == "0.21"
    assert page.settle().box("Concentration").input_value() == "0.21"


@pytest.mark.parametrize("first", [1, 0], ids=["the workers", "the whole server"])
def test_back_undoes_one_change_while_nothing_is_solved(show, server, first):
    page = show("functionals=pb&plot=density")
    page.type("Voltage ΔΦ", 0.3)
    with stalled(server.processes()[first:]):
        enter(page, "Cation diameter", "0.41")
        page.root.get_by_label("Preset").select_option(label="KCl in water")
        back(page, d_plus="0.41", d_minus="0.41", concentration="2")
        back(page, d_plus="0.3", voltage="0.3")
        page.page.go_forward()
    expect(page.box("Anion diameter")).to_have_value("0.41")
    assert page.settle().curves("density")["PB anions"][1].size and page.link["voltage"] == "0.3"


def test_what_changes_nothing_takes_no_step_back(visit):
    page = visit("functionals=pb&plot=density")
    page.type("Voltage ΔΦ", 0.3)
    page.click("Pin")
    page.click("Pin")
    page.type("Voltage ΔΦ", 7)
    page.click("Double layer", "tab")
    back(page, pinned=None, voltage="0.3")
    back(page, voltage="0.5")
    expect(page.box("Voltage ΔΦ")).to_have_value("0.5")


def test_each_zoom_is_one_step_and_the_log_button_keeps_it(show):
    page, axes = show("functionals=pb&plot=potential"), []
    for _ in range(3):
        axes.append((page.figures("potential")[0]["x"], page.link.get("lock")))
        page.page.mouse.move(*page.pixel("potential", 0.5, 0.05))
        page.page.mouse.wheel(0, -100)
        page.page.wait_for_function(
            "(old) => new URLSearchParams(location.search).get('lock') !== old", arg=axes[-1][1]
        )
        page.settle()
    axes.append((page.figures("potential")[0]["x"], page.link["lock"]))
    page.click("Log axis: Potential")
    assert page.figures("potential")[0]["x"] == axes[-1][0] and page.link["scale"] == "potential:log"
    for x, lock in reversed(axes):
        back(page, lock=lock, scale=None)
        expect(page.root).to_have_attribute("data-settled", page.page.url.partition("?")[2])
        assert page.figures("potential")[0]["x"] == x


def test_back_drops_what_is_half_done_and_a_click_finishes_it(show):
    page = show("functionals=pb&plot=potential")
    axes = page.figures("potential")[0]["x"]
    page.type("Voltage ΔΦ", 0.3)
    page.box("Concentration").fill("0.33")
    zoom = """(card, then) => {
        const view = Bokeh.index.roots.find((view) => card.contains(view.el));
        view.model.x_range.setv({ start: 0, end: 0.5 });
        view.trigger_ranges_update_event();
        if (then === "back") window.dispatchEvent(new PopStateEvent("popstate"));
        else card.querySelector(then).click();
    }"""
    page.card("potential").evaluate(zoom, "back")
    expect(page.box("Concentration")).to_have_value("2")
    assert page.settle().figures("potential")[0]["x"] == axes and "lock" not in page.link
    page.card("potential").evaluate(zoom, ".log")
    assert page.settle().figures("potential")[0]["x"] == [0, 0.5] and page.link["scale"] == "potential:log"


def test_back_and_forward_undo_and_redo_a_fit_and_grahames_method(visit):
    curve = capacitance_curve(Electrolyte.salt(0.1, 0.715), "pb", np.linspace(-0.4, 0.4, 21), stern_capacitance=0.25)
    rows = "".join(f"{x + 0.3},{100 * y}\n" for x, y in zip(curve.potential, curve.capacitance, strict=True))
    page = visit("concentration=0.1&bjerrum_length=0.715&functionals=pb&plot=capacitance&window=0.7")
    page.upload("mine.csv", f"E (V),C (uF/cm2)\n{rows}")
    expect(page.root.locator("#legend")).to_contain_text("mine.csv")

    def seen():
        return page.settle().curves("capacitance"), page.text("#upload"), page.link

    views = [seen()]
    for button in ("Fit Stern layer and zero charge", "Use Grahame's method"):
        page.click(button)
        views.append(seen())
    page.page.reload()
    expect(page.root.locator("#legend")).to_contain_text("mine.csv")
    for travel, place in [(page.page.go_back, 1), (page.page.go_back, 0), *((page.page.go_forward, n) for n in (1, 2))]:
        travel()
        np.testing.assert_equal(seen(), views[place])


def test_a_students_choice_outlives_a_slider_a_preset_and_a_reload(show):
    page = show("lesson=screening&step=2")
    page.click("Just as far")
    page.type("Concentration", 0.05)
    page.choose("Preset", "KCl in water")
    page.page.reload()
    lesson = page.settle().text("#lesson")
    assert "✗ Just as far" in lesson and "Not quite" in lesson and "which you have changed" in lesson
    page.click("Restore them")
    assert f"Half as far: {page.table()['δ']['Debye length (nm)']} nm" in page.text("#lesson")

    show("lesson=core").unfold("Functionals")
    page.click("δ", "checkbox")
    page.page.reload()
    assert "δ gives" not in page.settle().text("#lesson")
    expect(page.root.get_by_role("button", name="Both hold the same")).to_be_enabled()
