"""Whom a request is from, when proxies may have passed it on."""

from collections.abc import Sequence
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network

from tornado.httputil import HTTPHeaders

Network = IPv4Network | IPv6Network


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
