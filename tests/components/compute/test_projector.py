"""Which frames are made, for whom, and when. The workers here do as the test says."""

from concurrent.futures import Future
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from components.compute import projector as module
from components.compute.projector import Hand, Packed, Projector, Reel, Viewer, plan

STOPS = 101


class Studio:
    def __init__(self):
        self.quiet, self.running, self.made = True, [], []
        self.projector = Projector(self.submit, 2, lambda: self.quiet)

    def submit(self, reel, take):
        self.running.append((reel.key, take, Future()))
        return self.running[-1][2]

    def watch(self, key, hand, has=None, private=False):
        viewer = Viewer(Reel(key, STOPS, None, private), has or {})
        self.projector.follow(viewer, hand)
        return viewer

    def finish(self, count=10_000, frame=lambda take: Packed(b"0123456789", True)):
        while self.running and (count := count - 1) >= 0:
            key, take, future = self.running.pop(0)
            self.made.append((key, take.stop))
            future.set_result(frame(take))


@pytest.fixture
def studio():
    return Studio()


@given(st.integers(2, 501), st.floats(-50, 600), st.floats(-5000, 5000), st.booleans(), st.floats(1e-3, 30))
def test_a_plan_has_every_stop_and_a_moving_hand_waits_for_none_behind_it(stops, at, speed, moving, seconds):
    awaited, runs, everywhere = plan(stops, Hand(at, speed, moving), seconds, 2)
    assert sorted(everywhere) == list(range(stops))
    assert moving or (not awaited and set().union(*runs) == set(everywhere))
    place = min(max(at, 0), stops - 1)
    assert all((stop - place) * speed >= -abs(speed) for stop in awaited)


def test_slow_frames_lie_further_apart_and_further_ahead():
    quick, slow = (plan(401, Hand(300, -80, True), seconds, 2).awaited for seconds in (0.04, 0.4))
    assert ((quick[0] - quick[2]) / 2, slow[0] - slow[1]) == (2.5, 20)
    assert slow[0] < quick[0] < 300


def test_under_a_hovering_hand_each_worker_keeps_to_a_run_of_its_own(studio):
    studio.watch("reel", Hand(0))
    studio.finish(12)
    stops = [stop for _, stop in studio.made]
    assert {abs(later - earlier) for earlier, later in zip(stops[4:], stops[6:], strict=False)} <= {1, 2}
    assert min(abs(one - other) for one, other in pairwise(stops[4:])) > 5


def test_a_class_has_each_frame_made_once_and_a_latecomer_none(studio):
    viewers = [studio.watch("reel", Hand(3 * n)) for n in range(30)]
    studio.finish()
    viewers.append(studio.watch("reel", Hand(50, 20, True)))
    assert not studio.running and sorted(stop for _, stop in studio.made) == list(range(STOPS))
    for viewer in viewers:
        assert len(studio.projector.collect(viewer, 1e6)) == STOPS
        assert not studio.projector.collect(viewer, 1e6) and not viewer.wants_more


def test_what_the_browser_has_is_not_made_again(studio):
    studio.watch("reel", Hand(0), dict.fromkeys(range(1, STOPS), True))
    studio.finish()
    assert studio.made == [("reel", 0)]


def test_work_ahead_yields_to_a_solve_and_to_a_moving_hand(studio):
    studio.quiet = False
    hovering = studio.watch("hover", Hand(50))
    assert not studio.running
    studio.quiet = True
    studio.projector.collect(hovering, 1e6)
    assert [key for key, *_ in studio.running] == ["hover"] * 2
    studio.watch("drag", Hand(10, 30, True))
    assert studio.running[2][0] == "drag"  # at once, on the spare worker
    studio.finish(8)
    assert [key for key, _ in studio.made[2:]] == ["drag"] * 6


def test_moving_hands_take_turns_even_with_frames_that_never_end(studio):
    for key in "slow", "slower", "quick":
        studio.watch(key, Hand(10, 30, True))
    studio.finish(30, lambda take: None)
    assert min([key for key, _ in studio.made].count(key) for key in ("slow", "slower", "quick")) >= 8
    assert len(set(studio.made)) <= 6  # each goes on with what it has begun
    assert max(take.seconds for _, take, _ in studio.running) > 1


@pytest.mark.parametrize("reason", ["left", "no room", "silent"])
def test_work_stops_when_nobody_takes_the_frames(studio, monkeypatch, reason):
    viewer = studio.watch("reel", Hand(50))
    studio.finish(5)
    if reason == "left":
        studio.projector.leave(viewer)
    elif reason == "no room":
        assert len(studio.projector.collect(viewer, 25)) == 3
    else:
        monkeypatch.setattr(module, "monotonic", lambda: viewer.heard + 31)
    studio.finish()
    assert len(studio.made) == 7


@pytest.mark.parametrize("waits", [True, False])
def test_only_a_hand_that_waits_keeps_work_going_without_a_move(studio, monkeypatch, waits):
    viewer = studio.watch("reel", hand := Hand(50, 0, waits))
    began = viewer.heard
    for seconds in 20, 40:
        monkeypatch.setattr(module, "monotonic", lambda seconds=seconds: began + seconds)
        studio.projector.follow(viewer, hand)
    studio.finish(5, lambda take: None)
    assert bool(studio.running) == waits


def test_slow_plots_come_after_all_the_quick_ones(studio):
    viewer = studio.watch("reel", Hand(50))
    studio.finish(STOPS - 1, lambda take: Packed(b"quick", take.whole))
    assert {frame.whole for frame in studio.projector.collect(viewer, 1e6).values()} == {False}
    studio.finish(frame=lambda take: Packed(b"any", take.whole))
    assert [frame.whole for frame in studio.projector.collect(viewer, 1e6).values()] == [True] * STOPS


def test_memory_is_bounded_and_private_frames_go_with_their_viewer(studio, monkeypatch):
    private = studio.watch("mine", Hand(0), private=True)
    studio.finish(9)
    studio.projector.leave(private)
    studio.finish()
    assert studio.projector._frames.currsize == 0
    monkeypatch.setattr(module, "KEPT_BYTES", 200)
    studio = Studio()
    viewer = studio.watch("reel", Hand(0))
    while studio.running:
        studio.finish(10)
        studio.projector.collect(viewer, 1e6)
        assert studio.projector._frames.currsize <= 200
    assert len(viewer.has) == STOPS


def test_a_fault_is_logged_and_not_tried_for_ever(studio, caplog):
    studio.watch("reel", Hand(50))
    for _, _, future in studio.running:  # which grows meanwhile
        future.set_exception(RuntimeError("broken"))
    assert 5 <= len({take.stop for _, take, _ in studio.running}) == len(studio.running) < 8 and "broken" in caplog.text
