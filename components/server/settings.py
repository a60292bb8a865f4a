"""The server's settings, from flags or from environment variables of the same name."""

import argparse
import ipaddress
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn

from .origins import Origin, parse_origin
from .proxies import Network, parse_network

_MEGABYTE = 10**6


@dataclass(frozen=True)
class Settings:
    address: str = "127.0.0.1"
    port: int = 5006
    no_browser: bool = False
    prefix: str = ""
    allowed_origins: tuple[Origin, ...] = ()
    trusted_proxies: tuple[Network, ...] = ()
    cache_dir: Path | None = None
    cache_size: int | None = None  # bytes
    lessons_dir: Path | None = None
    max_sessions: int = 100
    password: str | None = field(default=None, repr=False)

    def local_url(self, port: int) -> str:
        """The page's address on this machine, once it is known which port is in use."""
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self.address, self.address)
        return f"http://{f'[{host}]' if ':' in host else host}:{port}{self.prefix}/"


def _whole_number(low: int, high: int, scale: int = 1) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (re.fullmatch(r"\s*[0-9]{1,12}\s*", text) and low <= int(text) <= high):
            raise ValueError(f"{text!r} is not a whole number from {low} to {high}")
        return int(text) * scale

    return parse


def _address(text: str) -> str:
    try:
        return str(ipaddress.ip_address(text.strip("[]")))
    except ValueError:
        if re.fullmatch(r"(?=[A-Za-z])[A-Za-z0-9-]{1,63}(\.[A-Za-z0-9-]{1,63})*\.?", text):
            return text.lower()
        raise ValueError(f"{text!r} is not an IP address or a host name, such as 127.0.0.1 or 0.0.0.0") from None


def _switch(text: str) -> bool:
    if text.lower() not in ("1", "true", "yes", "0", "false", "no"):
        raise ValueError(f"{text!r} is not one of 1, true, yes, 0, false, no")
    return text.lower() in ("1", "true", "yes")


def _prefix(text: str) -> str:
    segments = [segment for segment in text.split("/") if segment]
    if not all(re.fullmatch(r"[A-Za-z0-9_~-][A-Za-z0-9._~-]*", segment) for segment in segments):
        raise ValueError(f"{text!r} is not a path of letters, digits and - _ . ~, such as /physics/pmdft")
    return "".join(f"/{segment}" for segment in segments)


def _list_of(parse: Callable[[str], Any]) -> Callable[[str], tuple[Any, ...]]:
    return lambda text: tuple(map(parse, text.replace(",", " ").split()))


def _path(text: str) -> Path:
    try:
        return Path(text).expanduser().absolute()
    except RuntimeError:
        raise ValueError(f"{text!r} starts with the home folder of an unknown user: give the full path") from None
    except OSError:
        raise ValueError(f"{text!r} is relative, and the current folder is gone: give the full path") from None


def _folder(text: str) -> Path:
    path = _path(text)
    try:
        os.scandir(path).close()
    except OSError as error:
        raise ValueError(f"{text!r} is not a folder that can be read: {error.strerror}") from None
    return path


# name: (parser, placeholder, help)
_OPTIONS: dict[str, tuple[Callable[[str], Any], str | None, str]] = {
    "address": (_address, "A", f"where to listen: 0.0.0.0 for the whole network (default: {Settings.address})"),
    "port": (_whole_number(0, 65535), "N", f"0 picks a free one (default: {Settings.port})"),
    "no_browser": (_switch, None, "do not open the page in a browser"),
    "prefix": (_prefix, "PATH", "serve the page under this URL path"),
    "allowed_origins": (
        _list_of(parse_origin),
        "LIST",
        "the sites that visitors use, or that frame the page, such as https://lab.example.org, comma-separated",
    ),
    "trusted_proxies": (
        _list_of(parse_network),
        "LIST",
        "the addresses or networks of proxies whose X-Forwarded-For is believed, comma-separated (default: none)",
    ),
    "cache_dir": (_path, "FOLDER", "where results are kept (default: your user's cache folder)"),
    "cache_size": (_whole_number(1, 10**6, _MEGABYTE), "MB", "the most the cache may hold"),
    "lessons_dir": (_folder, "FOLDER", "your own lessons, offered beside the built-in ones"),
    "max_sessions": (_whole_number(1, 10**5), "N", f"the most pages open at once (default: {Settings.max_sessions})"),
    "password": (str, "TEXT", "ask visitors for it; the environment variable keeps it out of the process list"),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}\n")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def read_settings(arguments: Sequence[str] | None = None) -> Settings:
    """A flag wins over its variable, and an empty variable counts as unset. A bad value ends the program."""
    parser = _Parser(
        prog="pmdft-app",
        description="Serve the pmdft page.",
        epilog="Each flag can also be an environment variable: --max-sessions is PMDFT_MAX_SESSIONS.",
        allow_abbrev=False,
    )
    for name, (_, placeholder, explanation) in _OPTIONS.items():
        if placeholder is None:
            parser.add_argument(_flag(name), action="store_const", const="1", help=explanation)
        else:
            parser.add_argument(_flag(name), metavar=placeholder, help=explanation)
    flags = vars(parser.parse_args(arguments))

    values = {}
    for name, (parse, _, _) in _OPTIONS.items():
        variable = f"PMDFT_{name.upper()}"
        source, text = (variable, os.environ.get(variable)) if flags[name] is None else (_flag(name), flags[name])
        if flags[name] == "" and name != "prefix":
            parser.error(f"{source} is empty: give it a value or leave it out")
        if text:
            try:
                values[name] = parse(text)
            except ValueError as error:
                parser.error(f"{source}: {error}")
    return Settings(**values)
