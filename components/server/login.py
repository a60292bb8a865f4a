"""The optional shared password, and the queue in which guesses at it wait to be checked."""

import asyncio
import hashlib
import hmac
import logging
from collections import Counter
from dataclasses import dataclass

from tornado.httputil import HTTPServerRequest
from tornado.web import create_signed_value, decode_signed_value

from .notices import NoticeHandler

log = logging.getLogger(__name__)

SECONDS_PER_WRONG_GUESS = 0.5
LONGEST_WAIT = 3  # s
MOST_WAITING = 100
_COOKIE = "pmdft-login"
_DAYS_VALID = 7


@dataclass(eq=False)
class _Guess:
    is_right: bool
    address: str
    verdict: asyncio.Future[bool | None]


class GuessQueue:
    """After a wrong guess, none is checked for a while. A lockout would shut out a class that shares an address.

    A right guess cannot be let past: whoever got no quick answer would know theirs to be wrong, and guess again.
    """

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


class Password:
    """Checks guesses and cookies. Their key comes from the password, so replicas agree and a new one ends logins."""

    def __init__(self, text: str) -> None:
        self._expected = text.encode(errors="surrogateescape")
        self._key = hashlib.pbkdf2_hmac("sha256", self._expected, _COOKIE.encode(), 200_000)
        self._queue = GuessQueue()

    async def accepts(self, request: HTTPServerRequest) -> bool | None:
        """Whether the posted password is right, or None if too many guesses were waiting for it to be checked."""
        guess = request.body_arguments.get("password", [b""])[-1]
        return await self._queue.check(hmac.compare_digest(guess, self._expected), str(request.remote_ip))

    def new_cookie(self) -> bytes:
        return create_signed_value(self._key, _COOKIE, "yes")

    def was_given(self, request: HTTPServerRequest) -> bool:
        cookie = request.cookies.get(_COOKIE)
        return bool(cookie and decode_signed_value(self._key, _COOKIE, cookie.value, _DAYS_VALID, min_version=2))


class LoginHandler(NoticeHandler):
    def initialize(self, password: Password) -> None:
        self._password = password

    def get(self) -> None:
        if self._password.was_given(self.request):
            self.redirect_with_query("/")
        else:
            self._ask()

    async def post(self) -> None:
        accepted = await self._password.accepts(self.request)
        if accepted is None:
            log.warning("too many guesses at the password: one from %s was not checked", self.request.remote_ip)
            self.set_status(429)
            self.set_header("Retry-After", str(LONGEST_WAIT))
            self._ask("Many passwords are being tried just now, so yours was not checked. Please enter it again.")
            return
        if not accepted:
            log.warning("wrong password from %s", self.request.remote_ip)
            self.set_status(403)
            self._ask("That password is not right. Please try again.")
            return
        log.info("login from %s", self.request.remote_ip)
        self.set_cookie(
            _COOKIE,
            self._password.new_cookie(),
            path=self.application.prefix or "/",
            expires_days=_DAYS_VALID,
            httponly=True,
            samesite="Lax",
            secure=self.request.protocol == "https",
        )
        self.redirect_with_query("/")

    def _ask(self, problem: str = "") -> None:
        self.show("Welcome", "Enter the password that your teacher or lab gave you.", problem=problem, login=True)
