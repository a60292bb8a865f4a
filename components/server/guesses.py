"""The queue in which guesses at the password wait to be checked.

A right guess cannot be let past it: whoever got no quick answer would know theirs to be wrong, and guess again.
"""

import asyncio
from collections import Counter
from dataclasses import dataclass

SECONDS_PER_WRONG_GUESS = 0.5
LONGEST_WAIT = 3  # s
MOST_WAITING = 100


@dataclass(eq=False)
class _Guess:
    is_right: bool
    address: str
    verdict: asyncio.Future[bool | None]


class GuessQueue:
    """After a wrong guess, none is checked for a while. A lockout would shut out a class that shares an address."""

    def __init__(self) -> None:
        self._waiting: list[_Guess] = []  # newest first
        self._pausing = False

    async def check(self, is_right: bool, address: str) -> bool | None:
        """Wait for the guess's turn and return `is_right`, or return None if the queue is too long or too slow."""
        loop = asyncio.get_running_loop()
        guess = _Guess(is_right, address, loop.create_future())
        self._waiting.insert(0, guess)
        if len(self._waiting) > MOST_WAITING:
            self._answer(self._in_order()[-1], None)
        self._advance()
        timer = loop.call_later(LONGEST_WAIT, self._answer, guess, None)
        try:
            return await guess.verdict
        finally:
            timer.cancel()
            self._answer(guess, None)

    def _in_order(self) -> list[_Guess]:
        """Sort the guesses: addresses with few first, and of those the newest, so nobody waits behind a flood."""
        counts = Counter(guess.address for guess in self._waiting)
        return sorted(self._waiting, key=lambda guess: counts[guess.address])

    def _advance(self) -> None:
        while self._waiting and not self._pausing:
            guess = self._in_order()[0]
            self._answer(guess, guess.is_right)
            if not guess.is_right:
                self._pausing = True
                asyncio.get_running_loop().call_later(SECONDS_PER_WRONG_GUESS, self._resume)

    def _resume(self) -> None:
        self._pausing = False
        self._advance()

    def _answer(self, guess: _Guess, verdict: bool | None) -> None:
        if guess in self._waiting:
            self._waiting.remove(guess)
        if not guess.verdict.done():
            guess.verdict.set_result(verdict)
