import pytest
from tornado.httputil import HTTPHeaders

from components.server.origins import parse_network, visitor_address

PROXIES = [parse_network("192.0.2.0/28"), parse_network("::1")]
VISITOR, CLAIMED = "203.0.113.7", "198.51.100.9"


@pytest.mark.parametrize(
    ("peer", "headers", "expected"),
    [
        (VISITOR, {"X-Forwarded-For": CLAIMED, "X-Real-IP": CLAIMED}, VISITOR),
        (VISITOR, {"X-Forwarded-For": f"{CLAIMED}, 192.0.2.2"}, VISITOR),
        ("127.0.0.1", {"X-Real-IP": CLAIMED}, "127.0.0.1"),
        ("192.0.2.2", {}, "192.0.2.2"),
        ("192.0.2.2", {"X-Real-IP": VISITOR}, VISITOR),
        ("192.0.2.2", {"X-Forwarded-For": VISITOR, "X-Real-IP": CLAIMED}, VISITOR),
        ("192.0.2.2", {"X-Forwarded-For": f"{CLAIMED}, {VISITOR}"}, VISITOR),
        ("::1", {"X-Forwarded-For": f"{CLAIMED},{VISITOR}, 192.0.2.3"}, VISITOR),
        ("192.0.2.2", {"X-Forwarded-For": f"{CLAIMED}, unknown"}, "192.0.2.2"),
    ],
)
def test_only_a_named_proxy_is_believed(peer, headers, expected):
    assert visitor_address(peer, HTTPHeaders(headers), PROXIES) == expected
