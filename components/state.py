"""Everything that one visitor's page shows, as one immutable value that a URL can hold."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from pmdft_core import Electrolyte, Ion, ParameterError
from pmdft_core.limits import Range
from pmdft_core.units import vacuum_bjerrum_length

from .parameters import PLOT_TABS, RANGES, READERS, as_text, number, quoted

SLIDERS = ("concentration", "bjerrum_length", "d_plus", "d_minus", "voltage")
SYSTEM = (*SLIDERS, "gap", "temperature", "z_plus", "z_minus", "species", "floating", "offset")
PHYSICS = (*SYSTEM, "functionals", "compare")
MAX_NOTICES = 8
_OTHERS_KEYS = ("bokeh-", "utm_", "fbclid")  # added to links by servers and mail programs


@dataclass(frozen=True)
class State:
    """Field names are the URL's keys. The defaults are the opening state, Table I (f) of the paper."""

    concentration: float = 2.0
    bjerrum_length: float = 4.25
    d_plus: float = 0.3
    d_minus: float = 0.3
    voltage: float = 0.5
    gap: float = 12.0
    temperature: float = 293.41
    z_plus: int = 1
    z_minus: int = -1
    species: tuple[Ion, ...] = ()
    floating: bool = False
    offset: float = 0.0  # the plates' mean potential; a floating cell finds its own
    functionals: tuple[str, ...] = ("mf", "delta")
    compare: str = "voltage"

    linked: bool = True
    tab: str = "layer"
    extent: str = "plate"
    layout: str = "overlay"
    asymptotes: bool = False
    plot: str = ""  # the one plot shown alone, if any
    presentation: bool = False
    theme: str = "auto"
    lesson: str = ""
    step: int = 1
    pinned: "State | None" = None

    @classmethod
    def from_query(cls, query: str) -> tuple["State", list[str]]:
        """The state of a link, and a notice for each bad value. A missing key means its opening value."""
        values = dict(parse_qsl(query.removeprefix("?"), keep_blank_values=True))
        values = {name: text for name, text in values.items() if not name.startswith(_OTHERS_KEYS)}
        linking = {"linked": values.pop("linked", "true")}
        state, notices = cls(linked=False).updated(values)
        link, link_notices = cls().updated(linking)
        return replace(state, linked=link.linked and state.d_plus == state.d_minus), notices + link_notices

    def updated(self, values: Mapping[str, object]) -> tuple["State", list[str]]:
        """This state with every good value applied, and a notice for each bad one.

        Besides the fields, `permittivity` is accepted in place of `bjerrum_length`.
        """
        changes: dict[str, Any] = {}
        notices = []
        for name in sorted(values, key=lambda name: name == "permittivity"):  # it depends on the temperature
            text = as_text(values[name]).strip()
            try:
                if name == "permittivity":
                    changes["bjerrum_length"] = _bjerrum_length(text, changes.get("temperature", self.temperature))
                elif name == "pinned":
                    changes[name] = _pinned(text)
                elif name in READERS:
                    changes[name] = READERS[name](name, text)
                else:
                    raise ParameterError(f"{quoted(name)} is not a parameter of this page")
            except ParameterError as error:
                notices.append(str(error))
        return replace(self, **self._consistent(changes)), notices[:MAX_NOTICES]

    def _consistent(self, changes: dict[str, Any]) -> dict[str, Any]:
        """The changes, plus those they imply: linked diameters are equal, and a lone plot is on the open tab."""
        if changes.get("linked", self.linked):
            diameter = changes.get("d_plus", changes.get("d_minus", self.d_plus))
            changes = {"d_plus": diameter, "d_minus": diameter, **changes}
            changes["linked"] = changes["d_plus"] == changes["d_minus"]
        if changes.get("plot"):
            changes["tab"] = PLOT_TABS[changes["plot"]]
        elif changes.get("tab", self.tab) != self.tab:
            changes["plot"] = ""
        return changes

    def values(self) -> dict[str, str]:
        """Every field as text."""
        pinned = self.pinned.query() if self.pinned else ""
        return {name: as_text(getattr(self, name)) for name in READERS} | {"pinned": pinned}

    def query(self) -> str:
        """The five sliders, and whatever else differs from the opening state."""
        values = {name: text for name, text in self.values().items() if name in SLIDERS or text != _OPENING[name]}
        return urlencode(values, safe=",:")

    def physics(self) -> "State":
        """This state without its choices of view."""
        return State(**{name: getattr(self, name) for name in PHYSICS}, linked=self.d_plus == self.d_minus)

    @property
    def permittivity(self) -> float:
        return vacuum_bjerrum_length(self.temperature) / self.bjerrum_length

    def ions(self) -> tuple[Ion, ...]:
        """Cation, anion, then the extra species. More of the salt's own ions balance the extras' charge."""
        common = math.gcd(self.z_plus, self.z_minus)
        excess = math.fsum(ion.valency * ion.concentration for ion in self.species)
        cations = self.concentration * (-self.z_minus // common) + max(-excess, 0) / self.z_plus
        anions = self.concentration * (self.z_plus // common) + max(excess, 0) / -self.z_minus
        if max(cations, anions) > 100:
            raise ParameterError(
                f"balancing the extra species takes {max(cations, anions):.4g} mol/L of ions, and at most 100 are "
                "allowed. Lower their concentration"
            )
        return Ion(self.z_plus, self.d_plus, cations), Ion(self.z_minus, self.d_minus, anions), *self.species

    def electrolyte(self) -> Electrolyte:
        """Raises ParameterError where the sliders combine to an overpacked fluid."""
        return Electrolyte(self.ions(), self.bjerrum_length, self.temperature)

    @property
    def charge_references(self) -> tuple[str, ...]:
        """Compared at the same charge, the first of these that has a solution at `voltage` sets it for the rest."""
        return tuple(sorted(self.functionals, key=lambda functional: functional != "delta"))

    def capacitor_arguments(self, charges: tuple[float, float] | None = None) -> dict[str, Any]:
        """Keywords of `solve_capacitor`: at this state's voltage, or at the plates' charges in another solution."""
        plates: dict[str, Any] = {"voltage": self.voltage}
        if charges is not None:
            plates = {"surface_charge": charges if self.floating or self.offset else charges[0]}
        elif self.floating:
            plates["floating"] = True
        elif self.offset:
            plates = {"plate_potentials": (self.offset + self.voltage / 2, self.offset - self.voltage / 2)}
        return plates | {"gap": self.gap}


def _bjerrum_length(permittivity: str, temperature: float) -> float:
    product, lengths = vacuum_bjerrum_length(temperature), RANGES["bjerrum_length"]
    allowed = Range(math.ceil(100 * product / lengths.high) / 100, math.floor(product / lengths.low))
    return float(f"{product / number(allowed)('permittivity', permittivity):.7g}")


def _pinned(query: str) -> State | None:
    if not query:
        return None
    state, notices = State.from_query(urlencode([pair for pair in parse_qsl(query) if pair[0] != "pinned"]))
    if notices:
        raise ParameterError(f"pinned: {notices[0]}")
    return state.physics()


_OPENING = State().values()
