"""What is kept from one state to the next, along a curve or while a slider is dragged."""

from collections import Counter, OrderedDict
from collections.abc import Callable, Hashable
from contextvars import ContextVar
from typing import Any, TypeVar

from ..bulk.response import Response
from ..functionals.terms import Terms
from ..geometry import Geometry
from .newton import Drive
from .track import Track

Result = TypeVar("Result")
Key = tuple[Hashable, int]

_EMPTY_PATH = 1e5  # bytes

dragged: ContextVar["Continuation | None"] = ContextVar("dragged", default=None)


class Continuation:
    """A track for each profile that a state needs. For one thread.

    Its results are as converged as cold ones and pass the same checks, but their last digits and their output points
    depend on the way there. So a drag's never enter a cache; a curve's way is fixed by its arguments.
    """

    def __init__(self) -> None:
        self.tracks: dict[Key, Track] = {}
        self._asked: Counter[Hashable] = Counter()
        self._response: Response | None = None

    def call(self, function: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Result:
        """A public solver's result, as the next state of this path."""
        self.next_state()
        token = dragged.set(self)
        try:
            return function(*args, **kwargs)
        finally:
            dragged.reset(token)

    def next_state(self) -> None:
        self._asked.clear()

    def key(self, terms: Terms, geometry: Geometry, drive: Drive, options: Hashable) -> Key:
        """Of the track for this problem. A state may ask for several of one kind, such as its two walls."""
        fluid, held = terms.fluid, drive.by_potential.tobytes() + drive.by_charge.tobytes()
        kind = (
            terms.fingerprint,
            fluid.valency.tobytes(),
            tuple(fluid.size_class),
            type(geometry).__name__,
            held,
            options,
        )
        self._asked[kind] += 1
        return kind, self._asked[kind]

    def twin(self, key: Key) -> Track | None:
        """The other one of a pair, such as two walls."""
        kind, number = key
        return self.tracks.get((kind, 3 - number))

    def response(self, terms: Terms) -> Response:
        """The last one if the bulk is the same, with its functional and the poles that it has found."""
        last = self._response
        if not (last and (last.terms.fingerprint, last.fluid) == (terms.fingerprint, terms.fluid)):
            last = self._response = Response(terms)
        return last

    @property
    def memory(self) -> float:
        """In bytes."""
        return sum(track.last.jacobian.kept_memory for track in self.tracks.values())


class Continuations:
    """By name, in bounded memory: those that have rested longest are forgotten."""

    def __init__(self, memory: float) -> None:
        self._limit = memory
        self._paths: OrderedDict[Hashable, tuple[Continuation, float]] = OrderedDict()

    @property
    def memory(self) -> float:
        return sum(size for _, size in self._paths.values())

    def call(self, name: Hashable, function: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Result:
        path = self._paths.pop(name)[0] if name in self._paths else Continuation()
        try:
            return path.call(function, *args, **kwargs)
        finally:
            self._paths[name] = path, _EMPTY_PATH + path.memory
            while self.memory > self._limit:
                self._paths.popitem(last=False)
