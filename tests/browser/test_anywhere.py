"""Screens, themes, keyboards, servers and lost connections."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.dashboard import PATIENCE, assert_on_screen, free_port, panel_serve
from tests.support.server import Server

SLIDERS = ("Concentration", "Bjerrum length", "Cation diameter", "Anion diameter", "Voltage ΔΦ")


@pytest.mark.parametrize("size", [(1440, 900), (1280, 720)])
def test_the_opening_screen_holds_the_sliders_and_six_plots(visit, size):
    page = visit("", size=size)
    cards = page.page.locator(".card:visible").all()
    assert len(cards) == 6 and page.page.get_by_role("slider").count() == 5
    for part in (*cards, *map(page.slider, SLIDERS), page.page.get_by_label("Preset")):
        assert_on_screen(page, part)


def test_all_functionals_leave_the_plots_their_size_and_a_refusal_is_said_once(visit):
    page = visit("functionals=mf,delta,theta,msac,msau,pb,lmsa", size=(1280, 720))
    for layout in ("Overlay", "Columns"):
        page.click(layout, "radio")
        boxes = [canvas.bounding_box() for canvas in page.root.locator(".card:visible .canvas").all()]
        assert min(min(box["width"], box["height"]) for box in boxes) > 180
        assert page.root.inner_text().count("is unstable") == 1
    remarks = page.card("rho_z").locator(".remarks")
    assert remarks.evaluate_all("(all) => all.every((one) => one.scrollHeight <= one.clientHeight)")


def test_a_phone_shows_sliders_and_a_plot_together(visit):
    page = visit(size=(390, 844), is_mobile=True, has_touch=True)
    for part in (page.card("density"), *map(page.slider, SLIDERS), *page.root.get_by_role("tab").all()):
        assert_on_screen(page, part)
    assert page.page.evaluate("document.documentElement.scrollWidth") == 390
    page.unfold("More")
    page.slider("Temperature").scroll_into_view_if_needed()
    assert page.page.evaluate("scrollY") > 0
    assert_on_screen(page, page.card("density"))


def test_themes_and_presentation(visit):
    def look():
        line = page.figures("potential")[0]["layers"]["δ"]
        style = page.root.evaluate("(root) => (({ color, fontSize }) => ({ color, fontSize }))(getComputedStyle(root))")
        return line["color"], line["width"], int(style["color"][4:].split(",")[0]), float(style["fontSize"][:-2])

    page = visit("voltage=0.3", color_scheme="dark")
    dark_line, width, dark_ink, size = look()
    page.unfold("More")
    page.choose("Theme", "Light")
    light_line, _, light_ink, _ = look()
    assert dark_line != light_line and light_ink < 100 < dark_ink

    page.click("Presentation")
    assert look()[1] >= 1.5 * width and look()[3] >= 1.3 * size
    expect(page.card("density").get_by_text("Off the scale")).to_be_visible()
    page.click("Show alone: Potential")
    assert page.page.locator(".card:visible").count() == 1
    assert page.card("potential").bounding_box()["height"] > 600
    page.click("Show all plots")
    assert page.page.locator(".card:visible").count() == 6
    assert "δ anions" in page.curves("density")


def test_every_control_has_a_name_some_help_and_a_place_in_the_tab_order(visit):
    page = visit("species=0:0.3:5&concentration=0.5&functionals=mf")
    for section in ("Functionals", "More"):
        page.unfold(section)
    controls = "button:enabled, input:enabled, select, summary"
    unexplained = page.page.locator(f":is({controls}):visible").evaluate_all("""(controls) => controls
        .filter((control) => !(control.ariaLabel || control.labels?.length || control.textContent.trim())
            || !(control.closest("[title]") || control.hasAttribute("aria-describedby")))
        .map((control) => control.outerHTML)""")
    assert unexplained == []

    page.root.evaluate("(root) => root.addEventListener('focusin', ({ target }) => (target.dataset.reached = ''))")
    page.page.get_by_role("tab").first.focus()
    for _ in range(page.page.locator(f":is({controls}):visible").count()):
        page.page.keyboard.press("Tab")
    missed = page.page.locator(f":is({controls}):not([data-reached], [type=radio]:not(:checked)):visible")
    assert missed.evaluate_all("(controls) => controls.map((control) => control.outerHTML)") == []

    page.slider("Voltage ΔΦ").press("ArrowRight")
    assert page.settle().link["voltage"] == "0.51"
    expect(page.slider("Concentration")).to_have_attribute("aria-valuetext", "0.5 mol/L")
    expect(page.page.get_by_role("img", name="Potential: Φ (V) against")).to_be_visible()


def test_unanswered_curves_fade_and_the_view_outlives_its_server(visit, cache):
    port = str(free_port())
    with Server(cache, "--port", port) as first:
        page = visit(url=first.url)
        first.process.suspend()
        page.slider("Voltage ΔΦ").fill("0.3")
        expect(page.page.get_by_text("Solving…")).to_be_visible()
        expect(page.card("potential").locator(".axes")).to_have_css("opacity", "0.3")
    expect(page.page.get_by_text("The connection is lost")).to_be_visible()
    with Server(cache, "--port", port):
        assert page.settle().curves("potential")["δ"][1][0] == pytest.approx(0.15)
        expect(page.page.get_by_text("The connection is lost")).to_be_hidden()


def test_a_loading_screen_shows_and_a_refused_websocket_is_announced(browser, server):
    def as_from_before_a_restart(route):
        response = route.fetch()
        route.fulfill(response=response, body=re.sub(r'("token":"[^".]+\.)[^"]+', r"\1outdated", response.text()))

    with browser.new_context() as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE)
        page.route(server.url, as_from_before_a_restart)
        page.goto(server.url)
        expect(page.get_by_text("The connection is lost")).to_be_visible()
        expect(page.get_by_text("Loading pmdft")).to_be_visible()


def test_panel_serve_under_a_prefix(visit, cache):
    with panel_serve(cache, "app.py", "--prefix", "lab") as (_, address):
        url = f"{address}lab/app"
        page = visit("voltage=0.3&theme=pink", url=url)
        assert page.curves("potential")["δ"][1][0] == pytest.approx(0.15)
        assert "pink" in page.text("#notices")
        page.url += "/"
        assert page.open("voltage=0.2&theme=dark").curves("potential")["δ"][1][0] == pytest.approx(0.1)
        assert page.page.url.startswith(f"{url}/?concentration=2&")
