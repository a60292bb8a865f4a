"""Saved pages: how long `pmdft-save` takes with an empty cache, how large they are, and how fast they play."""

import os
import subprocess
import sysconfig
import tempfile
import time
from pathlib import Path

from tests.support.chromium import chromium

from .solver.timing import verdict

_SECONDS_OF_PLAY = 4
# The settings, the sliders, and the plot that is watched.
_VIEWS = {
    "ΔΦ": ("", "voltage", "potential"),
    "concentration": ("", "concentration", "potential"),
    "Bjerrum length": ("", "bjerrum_length", "potential"),
    "linked diameters": ("concentration=1", "d_plus", "potential"),
    "one diameter": ("concentration=1 linked=false", "d_plus", "potential"),
    "bulk tab": ("concentration=2 tab=bulk", "concentration", "h_test_particle"),
    "third tab": ("concentration=2 tab=capacitance", "voltage", "force_like"),
    "two sliders": ("", "voltage concentration", "potential"),
}
# A frame counts when the pixels of the plot have changed.
_PLAY = """(root, [slider, plot, seconds]) => new Promise((resolve) => {
    const canvas = root.querySelector(`[data-plot=${plot}] .canvas > canvas`);
    const small = new OffscreenCanvas(110, 88).getContext("2d", { willReadFrequently: true });
    root.querySelector(`#${slider}-play`).click();
    const end = performance.now() + 1000 * seconds;
    let [last, changes] = [0, 0];
    const look = () => {
        if (canvas.checkVisibility()) small.drawImage(canvas, 0, 0, 110, 88);
        const pixels = new Int32Array(small.getImageData(0, 0, 110, 88).data.buffer);
        const sum = pixels.reduce((sum, pixel) => (Math.imul(sum, 31) + pixel) | 0, 0);
        [last, changes] = [sum, changes + (sum !== last)];
        if (performance.now() < end) requestAnimationFrame(look);
        else resolve(changes / seconds);
    };
    look();
})"""


def pages() -> None:
    print("Saved pages, from the command's start to its end, and their play in Chromium at 1440×900")
    command = Path(sysconfig.get_path("scripts"), "pmdft-save")
    for label, (settings, sliders, plot) in _VIEWS.items():
        with tempfile.TemporaryDirectory() as folder:
            file, names = Path(folder, "page.html"), sliders.split()
            words = [command, file, *settings.split(), "--no-progress", "--sliders", *names]
            began = time.perf_counter()
            said = subprocess.check_output(words, env=os.environ | {"PMDFT_CACHE_DIR": folder}, text=True)
            seconds, megabytes = time.perf_counter() - began, file.stat().st_size / 1e6
            with chromium() as browser:
                page = browser.new_page(viewport={"width": 1440, "height": 900})
                page.goto(file.as_uri())
                rate = page.locator("[data-settled]").evaluate(_PLAY, [names[0], plot, _SECONDS_OF_PLAY])
        judged = [verdict(seconds, 15), verdict(megabytes, 6), verdict(rate, 25, at_least=True)]
        judged = judged if len(names) == 1 else [verdict(megabytes, 25)]
        held = said.rpartition(".html: ")[2].strip()
        print(f"  {label:18}{seconds:5.1f} s, {rate:2.0f} frames a second: {held} ({'; '.join(judged)})", flush=True)
