"""The plotted numbers are the solver's, whichever control led to them."""

import os

import numpy as np
import pytest
from playwright.sync_api import expect

from pmdft_core import (
    Electrolyte,
    Ion,
    ornstein_zernike,
    solve_capacitor,
    solve_electrode,
    solve_pair_correlations,
    structure_factors,
)
from tests.browser.dashboard import assert_follows, eventually
from tests.browser.tabs import leave_the_sliders
from tests.support.server import Server

SALT_F = Electrolyte.salt(2, 4.25)
SIX_PLOTS = ("density", "potential", "rho_z", "rho_n", "h_cc", "h_dd")
RECORD_FORCES = """(root) => {
    const { model } = Bokeh.index.roots.find((view) => view.model.name === "force_opposite");
    const faded = (plot) => root.querySelector(`[data-plot=${plot}]`).matches(".unfinished");
    const look = () => seen.push({
        faded: faded("force_opposite"),
        capacitance: !faded("capacitance"),
        curves: String([model.y_range.start, model.y_range.end, model.renderers.map((one) => one.data_source.data.y)]),
    });
    window.seen = [];
    look();
    new MutationObserver(look).observe(root, { subtree: true, attributeFilter: ["class", "data-settled"] });
}"""
HOLDS_UP_FORCES = """
import os, time, traceback, numpy

def roots(*args, real=numpy.roots):
    if any(frame.f_code.co_name == "force_curve" for frame, _ in traceback.walk_stack(None)):
        while os.path.exists(os.path.join(os.path.dirname(__file__), "held")):
            time.sleep(0.01)
    return real(*args)

numpy.roots = roots
"""


def assert_six_plots_show(page, electrolyte, **plates):
    plots = {plot: page.curves(plot) for plot in SIX_PLOTS}
    for functional, name in (("mf", "MF"), ("delta", "δ")):
        cap = solve_capacitor(electrolyte, functional, **plates)
        pairs = solve_pair_correlations(electrolyte, functional)
        assert_follows(plots["density"][f"{name} cations"], cap.z, cap.density[0])
        assert_follows(plots["density"][f"{name} anions"], cap.z, cap.density[1])
        assert_follows(plots["potential"][name], cap.z, cap.potential)
        assert_follows(plots["rho_z"][name], cap.z, np.abs(cap.rho_z))
        assert_follows(plots["rho_n"][name], cap.z, np.abs(cap.rho_n))
        assert_follows(plots["h_cc"][name], pairs.r, np.abs(pairs.r * pairs.h_cc))
        assert_follows(plots["h_dd"][name], pairs.r, np.abs(pairs.r * pairs.h_dd))


def assert_potential_shows(page, electrolyte, **plates):
    cap = solve_capacitor(electrolyte, "delta", **plates)
    assert_follows(page.curves("potential")["δ"], cap.z, cap.potential)


def test_a_link_opens_at_table_one_f_with_its_simulation(show):
    page = show()
    assert_six_plots_show(page, SALT_F, voltage=0.5)
    table = page.table()
    assert (table["δ"]["σ (C/m²)"], table["δ"]["Charge inverted"], table["MF"]["Charge inverted"]) == (
        "0.2233",
        "yes",
        "no",
    )
    assert "overscreened" in page.text("#explanation")
    drawn = set(page.curves("density"))
    assert {"simulation anions", "simulation anions error"} <= drawn
    assert table["δ"]["Distance from simulation"].startswith("1st")

    page.type("Concentration", 2.1)
    assert not any("simulation" in name for plot in SIX_PLOTS for name in page.curves(plot))
    assert "Distance from simulation" not in page.table()["δ"]


def test_every_slider_drives_the_plots(show):
    page = show()
    page.unfold("More")
    values = {"Concentration": 2, "Bjerrum length": 4.25, "Cation diameter": 0.3, "Anion diameter": 0.3}
    values |= {"Voltage ΔΦ": 0.5, "Gap": 12, "Temperature": 293.41}
    for label, position, value in (
        ("Concentration", "0", 1),
        ("Bjerrum length", "0.3", 2),
        ("Cation diameter", "0.4", 0.4),
        ("Anion diameter", "0.35", 0.35),
        ("Voltage ΔΦ", "-0.3", -0.3),
        ("Gap", "5", 5),
        ("Temperature", "350", 350),
    ):
        page.slider(label).fill(position)
        leave_the_sliders(page.settle())
        values[label] = value
        if label == "Cation diameter":
            values["Anion diameter"] = value
            page.click("Link diameters", "checkbox")
        assert {name: float(page.box(name).input_value()) for name in values} == values
        concentration, length, d_plus, d_minus, voltage, gap, temperature = values.values()
        salt = Electrolyte.salt(concentration, length, (d_plus, d_minus), temperature=temperature)
        assert_six_plots_show(page, salt, voltage=voltage, gap=gap)


def test_plots_follow_a_drag_and_end_on_its_last_value(show):
    page = show()
    track, mouse = page.slider("Voltage ΔΦ").bounding_box(), page.page.mouse
    y = track["y"] + track["height"] / 2
    mouse.move(track["x"] + 0.75 * track["width"], y)
    mouse.down()
    mouse.move(track["x"] + 0.6 * track["width"], y, steps=5)
    page.settle()
    midway = float(page.box("Voltage ΔΦ").input_value())
    assert 0.1 < midway < 0.3
    assert_potential_shows(page, SALT_F, voltage=midway)
    mouse.move(track["x"] + 0.2 * track["width"], y, steps=30)
    mouse.up()
    page.settle()
    last = float(page.box("Voltage ΔΦ").input_value())
    assert last < -0.5
    assert_potential_shows(page, SALT_F, voltage=last)


def test_same_charge_whole_gap_and_asymptotes(show):
    page = show()
    page.click("Same charge", "radio")
    charge = solve_capacitor(SALT_F, "delta", voltage=0.5).surface_charge[0]
    cap = solve_capacitor(SALT_F, "mf", surface_charge=charge)
    assert_follows(page.curves("potential")["MF"], cap.z, cap.potential)
    assert float(page.table()["MF"]["ΔΦ (V)"]) == pytest.approx(0.7649, rel=4e-3)  # the paper's Table I (f)

    page.click("Whole gap", "radio")
    assert [page.figures(plot)[0]["x"][1] == 12 for plot in SIX_PLOTS[:3]] == [True, True, False]
    assert page.curves("potential")["δ"][1][-1] == pytest.approx(-0.25)

    page.unfold("Functionals")
    page.click("Asymptotes", "checkbox")
    curves = page.curves("h_cc")
    r, tail = curves["MF"]
    far = (r > 1) & (r < 1.4)
    np.testing.assert_allclose(curves["MF asymptote"][1][far], tail[far], rtol=0.02)


def test_columns_share_their_axes_and_hovering_gives_values(show):
    page = show("concentration=1.5")
    page.click("Columns", "radio")
    assert [set(page.curves("potential", column)) for column in (0, 1)] == [{"MF"}, {"δ"}]
    left, right = (page.card("potential").nth(n).locator(".canvas").bounding_box() for n in (0, 1))
    assert left["y"] == right["y"] and left["x"] + left["width"] < right["x"]

    whole, mouse = page.figures("potential")[0]["x"], page.page.mouse
    mouse.move(right["x"] + 120, right["y"] + 20)
    page.page.keyboard.down("Shift")
    mouse.down()
    mouse.move(right["x"] + 300, right["y"] + 120, steps=4)
    mouse.up()
    page.page.keyboard.up("Shift")
    expect(page.page.get_by_role("button", name="Reset zoom")).to_have_count(2)
    first, second = page.figures("potential")
    assert first["x"] == second["x"] and whole[0] < first["x"][0] < first["x"][1] < whole[1]
    page.page.get_by_role("button", name="Reset zoom").first.click()
    assert page.settle().figures("potential")[1]["x"] == whole

    page.type("Voltage ΔΦ", 0)  # a level line through the middle of the frame
    page.point_at("potential", 0.7, 0)
    expect(page.root.get_by_role("tooltip")).to_contain_text("MF: 0 V at 0.")


def test_a_refusal_takes_the_place_of_its_curves(show):
    page = show()
    page.unfold("Functionals")
    page.click("θ", "checkbox")
    assert {"MF", "δ"} <= set(page.curves("potential")) and "θ" not in page.curves("potential")
    assert "unstable" in page.text("#refusals")
    assert page.root.inner_text().count("is unstable") == 1 and [*page.table()["θ"].values()] == ["θ", "no solution"]

    page.type("Bjerrum length", 1)
    assert "θ" in page.curves("potential")
    expect(page.page.locator("#refusals")).to_be_hidden()

    page.type("Cation diameter", 0.8)
    page.type("Concentration", 5)
    for plot in SIX_PLOTS:
        assert page.curves(plot) == {}
        assert "No solution" in page.card(plot).inner_text()
    assert page.root.inner_text().lower().count("packing fraction") == 1

    page.click("Reset")
    assert_potential_shows(page, Electrolyte.salt(5, 4.25), voltage=0.5)


def test_any_electrolyte_in_any_cell(show):
    page = show()
    page.choose("Preset", "CaCl₂ in water")
    assert_potential_shows(page, Electrolyte.salt(0.1, 0.715, (0.44, 0.44), (2, -1), 298.15), voltage=0.5)
    assert "2:1 salt" in page.text("#under-more") and "cations (+2)" in page.text("#legend")
    page.type("Permittivity", 40)
    length = float(page.link["bjerrum_length"])
    assert length == pytest.approx(56.046 / 40, rel=1e-4)

    page.unfold("More")
    page.choose("Cation valency", "+1")
    page.click("Add an ion")
    page.type("Species 3 concentration (mol/L)", 0.05)
    mixture = Electrolyte([Ion(1, 0.44, 0.1), Ion(-1, 0.44, 0.2), Ion(2, 0.3, 0.05)], length, 298.15)
    cap = solve_capacitor(mixture, "delta", voltage=0.5)
    assert_follows(page.curves("density")["δ +2 ions"], cap.z, cap.density[2])

    page.type("Plate offset", 0.1)
    assert_potential_shows(page, mixture, plate_potentials=(0.35, -0.15))
    page.click("Two-electrode cell", "checkbox")
    assert_potential_shows(page, mixture, voltage=0.5, floating=True)
    page.click("Remove species 3")
    assert "δ +2 ions" not in page.curves("density")
    page.click("Add a solvent")
    assert "δ solvent" in page.curves("density") and "solvent" in page.text("#legend")


def test_bulk_structure(show):
    page = show()
    assert page.figures("h_oz") == []
    page.choose("Preset", "Table II (b): 3 M, 3 nm")
    salt = Electrolyte.salt(3, 3)
    pairs, oz, factors = (
        solve(salt, "delta") for solve in (solve_pair_correlations, ornstein_zernike, structure_factors)
    )
    assert_follows(page.curves("h_test_particle")["δ h₊₋"], pairs.r, pairs.g[0, 1] - 1)
    assert_follows(page.curves("h_oz")["δ h₊₊"], oz.r, oz.h[0, 0])
    assert_follows(page.curves("structure_factor")["δ charge"], factors.k, factors.charge)
    kirkwood = 3 * (1.641732 * salt.debye_length / 0.3) ** 2
    assert page.curves("charge_decay")["δ Kirkwood point"][0] == pytest.approx([kirkwood], rel=1e-4)
    assert float(page.table()["δ"]["Virial pressure (kT/nm³)"]) == pytest.approx(pairs.virial_pressure, rel=1e-3)


def test_capacitance_and_force(show):
    page = show("concentration=1&bjerrum_length=0.715&d_plus=0.5&d_minus=0.5&functionals=mf&voltage=0.1")
    page.click("Capacitance and force", "tab")
    salt = Electrolyte.salt(1, 0.715, (0.5, 0.5))
    potential, capacitance = page.curves("capacitance")["MF"]
    assert (potential[0], potential[-1], np.diff(potential).max().round(9)) == (-0.5, 0.5, 0.02)
    assert capacitance[potential == 0.2].item() == pytest.approx(
        100 * solve_electrode(salt, "mf", potential=0.2).capacitance, rel=1e-4
    )
    assert page.table()["MF"]["Curve's shape"] == "camel"
    gap, pressure = page.curves("force_opposite")["MF"]
    cap = solve_capacitor(salt, "mf", voltage=0.1, gap=gap[10])
    assert pressure[10] == pytest.approx(cap.disjoining_pressure, rel=1e-3)

    marks = page.curves("capacitance")
    assert (marks["+ΔΦ/2"][0][0], marks["−ΔΦ/2"][0][0]) == (0.05, -0.05)
    page.type("Potential window", 1.5)
    potential, capacitance = page.curves("capacitance")["MF"]
    assert (page.figures("capacitance")[0]["x"], potential[-1], page.link["window"]) == ([-1.5, 1.5], 1.5, "1.5")
    assert capacitance[-1] == pytest.approx(100 * solve_electrode(salt, "mf", potential=1.5).capacitance, rel=1e-4)


def test_a_shape_is_out_of_the_way_until_it_is_chosen_and_then_rewords_the_page(show):
    page = show("concentration=1&bjerrum_length=0.7&voltage=0.1&functionals=delta&plot=potential")
    expect(page.slider("Radius")).to_be_hidden()
    page.unfold("Pores and particles")
    page.choose("Shape", "Cylindrical pore")
    page.drag("Radius", 0.2, 0.25)
    page.settle().type("Potential ψ", -0.2)
    given = {"shape": page.link["shape"], "radius": float(page.link["radius"])}
    pore = solve_electrode(Electrolyte.salt(1, 0.7), "delta", potential=-0.2, **given)
    assert_follows(page.curves("potential")["δ"], pore.z, pore.potential)
    assert given["radius"] > 1.2 and page.text("#sketch .caption").startswith("Cross-section")
    page.unfold("More")
    assert "ΔΦ" not in page.root.inner_text() and not page.slider("Gap").is_visible()
    page.choose("Shape", "Plates")
    expect(page.slider("Voltage ΔΦ")).to_be_visible()
    expect(page.slider("Gap")).to_be_visible()


@pytest.fixture
def slow_forces(tmp_path):
    """A server's address, and a file that holds up its force curves while it exists."""
    (tmp_path / "sitecustomize.py").write_text(HOLDS_UP_FORCES)
    with Server(tmp_path / "cache", env=os.environ | {"PYTHONPATH": str(tmp_path)}) as server:
        yield server.url, tmp_path / "held"


def test_long_work_shows_progress_keeps_the_old_curves_on_still_axes_and_gives_way(slow_forces, visit):
    url, held = slow_forces
    page = visit("tab=capacitance&functionals=delta&concentration=0.8&bjerrum_length=1.5", url=url)
    page.root.evaluate(RECORD_FORCES)
    held.touch()
    page.box("Concentration").fill("0.15")
    page.box("Concentration").press("Enter")
    expect(page.page.get_by_role("progressbar")).to_be_visible()
    eventually(lambda: page.page.evaluate("seen.some((each) => each.faded && each.capacitance)"))
    held.unlink()
    page.settle()
    *meanwhile, last = page.page.evaluate("seen")
    first = meanwhile[0]["curves"]
    assert all(each["curves"] == first for each in meanwhile if each["faded"])
    assert {each["curves"] for each in meanwhile} <= {first, last["curves"]}
    assert last["curves"] != first and not last["faded"]

    held.touch()
    page.slider("Voltage ΔΦ").fill("0.3")
    expect(page.page.get_by_role("progressbar")).to_be_visible()
    page.click("Double layer", "tab")
    expect(page.page.get_by_role("progressbar")).to_be_hidden()
    assert_potential_shows(page, Electrolyte.salt(0.15, 1.5), voltage=0.3)


def test_bokeh_still_has_the_chores_that_it_is_spared(show):
    spared = show().root.evaluate("""() => {
        const views = [...Bokeh.index.roots.find((view) => view.model.name === "potential").renderer_views.values()];
        const [axis, layer] = ["LinearAxis", "GlyphRenderer"].map((type) => views.find((it) => it.model.type === type));
        const overridden = (view) => (name) => Object.hasOwn(view, name) && name in Object.getPrototypeOf(view);
        return [
            ...["update_position", "extents"].map(overridden(axis)),
            ...["set_data", "set_visuals", "after_visuals", "map_data"].map(overridden(layer.muted_glyph)),
        ];
    }""")
    assert spared == [True] * 6


def test_axes_are_marked_in_plain_numbers_and_few_decades(show):
    page = show()
    assert page.ticks("rho_z") == ["10⁻⁶", "10⁻⁴", "10⁻²", "10⁰", "10²"]
    show("voltage=0&lock=rho_n:linear:0:1:-0.00004:0.00004")
    assert page.ticks("potential") == ["−0.02", "−0.01", "0", "0.01", "0.02"]
    assert page.ticks("rho_n") == ["−4×10⁻⁵", "−2×10⁻⁵", "0", "2×10⁻⁵", "4×10⁻⁵"]
