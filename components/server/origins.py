"""Where a request comes from: which web site had a browser make it, and which address, behind any proxies."""

import ipaddress
import re
from collections.abc import Sequence
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network
from typing import NamedTuple

from tornado.httputil import HTTPHeaders

_ORIGIN = re.compile(r"(?:(https?)://)?([a-z0-9_.-]+|\[[0-9a-f:.]+\])(?::([0-9]{1,5}))?/?")
_DEFAULT_PORTS = {"http": 80, "https": 443}
Network = IPv4Network | IPv6Network


class Origin(NamedTuple):
    """A web site, as in https://lab.example.org:8080."""

    scheme: str | None  # None stands for either
    host: str
    port: int | None  # None stands for the scheme's own

    def covers(self, other: "Origin") -> bool:
        default = _DEFAULT_PORTS.get(other.scheme or "")
        same_port = (self.port or default) == (other.port or default)
        return self.scheme in (None, other.scheme) and self.host == other.host and same_port


def parse_origin(text: str) -> Origin:
    match = _ORIGIN.fullmatch(text.lower())
    if not match or int(match[3] or 0) > 65535:
        raise ValueError(f"{text!r} is not an origin, such as https://lab.example.org or lab.example.org:8080")
    return Origin(match[1], match[2].strip("[]"), int(match[3]) if match[3] else None)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def frame_policy(listed: Sequence[Origin]) -> str:
    """Return the Content-Security-Policy that lets only the page itself and these sites show it in a frame."""
    sources = [
        f"{scheme}://{f'[{entry.host}]' if ':' in entry.host else entry.host}{f':{entry.port}' if entry.port else ''}"
        for entry in listed
        for scheme in ([entry.scheme] if entry.scheme else _DEFAULT_PORTS)
    ]
    return " ".join(["frame-ancestors 'self'", *sources])


def origin_allowed(origin: str, host_header: str, listed: Sequence[Origin], address: str) -> bool:
    """Whether a request's origin is listed, or is the page of this server, which listens on `address`.

    A hostile site can point its own name at this server and so pass for its page. Any name is therefore taken on
    trust only where there is no way to know better: on a public address with no list.
    """
    try:
        visitor, server = parse_origin(origin), parse_origin(host_header)
    except ValueError:
        return False
    if visitor.scheme is None:
        return False
    if any(entry.covers(visitor) for entry in listed):
        return True
    if is_loopback(server.host):
        return is_loopback(visitor.host) and server._replace(host=visitor.host).covers(visitor)
    return server.covers(visitor) and not listed and not is_loopback(address)


def parse_network(text: str) -> Network:
    try:
        return ip_network(text)
    except ValueError:
        raise ValueError(f"{text!r} is not an IP address or a network, such as 127.0.0.1 or 10.1.2.0/24") from None


def visitor_address(peer: str, headers: HTTPHeaders, proxies: Sequence[Network]) -> str:
    """Return the visitor's IP address: the last in the chain of forwarded addresses that is not a trusted proxy."""
    address = ip_address(peer)
    claims = (headers.get("X-Forwarded-For") or headers.get("X-Real-IP", "")).split(",")
    while claims and any(address in network for network in proxies):
        try:
            address = ip_address(claims.pop().strip())
        except ValueError:
            break
    return str(address)
