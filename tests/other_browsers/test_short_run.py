"""A student's first minutes, with a real mouse, keyboard and clipboard."""

import os
import subprocess
import sysconfig
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.wait import WebDriverWait

from pmdft_core import Electrolyte, solve_capacitor

ROOT = 'const root = document.querySelector(".page")?.shadowRoot?.querySelector(".pmdft");'
WATCH = """window.faults = [];
    addEventListener("error", ({ message }) => faults.push(message));
    addEventListener("unhandledrejection", ({ reason }) => faults.push(String(reason)));"""
VIEW = 'const view = Bokeh.index.roots.find((view) => root.querySelector("[data-plot=potential]").contains(view.el));'
AT_THE_PLATE = VIEW + 'return view.model.renderers.find((layer) => layer.name === "δ").data_source.data.y[0];'
MARGINS = VIEW + "return [view.frame.bbox.left, view.bbox.height - view.frame.bbox.bottom];"
GREEN_PIXELS = """const canvas = root.querySelector("[data-plot=potential] .painting > canvas");
    if (!canvas) return 0;
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((red, n) => n % 4 === 0 && data[n + 1] > red + 80).length;"""


class Page:
    def __init__(self, driver, url):
        self.driver, self.url = driver, url

    def run(self, code, *arguments):
        return self.driver.execute_script(ROOT + code, *arguments)

    def until(self, condition):
        return WebDriverWait(self.driver, 60, 0.05).until(lambda _: condition())

    def open(self, query):
        self.driver.get(f"{self.url}?{query}")
        self.run(WATCH)
        self.settle()

    def settle(self):
        self.until(lambda: self.run("return root?.dataset.settled === location.search.slice(1)"))

    def find(self, selector):
        return self.run("return root.querySelector(arguments[0])", selector)

    def text(self, selector):
        return self.run("const part = root.querySelector(arguments[0]); return part.value || part.innerText", selector)

    def click(self, selector):
        ActionChains(self.driver, 0).click(self.find(selector)).perform()

    def press(self, *keys, held=None):
        chain = ActionChains(self.driver, 0)
        (chain.key_down(held).send_keys(*keys).key_up(held) if held else chain.send_keys(*keys)).perform()

    @property
    def link(self):
        return dict(parse_qsl(urlsplit(self.driver.current_url).query))


@pytest.fixture
def page(driver, server):
    page = Page(driver, server.url)
    yield page
    assert page.run("return faults") == []


def test_it_loads_six_plots_of_the_right_numbers(page):
    page.open("voltage=0.3")
    charge = solve_capacitor(Electrolyte.salt(2, 4.25), "delta", voltage=0.3).surface_charge[0]
    assert page.run(AT_THE_PLATE) == pytest.approx(0.15) and f"{charge:.4g}" in page.text("#numbers")
    boxes = page.run("return [...root.querySelectorAll('.canvas')].map((it) => it.getBoundingClientRect().toJSON())")
    assert len(boxes) == 6 and all(box["width"] > 200 and box["height"] > 150 for box in boxes)
    assert page.run(MARGINS) == [43, 23], "as in motion, and with no second label on an axis"


def test_a_drag_paints_on_its_way_and_back_undoes_it_whole(page):
    page.open("voltage=0.5")
    slider = page.find("[type=range][name=voltage]")
    ActionChains(page.driver, 0).move_to_element_with_offset(slider, 60, 0).click_and_hold().perform()
    painted = []
    for _ in range(12):
        ActionChains(page.driver, 0).move_by_offset(-10, 0).pause(0.1).perform()
        painted.append(page.run(GREEN_PIXELS))
    ActionChains(page.driver, 0).release().perform()
    page.settle()
    voltage = float(page.link["voltage"])
    assert max(painted) > 100 and voltage < -0.3 and page.run(AT_THE_PLATE) == pytest.approx(voltage / 2)
    page.driver.back()
    page.until(lambda: page.text("#voltage-box") == "0.5")


def test_play_sweeps_until_it_is_pressed_again(page):
    page.open("voltage=-0.5")
    page.click("#voltage-play")
    page.until(lambda: float(page.text("#voltage-box")) > -0.2 and page.run(GREEN_PIXELS) > 100)
    page.click("#voltage-play")
    page.settle()
    assert "play" not in page.link and page.run(AT_THE_PLATE) == pytest.approx(float(page.link["voltage"]) / 2)


def test_copy_link_holds_what_was_just_typed(page):
    page.open("voltage=0.3")
    page.click("#concentration-box")
    page.press("a", held=Keys.CONTROL)
    page.press("0.21")
    page.click("#copy-link")
    page.until(lambda: page.text("#copy-link") == "Copied")
    page.settle()
    page.run("const area = document.createElement('textarea'); document.body.append(area); area.focus();")
    page.press("v", held=Keys.CONTROL)
    pasted = page.until(lambda: page.run("return document.querySelector('textarea').value"))
    assert pasted == page.driver.current_url and page.link["concentration"] == "0.21"


def test_a_lesson_step_and_its_answer_outlive_a_reload(page):
    page.open("lesson=screening&step=2")
    page.click("#lesson .question button")
    page.settle()
    assert page.run("return faults") == []
    page.open(urlsplit(page.driver.current_url).query)
    assert "✗ Just as far" in page.text("#lesson") and "Half as far: 1.52 nm" in page.text("#lesson")
    assert page.run("return root.querySelector('#numbers td').getBoundingClientRect().bottom < innerHeight")
    page.click("#lesson .onward .accent")
    page.until(lambda: "step 3 of" in page.text("#lesson"))


@pytest.fixture(scope="session")
def saved_lesson(tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    lesson = "title: T\nstep: S\nset: functionals = delta\nplot: potential\npredict: Q\nnumber: 2 ± 1\nanswer: A"
    (folder / "one.txt").write_text(lesson, "utf-8")
    words = [folder / "one.html", "lesson=one", "--lessons-dir", folder, "--seconds", "0"]
    subprocess.run(
        [Path(sysconfig.get_path("scripts"), "pmdft-save"), *words],
        check=True,
        env=os.environ | {"PMDFT_CACHE_DIR": str(folder)},
    )
    return folder / "one.html"


def test_a_saved_lesson_opens_from_disk_plays_and_keeps_its_answer(page, saved_lesson):
    def open_it():
        page.driver.get(saved_lesson.as_uri())
        page.run(WATCH)
        page.until(lambda: page.run("return root?.dataset.settled"))

    open_it()
    assert page.run(AT_THE_PLATE) == pytest.approx(0.25)
    page.click("#voltage-play")
    page.until(lambda: page.text("#voltage-box") != "0.5" and page.run(GREEN_PIXELS) > 100)
    page.click("#your-number")
    page.press("2,5", Keys.ENTER)
    page.until(lambda: "Right." in page.text("#lesson"))
    assert page.run("return faults") == []
    open_it()
    assert "Your answer: 2.5" in page.text("#lesson")
