"""Discretises a functional in a geometry and finds its minimum. Nothing here knows a functional by name."""
