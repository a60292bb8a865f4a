"""The queue of guesses at the password, on an event loop whose clock jumps to the next timer."""

import asyncio
import itertools
from functools import wraps
from selectors import DefaultSelector

import pytest

from components.server.login import LONGEST_WAIT, MOST_WAITING, SECONDS_PER_WRONG_GUESS, GuessQueue


class Impatient(DefaultSelector):
    now = 0.0

    def select(self, timeout=None):
        self.now += timeout
        return []


def in_no_time(test):
    @wraps(test)
    def run(**fixtures):
        selector = Impatient()
        loop = asyncio.SelectorEventLoop(selector)
        loop.time = lambda: selector.now
        with asyncio.Runner(loop_factory=lambda: loop) as runner:
            runner.run(test(**fixtures))

    return run


def now():
    return asyncio.get_running_loop().time()


class Door:
    def __init__(self):
        self.queue, self.checked_at = GuessQueue(), []

    def knock(self, right, address="class"):
        """Gives the verdict and the wait."""

        async def wait():
            start = now()
            verdict = await self.queue.check(right, address)
            if verdict is not None:
                self.checked_at.append(now())
            return verdict, now() - start

        return asyncio.create_task(wait())


@in_no_time
async def test_after_thirty_wrong_guesses_the_right_one_waits_for_one_pause():
    door = Door()
    wrong = [door.knock(False) for _ in range(30)]
    await asyncio.sleep(0.1)
    verdict, wait = await door.knock(True)
    assert verdict is True and wait <= SECONDS_PER_WRONG_GUESS
    assert {verdict for verdict, _ in await asyncio.gather(*wrong)} == {False, None}
    assert now() == pytest.approx(LONGEST_WAIT)


@in_no_time
async def test_a_whole_class_gets_in_behind_a_typing_error():
    door = Door()
    answers = await asyncio.gather(door.knock(False), *(door.knock(True) for _ in range(MOST_WAITING)))
    assert answers[1:] == [(True, SECONDS_PER_WRONG_GUESS)] * MOST_WAITING


@in_no_time
async def test_the_queue_is_bounded_and_a_right_guess_does_not_stand_out_in_it():
    door = Door()
    guesses = [door.knock(number == 5) for number in range(1000)]
    await asyncio.sleep(0.01)
    assert sum(not guess.done() for guess in guesses) == MOST_WAITING
    assert guesses[5].result() == guesses[6].result() == (None, 0)


@in_no_time
async def test_a_flood_stays_slow_and_keeps_out_nobody_at_another_address():
    door, flood = Door(), []
    for number in range(1000):
        flood.append(door.knock(False, "other"))
        if number == 610:
            entry = door.knock(True)
        await asyncio.sleep(0.01)
    verdict, wait = await entry
    assert verdict is True and wait <= SECONDS_PER_WRONG_GUESS
    assert max(wait for _, wait in await asyncio.gather(*flood)) <= LONGEST_WAIT + 1e-9
    gaps = sorted(later - earlier for earlier, later in itertools.pairwise(door.checked_at))
    assert gaps[1] >= SECONDS_PER_WRONG_GUESS - 1e-9, "only the right guess is followed by no pause"
