"""The user's own data: bytes → table → picked columns in the API's units → deviation from the theory."""

from .deviation import Deviation, deviation
from .kinds import KINDS
from .measurement import Measurement, convert
from .reader import MAX_BYTES, Table, check_size, read_table
from .selection import Selection, suggest

__all__ = [
    "KINDS",
    "MAX_BYTES",
    "Deviation",
    "Measurement",
    "Selection",
    "Table",
    "check_size",
    "convert",
    "deviation",
    "read_table",
    "suggest",
]
