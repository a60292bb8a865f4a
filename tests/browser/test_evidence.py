"""What a lesson asks and quotes is on the screen, and so are the table's main columns."""

import re

import pytest
from playwright.sync_api import expect

from components.lessons import load_lessons
from components.plots.columns import COLUMNS
from tests.browser.dashboard import assert_on_screen, eventually
from tests.browser.tabs import travel

PHONE = {"is_mobile": True, "has_touch": True}
UNSEEN = """(root, headings) => {
    const isWhole = (part) => {
        const { left, right, top, bottom } = part.getBoundingClientRect();
        const corners = [left + 4, right - 4].flatMap((x) => [top + 4, bottom - 4].map((y) => [x, y]));
        return corners.every((corner) => part.contains(root.getRootNode().elementFromPoint(...corner)));
    };
    const card = root.querySelector(".card.pointed:not([hidden])");
    const words = root.querySelectorAll("#lesson :is(.text p, .question p, .question button, .onward button)");
    const [head, ...rows] = root.querySelectorAll("#numbers tr:not(.pinned)");
    const places = headings.map((text) => [...head.cells].findIndex((cell) => cell.textContent === text));
    const cells = places.flatMap((n) => [head, ...rows].flatMap((row) => [row.cells[0], row.cells[n] ?? row.cells[1]]));
    const parts = [card, ...[...words].filter((part) => part.checkVisibility()), ...cells];
    const cut = parts.filter((part) => !isWhole(part)).map((part) => part.textContent);
    return [cut, card.querySelector(".canvas").clientHeight];
}"""


def swipe(page, x, y, upwards):
    touch = page.page.context.new_cdp_session(page.page)
    for kind, share in [("touchStart", 0), *(("touchMove", n / 8) for n in range(1, 9))]:
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y - upwards * share}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


@pytest.mark.parametrize(
    ("size", "presentation", "least_height"),
    [((1280, 720), False, 250), ((1280, 720), True, 250), ((390, 720), False, 170), ((740, 360), False, 115)],
)
def test_every_step_fits_before_and_after_its_answer(visit, size, presentation, least_height):
    page = visit(f"presentation={presentation}&functionals=pb", size=size, **PHONE if min(size) < 500 else {})

    def assert_fits(step, columns=()):
        cut, height = page.settle().root.evaluate(UNSEEN, [COLUMNS[name].heading for name in columns])
        assert cut == [] and height >= least_height, step.title
        told.append(page.root.locator("#lesson").text_content())
        assert not re.search(r"[{}]| – |\(no solution\)|Take care", told[-1]), "every quote has its number"
        assert "circles" in "".join(told) or "simulation" not in page.root.locator("#legend").text_content()

    for lesson in load_lessons()[0].values():
        told = []
        page.click("Lessons")
        page.root.get_by_role("button", name=lesson.title).click()
        for number, step in enumerate(lesson.steps):
            if number:
                page.root.locator("#lesson .onward button").last.press("Enter")
            assert_fits(step)
            page.root.locator("#lesson .question button").nth(step.right[0] - 2).press("Enter")  # a wrong one
            assert_fits(step, step.columns())


@pytest.mark.parametrize("size", [(740, 360), (844, 390)])
def test_a_swipe_on_a_plot_scrolls_unless_the_plot_is_locked(visit, size):
    page = visit("lesson=core&step=2", size=size, **PHONE)
    scrolled = "(root) => root.scrollTop + root.querySelector('#results').scrollTop"
    axes, before = page.figures("potential")[0]["y"], page.root.evaluate(scrolled)
    swipe(page, *page.pixel("potential", 1, 0), 60)
    eventually(lambda: page.root.evaluate(scrolled) > before)
    assert page.settle().figures("potential")[0]["y"] == axes and "lock" not in page.link

    page.open("lesson=core&step=2").click("Lock the axes: Potential")
    locked = page.link["lock"]
    swipe(page, *page.pixel("potential", 1, 0), 40)
    eventually(lambda: page.page.evaluate("location.search") and page.link["lock"] != locked)
    page.slider("Voltage ΔΦ").scroll_into_view_if_needed()
    assert_on_screen(page, page.card("potential"))


def test_the_table_has_a_few_columns_and_the_rest_on_request(visit):
    page = visit("", size=(1280, 720))
    headings = page.root.locator("#numbers thead th:visible")
    assert headings.all_inner_texts()[:3] == ["Functional", "Distance from simulation", "σ (C/m²)"]
    assert headings.count() == 7 and page.root.locator("#sheet").evaluate("(it) => it.scrollWidth <= it.clientWidth")

    page.page.set_viewport_size({"width": 390, "height": 720})
    page.click("All columns")
    assert (headings.count(), page.link["table"]) == (10, "all")
    page.root.locator("#sheet").evaluate("(sheet) => sheet.scrollTo({ left: sheet.scrollWidth })")
    for part in (headings.last, page.root.get_by_role("rowheader", name="δ")):
        assert_on_screen(page, part)


def test_a_lesson_warns_once_it_is_answered_and_a_pin_has_its_column(visit):
    page = visit("lesson=trust&step=3")
    expect(page.root.locator("#warning")).to_be_hidden()
    page.click("Yes")
    expect(page.root.locator("#warning")).to_be_visible()

    travel(page, "layout=columns&plot=potential&functionals=delta&voltage=0.4&pinned=functionals%3Dmf%26voltage%3D0.4")
    assert [set(page.curves("potential", column)) for column in (0, 1)] == [{"pinned MF [MF]"}, {"δ"}]
