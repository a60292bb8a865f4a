"""The conversation with one browser, whatever it sends."""

import asyncio

import pytest

from components import compute
from components.browser import display, messenger
from components.views import frames
from tests.components.page.browser import Browser


def conversation(test):
    def run(solves, monkeypatch):
        asyncio.run(test(Browser(), solves, monkeypatch))

    return run


@conversation
async def test_a_burst_ends_on_its_last_value_and_skips_most(browser, solves, monkeypatch):
    for step in range(1, 31):
        browser.send("set", {"voltage": step / 100, "functionals": "mf"})
        await asyncio.sleep(0)
    assert (await browser.reply())["state"]["voltage"] == "0.3"
    assert 1 < len(browser.replies) < 15
    for reply in browser.replies:
        assert float(reply["numbers"]["rows"][0][2]) == float(reply["state"]["voltage"]) == reply["id"] / 100


@conversation
async def test_a_command_that_overtakes_another_waits_for_it(browser, solves, monkeypatch):
    for number in (2, 1, 5, 4, 3):
        browser.visit.receive({"view": browser.view, "id": number, "command": "set", "value": {"voltage": number / 10}})
    browser.sent = 5
    assert (await browser.reply())["state"]["voltage"] == "0.5"


@conversation
async def test_a_lost_command_does_not_hold_up_the_rest_for_ever(browser, solves, monkeypatch):
    monkeypatch.setattr(messenger, "_SECONDS_FOR_A_STRAGGLER", 0.01)
    browser.sent = 1
    browser.send("set", {"voltage": 0.1})
    assert (await browser.ask("set", {"voltage": 0.2}))["state"]["voltage"] == "0.2"


@conversation
async def test_only_changed_plots_are_sent(browser, solves, monkeypatch):
    await browser.ask("link", "?voltage=0.2")
    assert set((await browser.ask("set", {"voltage": 0.3}))["plots"]) == {"density", "potential", "rho_z", "rho_n"}
    assert (await browser.ask("set", {"theme": "dark"}))["plots"] == {}


@conversation
async def test_long_work_is_drawn_as_it_goes_and_stops_when_the_visitor_moves_on(browser, solves, monkeypatch):
    solve, abandoned = compute.solve, []

    async def stall_on_forces(function, *args, **options):
        if function.__name__ == "force_curve":
            try:
                await asyncio.Event().wait()
            finally:
                abandoned.append(args[1])
        return await solve(function, *args, **options)

    monkeypatch.setattr(compute, "solve", stall_on_forces)
    monkeypatch.setattr(frames, "_SECONDS_BETWEEN_FRAMES", 0.01)
    browser.send("link", "?tab=capacitance&functionals=pb")
    await browser.reply(finished=False)
    while browser.replies[-1]["progress"] < 0.5:
        await asyncio.sleep(0.01)
    await asyncio.sleep(0.05)
    assert any(reply["plots"].get("capacitance", {}).get("curves") for reply in browser.replies)
    assert (await browser.ask("set", {"tab": "layer"}))["order"][0] == "density"
    assert abandoned == ["pb", "pb"]


@conversation
async def test_a_slow_solve_does_not_hold_up_the_next_state(browser, solves, monkeypatch):
    solve = compute.solve

    async def stall_on_theta(function, *args, **options):
        return await (asyncio.Event().wait() if args[1] == "theta" else solve(function, *args, **options))

    monkeypatch.setattr(compute, "solve", stall_on_theta)
    monkeypatch.setattr(display, "_SECONDS_OF_GRACE", 0.01)
    browser.send("link", "?functionals=theta")
    await asyncio.sleep(0.01)
    assert (await browser.ask("set", {"functionals": "pb"}))["numbers"]["rows"][0][0] == "PB"
    assert len(browser.replies) == 1


@conversation
async def test_each_state_is_confirmed_while_its_solve_is_stuck(browser, solves, monkeypatch):
    monkeypatch.setattr(compute, "solve", lambda *_, **__: asyncio.Event().wait())
    for command in ("link", "?voltage=0.2"), ("set", {"d_plus": 0.4}), ("preset", "KCl in water"), ("set", {"gap": -1}):
        browser.send(*command)
        assert browser.confirmed[-1]["answered"] == {browser.view: browser.sent}
        await asyncio.sleep(0.01)
    assert [each["state"]["d_minus"] for each in browser.confirmed] == ["0.3", "0.4", "0.29", "0.29"]
    assert browser.replies == []


@conversation
async def test_an_export_is_of_the_latest_state(browser, solves, monkeypatch):
    browser.send("link", "?voltage=0.2&functionals=mf")
    browser.send("set", {"voltage": 0.25})
    text = (await browser.ask("export", "csv"))["download"]["content"].decode()
    assert "voltage (V): 0.25" in text and "density y: MF anions" in text


@conversation
async def test_nonsense_changes_nothing_and_gets_a_notice(browser, solves, monkeypatch):
    state = (await browser.ask("link", "?voltage=0.2&functionals=mf"))["state"]
    for command, value in [
        ("set", {"voltage": 99}),
        ("set", {"concentration": [1]}),
        ("set", {"functionals": ""}),
        ("set", {"__class__": 1}),
        ("set", "voltage"),
        ("preset", "none"),
        ("lesson", "none"),
        ("step", 2),
        ("predict", {"step": 1}),
        ("upload", {"name": "sizeless"}),
        ("piece", {"upload": 1}),
        ("pick", {}),
        ("export", "exe"),
        (None, None),
    ]:
        reply = await browser.ask(command, value)
        assert reply["state"] == state and len(reply["notices"]) == 1
        assert "Traceback" not in reply["notices"][0] and "Error" not in reply["notices"][0]
    browser.visit.receive("no request")
    assert (await browser.ask("set", {"voltage": 0.3}))["state"]["voltage"] == "0.3"


@conversation
async def test_a_lesson_keeps_its_answer_until_asked(browser, solves, monkeypatch):
    opened = await browser.ask("link", "?lesson=screening")
    assert opened["state"]["voltage"] == "0" and "answer" not in opened["lesson"]
    revealed = await browser.ask("predict", {"step": 1, "given": [3]})
    assert (await browser.ask("link", revealed["query"]))["lesson"] == revealed["lesson"]
    assert "step = 99" in (await browser.ask("link", "?lesson=screening&step=99"))["notices"][0]


@pytest.mark.parametrize("tab", ["layer", "bulk"])
def test_a_closed_visit_stops_solving(solves, tab):
    async def leave():
        browser = Browser()
        browser.send("link", f"?tab={tab}")
        await asyncio.sleep(0)
        browser.visit.close()
        await asyncio.sleep(0.05)
        return browser.replies

    assert asyncio.run(leave()) == [] and solves == []
