"""The state at which most tests work."""

from functools import partial

from components.state import State

table_f = partial(State, concentration=2.0, compare="voltage")  # Table I (f) of the paper, with any changes
