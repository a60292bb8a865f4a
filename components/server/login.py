"""The optional shared password."""

import hashlib
import hmac
import logging

from tornado.httputil import HTTPServerRequest
from tornado.web import HTTPError, create_signed_value, decode_signed_value

from .guesses import LONGEST_WAIT, GuessQueue
from .notices import NoticeHandler

log = logging.getLogger(__name__)

_COOKIE = "pmdft-login"
_DAYS_VALID = 7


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
            self.set_header("Retry-After", LONGEST_WAIT)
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


class LoginRequiredHandler(NoticeHandler):
    """Answers in place of any other handler until the password has been given."""

    def prepare(self) -> None:
        if self.request.method == "GET" and self.request.path.rstrip("/") in ("", self.application.prefix):
            self.redirect_with_query("/login")
        else:
            raise HTTPError(403)
