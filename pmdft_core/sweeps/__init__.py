"""A grid of states, solved in parallel to a tidy table."""

from .run import sweep

__all__ = ["sweep"]
