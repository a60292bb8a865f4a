"""A user's function with all that it reads: as a digest that is the same in every process, and as a copy to send."""

import dis
import hashlib
import io
import sys
import threading
from contextlib import ExitStack, suppress
from functools import lru_cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

_READING = "LOAD_GLOBAL", "LOAD_NAME", "IMPORT_NAME"  # the second is in the body of a class
_registry = threading.RLock()  # cloudpickle has one list of the modules that go by value, for all threads


def digest(value: object) -> str:
    """Return 16 hexadecimal digits that change with the value, and with the variables that its functions refer to."""
    return _digest(value, set(), {})


def _digest(value: Any, names: set[str], known: dict[int, tuple[object, str]]) -> str:
    """`names` are the attributes that may be read from a module. `known` keeps what has been met, and its digest."""
    if value is None or isinstance(value, int | float | complex | str | bytes):
        return hashlib.sha256(repr(value).encode()).hexdigest()[:16]
    if id(value) in known:
        return known[id(value)][1]
    known[id(value)] = value, "itself"
    names = _names(value.__code__)[1] if isinstance(value, FunctionType) else names
    try:
        parts = [_digest(part, names, known) for part in _parts(value, names)]
    except Exception:  # such as a lock or an open file, which has no state to be read
        parts = [type(value).__name__]
    result = digest(" ".join(sorted(parts) if isinstance(value, set | frozenset) else parts))
    known[id(value)] = value, result
    if isinstance(value, ModuleType):  # the next function may read other attributes of it
        del known[id(value)]
    return result


def _parts(value: Any, names: set[str]) -> Any:
    """Return the values that make up this one."""
    if isinstance(value, list | tuple | set | frozenset | dict):
        return value.items() if isinstance(value, dict) else value
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, value.co_consts
    if isinstance(value, ModuleType):
        return value.__name__, {name: vars(value)[name] for name in sorted(names & vars(value).keys())}
    if isinstance(value, FunctionType | type) and _is_library(str(value.__module__)):
        return value.__module__, value.__qualname__
    if isinstance(value, FunctionType):
        read = {name: value.__globals__.get(name, sys.modules.get(name)) for name in sorted(_names(value.__code__)[0])}
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        return value.__code__, value.__defaults__, value.__kwdefaults__, cells, read, vars(value)
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, type):
        members = {name: each for name, each in vars(value).items() if name[:2] != "__" or callable(each)}
        return value.__bases__, sorted(members.items())
    if type(value).__module__.startswith("pmdft_core"):  # such as the functional itself
        return vars(value).items()
    return [getattr(value, "__wrapped__", None) or value.__reduce_ex__(2)]


def _is_library(module: str) -> bool:
    installed = "-packages" in str(getattr(sys.modules.get(module), "__file__", "")) and module != "__main__"
    return installed or module.partition(".")[0] in {*sys.stdlib_module_names, "pmdft", "pmdft_core"}


@lru_cache(maxsize=256)
def _names(code: CodeType) -> tuple[set[str], set[str]]:
    """Return the global variables and modules that the code reads, and all its names, with those of inner functions."""
    inner = [_names(each) for each in code.co_consts if isinstance(each, CodeType)]
    read = {each.argval for each in dis.get_instructions(code) if each.opname in _READING}
    return read.union(*(each[0] for each in inner)), set(code.co_names).union(*(each[1] for each in inner))


def by_value(functional: object) -> bytes:
    """Return a pickle with the user's code and variables as they are now. By name, a worker would find older ones."""
    with _registry, ExitStack() as registered, suppress(Exception):
        _Pickler(file := io.BytesIO(), type(functional), registered).dump(functional)
        return file.getvalue()
    _Pickler(file := io.BytesIO(), type(functional), None).dump(functional)  # a module may hold a lock or an open file
    return file.getvalue()


class _Pickler(cloudpickle.Pickler):
    """Writes objects of one `kind` by their attributes. With `registered`, the user's modules go by value too."""

    def __init__(self, file: io.BytesIO, kind: type, registered: ExitStack | None) -> None:
        super().__init__(file)
        self._kind, self._registered = kind, registered

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, self._kind):
            return object.__new__, (type(value),), vars(value)
        if self._registered and isinstance(value, FunctionType | type | ModuleType):
            name = value.__name__ if isinstance(value, ModuleType) else value.__module__
            if name in sys.modules and not (_is_library(name) or name in cloudpickle.list_registry_pickle_by_value()):
                cloudpickle.register_pickle_by_value(sys.modules[name])
                self._registered.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        match super().reducer_override(value):
            case make, (*arguments, str(), extra), *state if isinstance(value, type):
                # Without its id a class arrives as a new one. Else loading it here would overwrite the user's methods.
                return make, (*arguments, None, extra), *state
            case reduced:
                return reduced
