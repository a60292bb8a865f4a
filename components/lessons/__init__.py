"""Guided lessons, read from plain text files: ours, then a teacher's own."""

from .lesson import Lesson, Step
from .library import load_lessons

__all__ = ["Lesson", "Step", "load_lessons"]
