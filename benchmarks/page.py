"""The page in Chromium at 1440×900, with MF and δ and an empty cache."""

import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import numpy as np
from playwright.sync_api import Page

from .chromium import MISSING, chromium, find_chromium
from .load.server import Server
from .solver.timing import verdict

_SECONDS_OF_A_DRAG, _MOVES_A_SECOND = 3, 60
# label: the link, the slider, and the part of its track. None of the states is a simulated one.
_DRAGS = {
    "ΔΦ": ("concentration=1.9&voltage=-0.9", "voltage", 0.07, 0.93),
    "concentration": ("voltage=0.45&concentration=0.003", "concentration", 0.12, 0.9),
    "one diameter": ("concentration=1&linked=false&d_plus=0.22", "d_plus", 0.05, 0.95),
    "ψ of a sphere": ("concentration=1.9&voltage=-0.9&shape=sphere&radius=2", "voltage", 0.07, 0.93),
    "ψ of a pore": ("concentration=1.9&voltage=-0.9&shape=cylindrical_pore&radius=1", "voltage", 0.07, 0.93),
    "a pore's radius": ("concentration=1.9&voltage=0.2&shape=cylindrical_pore&radius=0.3", "radius", 0.11, 0.4),
    "ion in a pore": ("concentration=1&linked=false&d_plus=0.22&shape=cylindrical_pore", "d_plus", 0.05, 0.95),
}
_TEABF4 = "tab=capacitance&concentration=1&bjerrum_length=1.57&d_plus=0.68&d_minus=0.46&temperature=298.15"

# A frame is new if Bokeh has painted the potential, with other numbers than the last time.
_COUNT_FRAMES = """(root) => {
    const view = Bokeh.index.roots.find((view) => view.model.name === "potential");
    let last = "";
    window.painted = [];
    view.repainted.connect(() => {
        const now = String(view.model.renderers.map((layer) => layer.data_source.data.y?.slice(0, 30)));
        if (now !== last) window.painted.push(performance.now());
        last = now;
    });
}"""
_TIME_A_CHANGE = """(root, value) => new Promise((resolve) => {
    const box = root.querySelector("[name=concentration]:not([type=range])");
    const card = root.querySelector("[data-plot=capacitance]");
    const start = performance.now();
    let [answered, firstPlots] = [false, null];
    box.value = value;
    box.dispatchEvent(new Event("change"));
    const look = () => {
        answered ||= !root.querySelector("#progress").hidden || "settled" in root.dataset;
        if (answered && !card.matches(".unfinished, .pending")) firstPlots ??= performance.now() - start;
        if ("settled" in root.dataset) resolve([firstPlots, performance.now() - start]);
        else setTimeout(look, 10);
    };
    look();
})"""


@contextmanager
def _visit() -> Iterator[tuple[Page, str]]:
    if find_chromium() is None:
        raise SystemExit(f"The page cannot be measured ({MISSING})")
    with tempfile.TemporaryDirectory() as cache, Server(Path(cache)) as server, chromium() as browser:
        yield browser.new_page(viewport={"width": 1440, "height": 900}), server.url


def _settle(page: Page) -> None:
    page.wait_for_selector("[data-settled]", state="attached", timeout=120_000)


def _frames_a_second(page: Page, slider: str, start: float, end: float) -> float:
    """The mouse keeps to the clock, however busy the page is."""
    track = page.locator(f"[type=range][name={slider}]").bounding_box()
    ends, height = track["x"] + track["width"] * np.array([start, end]), track["y"] + track["height"] / 2
    page.mouse.move(ends[0], height)
    page.mouse.down()
    page.locator(".pmdft").evaluate(_COUNT_FRAMES)
    began = time.perf_counter()
    while (elapsed := time.perf_counter() - began) < _SECONDS_OF_A_DRAG:
        page.mouse.move(np.interp(elapsed, [0, _SECONDS_OF_A_DRAG], ends), height)
        time.sleep(max(began + elapsed + 1 / _MOVES_A_SECOND - time.perf_counter(), 0))
    count, elapsed = page.evaluate("painted.length"), time.perf_counter() - began
    page.mouse.up()
    _settle(page)
    return count / elapsed


def drags() -> None:
    print(f"New frames a second in a drag of {_SECONDS_OF_A_DRAG} s with the mouse: the first time, and again")
    with _visit() as (page, url):
        for label, (link, *drag) in _DRAGS.items():
            rates = []
            for _ in range(2):
                page.goto(f"{url}?{link}")
                _settle(page)
                rates.append(_frames_a_second(page, *drag))
            first, share = rates[0], rates[0] / rates[1]
            verdicts = verdict(first, 12, at_least=True), verdict(share, 0.75, at_least=True)
            print(f"  {label:16}{first:5.1f} ({verdicts[0]}){rates[1]:7.1f}, ratio {share:.2f} ({verdicts[1]})")


def third_tab() -> None:
    with _visit() as (page, url):
        page.goto(f"{url}?{_TEABF4}")
        _settle(page)
        times = [page.locator(".pmdft").evaluate(_TIME_A_CHANGE, value) for value in (0.9, 1.1, 0.5, 1.4, 0.2)]
    first, whole = (median(column) / 1000 for column in zip(*times, strict=True))
    print("The third tab after a change of concentration, TEABF₄ in acetonitrile; median of five")
    print(f"  first two plots {first:.2f} s ({verdict(first, 0.5)}), all four {whole:.2f} s ({verdict(whole, 2)})")
