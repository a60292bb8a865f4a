"""A newcomer's way in: the opening page, the help, and every lesson on a projector."""

import os

import pytest

from components.lessons import load_lessons
from components.plots.catalogue import PLOTS
from pmdft_core.functionals import FUNCTIONALS

FIT = """(root) => {
    const card = root.querySelector(".card.pointed:not([hidden])");
    const isWhole = (part) => {
        const { left, right, top, bottom } = part.getBoundingClientRect();
        const seenAt = (y) => root.getRootNode().elementFromPoint((left + right) / 2, y);
        return right <= innerWidth && [top + 2, bottom - 2].every((y) => part.contains(seenAt(y)));
    };
    const parts = [card, ...root.querySelectorAll("#lesson .question :is(p, button)")];
    const cut = parts.filter((part) => !isWhole(part)).map((part) => part.textContent);
    return [cut, card.querySelector(".canvas").clientHeight];
}"""


@pytest.fixture
def axe(pytestconfig):
    """Lists what axe-core finds wrong with a page."""
    script = pytestconfig.rootpath / "node_modules/axe-core/axe.min.js"
    if not script.exists():
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("axe-core is missing: run npm ci")

    def violations(page):
        page.page.evaluate(script.read_text("utf-8"))
        found = page.page.evaluate("axe.run().then(({ violations }) => violations)")
        return [(each["id"], node["html"][:150]) for each in found for node in each["nodes"]]

    return violations


def test_the_bare_address_invites_to_a_lesson_and_the_help_explains_the_page(visit):
    page = visit("")
    assert page.table()["δ"]["Distance from simulation"] == "1st: 18 %" and not page.text("#warning")
    headings = list(page.table()["δ"])[1:]
    page.click("Help")
    terms = page.root.locator("#help-dialog dt").all_inner_texts()
    wanted = [each.label for each in FUNCTIONALS.values()] + [kind.blank.title for kind in PLOTS.values()]
    assert {*wanted, *headings, "Bjerrum length", "Same charge", "Kirkwood point"} <= set(terms)
    assert page.root.get_by_role("link").get_attribute("href") == "https://doi.org/10.1088/1361-648X/ac5e7a"
    page.click("Close")
    page.click("Start the first lesson")
    assert "step 1 of" in page.text("#lesson") and page.link["lesson"] == "screening"


@pytest.mark.parametrize(("size", "theme"), [((1280, 720), "light"), ((390, 844), "dark")])
def test_axe_finds_nothing(visit, axe, size, theme):
    page = visit("", size=size, color_scheme=theme)
    page.click("Pin")
    page.click("cations")
    assert axe(page) == []
    page.open("lesson=screening")
    assert axe(page) == []


@pytest.mark.parametrize("presentation", ["true", "false"])
def test_every_step_fits_a_small_screen_before_and_after_its_answer(visit, presentation):
    page = visit(f"presentation={presentation}&functionals=pb", size=(1280, 720))

    def assert_fits():
        cut, height = page.settle().root.evaluate(FIT)
        assert cut == [] and height >= 250

    for lesson in load_lessons()[0].values():
        page.click("Lessons")
        page.root.get_by_role("button", name=lesson.title).click()
        for number, _ in enumerate(lesson.steps):
            if number:
                page.root.locator("#lesson .onward button").last.press("Enter")
            assert_fits()
            page.root.locator("#lesson .question button").first.press("Enter")
            assert_fits()
