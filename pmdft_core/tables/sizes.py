"""How much a file may hold."""

from ..model import ParameterError

MAX_BYTES, MAX_ROWS, MAX_COLUMNS, MAX_SETS = 10_000_000, 200_000, 1000, 2000
COLUMNS_IN_ALL = 20_000


def at_most(count: int, most: int, things: str) -> None:
    if count > most:
        raise ParameterError(f"the file has over {most:,} {things}, which is the most allowed")


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise ParameterError(f"the file is larger than {MAX_BYTES / 1e6:g} MB, which is the most allowed")
