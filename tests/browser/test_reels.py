"""A slider in motion shows solved states from its reel, and rests on the cold one."""

import io
import json

import numpy as np
import pytest
from matplotlib.image import imread
from playwright.sync_api import expect

from components.state.parameters import SLIDERS
from pmdft_core import Electrolyte, solve_capacitor
from tests.browser.dashboard import assert_follows, eventually

QUICK = "functionals=pb&concentration=0.5&bjerrum_length=0.7"
# What the potential's painter has drawn, with all else that was on the screen then.
RECORD = """async (root) => {
    const { Painter } = await importShim("pmdft/painter");
    const paint = Painter.prototype.paint;
    window.painted = [];
    Painter.prototype.paint = function () {
        paint.call(this);
        const curve = this.curves.findLast((each) => each.functional && !each.pinned);
        if (this.plot.id === "potential") painted.push({
            z: [...(curve?.x ?? [])],
            potential: [...(curve?.y ?? [])],
            labels: this.curves.map((each) => each.label),
            ranges: this.ranges,
            log: this.plot.y.log,
            box: root.querySelector("#voltage-box").value,
            cell: root.querySelector("#numbers tbody td:nth-child(3)")?.textContent,
        });
    };
}"""
COUNT_FRAMES = """async () => {
    const { Reels } = await importShim("pmdft/reels");
    const take = Reels.prototype.take;
    Reels.prototype.take = function (...batch) {
        window.reels = this;
        return take.apply(this, batch);
    };
}"""


def painted(page):
    return json.loads(page.page.evaluate("JSON.stringify(painted)"))  # far quicker than Playwright's own way


def next_painted(page, condition=lambda frame: True):
    page.page.evaluate("painted.length = 0")
    eventually(lambda: any(map(condition, painted(page))))
    return next(filter(condition, painted(page)))


def test_a_drag_paints_solved_states_on_still_axes_and_glides_to_rest(visit):
    page = visit("concentration=1.7&functionals=delta")
    page.root.evaluate(RECORD)
    page.root.evaluate(COUNT_FRAMES)
    before = page.figures("potential")[0]
    track, mouse = page.slider("Voltage ΔΦ").bounding_box(), page.page.mouse
    mouse.move(track["x"] + 0.73 * track["width"], track["y"] + track["height"] / 2)
    eventually(lambda: page.page.evaluate("[116, 124, 132, 140].every((it) => window.reels?.current.frames.has(it))"))
    assert painted(page) == []
    mouse.down()
    mouse.move(track["x"] + 0.58 * track["width"], track["y"] + track["height"] / 2, steps=12)
    mouse.up()
    page.settle()
    salt, frames, after = Electrolyte.salt(1.7, 4.25), painted(page), page.figures("potential")[0]
    assert len({frame["box"] for frame in frames}) >= 3
    for frame in {frame["box"]: frame for frame in frames}.values():
        cold = solve_capacitor(salt, "delta", voltage=float(frame["box"]))
        assert frame["potential"] == pytest.approx(np.interp(frame["z"], cold.z, cold.potential), abs=1e-4)
        assert float(frame["cell"]) == float(frame["box"])
    tops = [frame["ranges"][1][1] for frame in frames]
    assert tops[:3] == [before["y"][1]] * 3 and tops == sorted(tops, reverse=True) and after["y"][1] < tops[0] / 2
    cold = solve_capacitor(salt, "delta", voltage=float(page.link["voltage"]))
    assert_follows(page.curves("potential")["δ"], cold.z, cold.potential)
    expect(page.root.locator(".painting")).to_have_count(0)


def test_the_painter_and_bokeh_put_a_plot_on_the_same_pixels(visit):
    page = visit("voltage=0.5&stern_capacitance=500&pinned=concentration%3D1&theme=dark&presentation=true")
    cards = page.root.locator("#plots")
    by_bokeh = imread(io.BytesIO(cards.screenshot()))
    page.root.evaluate("""async (root) => {
        const { Surface } = await importShim("pmdft/surface");
        Surface.prototype.rest = function (plot, curves) { this.paint(plot, curves); };
    }""")
    page.type("Voltage ΔΦ", "0.50")
    expect(page.root.locator(".painting")).to_have_count(6)
    by_painter = imread(io.BytesIO(cards.screenshot()))
    ink = np.abs(by_bokeh - np.median(by_bokeh, axis=(0, 1))).max(axis=2) > 0.3
    assert (np.abs(by_bokeh - by_painter).max(axis=2) > 0.3).sum() < 0.1 * ink.sum()


def test_the_thumbs_stand_for_the_values_of_the_reels_stops(show):
    values = show(QUICK).root.evaluate("""async (root) => {
        const { thumbValue } = await importShim("pmdft/sliders");
        return Object.fromEntries([...root.querySelectorAll("[type=range]")].map((slider) => {
            const at = (_, stop) => ((slider.value = Number(slider.min) + stop * slider.step), thumbValue(slider));
            return [slider.name, Array.from({ length: slider.dataset.stops }, at)];
        }));
    }""")
    assert values == {name: ["" if stop is None else stop for stop in each.stops] for name, each in SLIDERS.items()}


def test_a_link_starts_play_which_goes_on_through_every_adjustment_until_a_key_stops_it(visit):
    page = visit(QUICK + "&plot=potential")
    page.page.goto(f"{page.url}?{QUICK}&plot=potential&voltage=0.9&play=voltage")
    page.root.evaluate(RECORD)
    page.root.evaluate(COUNT_FRAMES)
    button = page.root.get_by_role("button", name="Play Voltage ΔΦ")
    expect(button).to_have_attribute("aria-pressed", "true")
    next_painted(page, lambda frame: float(frame["box"]) < 0.85)  # so it has turned round

    page.root.get_by_role("button", name="Pin", exact=True).click()
    assert next_painted(page, lambda frame: any(label.startswith("pinned PB") for label in frame["labels"]))
    page.root.get_by_role("button", name="Log axis").click()
    assert next_painted(page, lambda frame: frame["log"])
    page.card("potential").locator(".canvas").hover()

    def zoomed():
        """Bokeh's figure for this scale is only made now, and misses a turn of the wheel that comes too soon."""
        if "lock" not in page.link:
            page.page.mouse.wheel(0, -100)
            return page.page.wait_for_timeout(400)
        ends = [float(end) for end in page.link["lock"].split(":")[2:]]
        return np.ravel(next_painted(page)["ranges"]) == pytest.approx(ends)

    eventually(zoomed)

    hide = "(hidden) => { Object.defineProperty(document, 'hidden', { value: hidden, configurable: true }); "
    for hidden in True, False:
        page.page.evaluate(hide + "document.dispatchEvent(new Event('visibilitychange')); }", hidden)
        assert page.page.evaluate("reels.current === null") == hidden

    button.press("Space")
    page.settle()
    assert "play" not in page.link and page.link["voltage"] == page.box("Voltage ΔΦ").input_value()
    assert page.link["voltage"] == painted(page)[-1]["box"]


def test_play_runs_through_states_without_a_solution_and_an_export_stops_it(visit):
    page = visit("functionals=mf&concentration=5&bjerrum_length=0.7&d_plus=0.5&d_minus=0.5&plot=density")
    page.root.get_by_role("button", name="Play Cation diameter").click()
    expect(page.card("density")).to_contain_text("No solution")
    expect(page.root.locator("#refusals")).to_contain_text("would fill")
    page.click("Export")
    assert "play" not in page.link and page.link["d_plus"] == page.link["d_minus"] != "0.5"
    packing = 10 * 0.602214 * np.pi / 6 * float(page.link["d_plus"]) ** 3
    expect(page.root.locator("#python-code")).to_contain_text(f"packing fraction = {packing:.4g}")


def test_boxes_notes_and_layout_stay_true_when_play_meets_other_controls(show):
    page = show(QUICK + "&voltage=0.05&lock=potential:linear:0:0.1:0.01:0.03")
    page.root.get_by_role("button", name="Play Cation diameter").click()
    eventually(lambda: float(page.box("Anion diameter").input_value()) > 0.33)
    page.root.get_by_role("checkbox", name="Link diameters").click()
    page.page.wait_for_url(lambda url: "linked=false" in url)
    assert page.link["d_minus"] == page.link["d_plus"] != "0.3"
    eventually(lambda: page.box("Cation diameter").input_value() != page.link["d_plus"])
    assert page.box("Anion diameter").input_value() == page.link["d_minus"]

    page.root.get_by_role("button", name="Play Voltage").click()
    expect(page.card("potential").get_by_text("The curves lie outside the locked axes.")).to_be_in_viewport(ratio=1)
    page.root.get_by_role("button", name="Show alone: Potential").click()
    eventually(lambda: page.card("potential").bounding_box()["height"] > 550)
    page.box("Voltage ΔΦ").focus()
    page.settle().type("Voltage ΔΦ", 0.123)
    assert "play" not in page.link and page.link["voltage"] == "0.123"


def test_keys_and_a_finger_use_the_reel_too(visit):
    page = visit(QUICK + "&plot=potential", size=(390, 800), has_touch=True)
    page.root.evaluate(RECORD)
    page.root.evaluate(COUNT_FRAMES)
    slider = page.slider("Voltage ΔΦ")
    slider.scroll_into_view_if_needed()
    slider.focus()
    eventually(lambda: page.page.evaluate("window.reels?.current.frames.has(151)"))
    page.page.keyboard.down("ArrowRight")
    eventually(lambda: painted(page))
    page.page.keyboard.up("ArrowRight")
    assert painted(page)[0]["box"] == page.settle().link["voltage"] == "0.51"

    track, finger = slider.bounding_box(), page.page.context.new_cdp_session(page.page)
    for kind, share in ("touchStart", 0.74), ("touchMove", 0.65), ("touchMove", 0.6), ("touchMove", 0.55):
        place = {"x": track["x"] + share * track["width"], "y": track["y"] + track["height"] / 2}
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [place]})
    eventually(lambda: float(painted(page)[-1]["box"]) < 0.45)
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert 0 < float(page.settle().link["voltage"]) < 0.2


def test_the_browser_keeps_no_more_than_a_hundred_megabytes_of_frames(show):
    kept = show(QUICK).root.evaluate("""async (root) => {
        const { Reels } = await importShim("pmdft/reels");
        const zeros = new Blob([new Uint8Array(12e6)]).stream().pipeThrough(new CompressionStream("deflate"));
        const content = await new Response(zeros).arrayBuffer();
        let take;
        const reels = new Reels({ post() {}, listen: (_, request, taker) => (take = taker) });
        for (const gap of ["1", "2"]) {
            reels.open(root.querySelector("[type=range]"), { state: { gap }, query: "", data: "" });
            for (let stop = 1; stop < 7; stop++) await take({ index: `${stop},${content.byteLength},1`, content });
        }
        return [reels.bytes, ...[...reels.all.values()].map((reel) => [...reel.frames.keys()])];
    }""")
    assert kept == [96e6, [4, 6], [1, 2, 3, 4, 5, 6]]
