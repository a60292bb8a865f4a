import pytest

from components.server.origins import origin_allowed, parse_origin


@pytest.mark.parametrize(
    ("origin", "host", "listed", "address", "allowed"),
    [
        ("http://localhost:5006", "localhost:5006", "", "127.0.0.1", True),
        ("http://localhost:5006", "127.0.0.1:5006", "", "127.0.0.1", True),
        ("http://[::1]:5006", "[::1]:5006", "", "::1", True),
        ("http://localhost:8888", "localhost:5006", "", "127.0.0.1", False),
        ("http://other.example:5006", "localhost:5006", "", "127.0.0.1", False),
        ("http://rebound.example:5006", "rebound.example:5006", "", "127.0.0.1", False),
        ("http://pc7:8080", "pc7:8080", "", "0.0.0.0", True),
        ("https://lab.example", "lab.example", "", "0.0.0.0", True),
        ("http://other.example", "pc7:8080", "", "0.0.0.0", False),
        ("http://pc7:8080", "pc7:8080", "lab.example", "0.0.0.0", False),
        ("https://lab.example", "127.0.0.1:5006", "lab.example", "127.0.0.1", True),
        ("https://lab.example", "app:5006", "https://lab.example:443", "0.0.0.0", True),
        ("http://lab.example", "app:5006", "https://lab.example", "0.0.0.0", False),
        ("https://lab.example:8443", "app:5006", "lab.example", "0.0.0.0", False),
        ("https://lab.example.other.example", "app:5006", "lab.example", "0.0.0.0", False),
        ("null", "null", "", "0.0.0.0", False),
        ("file://", "localhost:5006", "", "127.0.0.1", False),
    ],
)
def test_who_is_allowed(origin, host, listed, address, allowed):
    assert origin_allowed(origin, host, [parse_origin(text) for text in listed.split()], address) is allowed
