"""Slider to paint in Chromium: a state never solved before, beside the same state once it is cached.

python -m benchmarks.latency
"""

import tempfile
from pathlib import Path
from statistics import median

from playwright.sync_api import Page

from .chromium import MISSING, chromium, find_chromium
from .load.server import Server

TARGET = 1.5
_MOVES = 12
# label: the slider, where it starts, its step, and the rest of the link. None of the states is a simulated one.
_SLIDERS = {
    "ΔΦ": ("voltage", 0.31, 0.01, ""),
    "concentration": ("concentration", 0.1, 0.01, ""),
    "linked diameters": ("d_plus", 0.31, 0.01, ""),
    "unlinked diameter": ("d_plus", 0.31, 0.01, "&linked=false"),
}

_TIME_A_MOVE = """(root, [name, value]) => new Promise((resolve) => {
    const slider = root.querySelector(`[type=range][name=${name}]`);
    const start = performance.now();
    slider.value = value;
    slider.dispatchEvent(new Event("input"));
    const observer = new MutationObserver(() => {
        if (!root.dataset.settled) return;
        observer.disconnect();
        resolve(performance.now() - start);
    });
    observer.observe(root, { attributeFilter: ["data-settled"] });
})"""


def _milliseconds(page: Page, name: str, values: list[float]) -> float:
    """The median from the slider's event until every plot is painted. The first move only sets the scene."""
    return median([page.locator(".pmdft").evaluate(_TIME_A_MOVE, [name, value]) for value in values][1:])


def main() -> None:
    if find_chromium() is None:
        print(f"Slider to paint: not measured ({MISSING})")
        return
    print(f"Slider to paint, median of {_MOVES} moves, MF and δ, 1440×900 (target: at most {TARGET}×)")
    print(f"{'slider':<20}{'new (ms)':>10}{'cached (ms)':>13}{'ratio':>8}")
    with tempfile.TemporaryDirectory() as cache, Server(Path(cache)) as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        for label, (name, start, step, link) in _SLIDERS.items():
            page.goto(f"{server.url}?concentration=1.9{link}")
            page.wait_for_selector("[data-settled]", state="attached", timeout=120_000)
            values = [round(start + n * step, 2) for n in range(_MOVES + 1)]
            new, cached = _milliseconds(page, name, values), _milliseconds(page, name, values)
            print(f"{label:<20}{new:>10.0f}{cached:>13.0f}{new / cached:>7.2f}×")


if __name__ == "__main__":
    main()
