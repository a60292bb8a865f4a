"""The two ways in which a calculation refuses."""


class ParameterError(ValueError):
    """An input is out of range. The message names the value, its unit and what is allowed."""


class NoSolutionError(RuntimeError):
    """The inputs are valid but have no stable solution. The message says why, and what to change."""
