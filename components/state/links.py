"""The keys and values of a link, and the one migration that keeps the meaning of older links."""

from collections.abc import Mapping
from urllib.parse import parse_qsl

_OTHERS_KEYS = ("bokeh-", "utm_", "fbclid")  # added to links by servers and mail programs

# Both are frozen: they describe the links that exist already.
FIRST_DEFAULTS = {"concentration": 2.0, "compare": "voltage"}
_FIRST_PHYSICAL_KEYS = {
    *("concentration", "bjerrum_length", "permittivity", "d_plus", "d_minus", "temperature", "z_plus", "z_minus"),
    *("species", "voltage", "shape", "radius", "gap", "floating", "offset", "stern_capacitance"),
    *("functionals", "compare", "hold", "pinned"),
}


def link_values(query: str) -> dict[str, str]:
    pairs = parse_qsl(query.removeprefix("?"), keep_blank_values=True)
    return {name: text for name, text in pairs if not name.startswith(_OTHERS_KEYS)}


def migrated(values: Mapping[str, object]) -> Mapping[str, object]:
    """Return a link's values, with the two that a link of version 1.0 could leave out.

    Today's links spell both out. One that sets nothing physical, such as `?theme=dark`, shows the opening state.
    """
    return values if _FIRST_PHYSICAL_KEYS.isdisjoint(values) else {**FIRST_DEFAULTS, **values}
