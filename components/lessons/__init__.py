"""Guided lessons, read from plain text files: ours, then a teacher's own."""

from .lesson import Lesson, Step
from .library import lesson_named, load_lessons

__all__ = ["Lesson", "Step", "lesson_named", "load_lessons"]
