"""The width of a slit or a pore."""

from operator import attrgetter

width_of = attrgetter("width")
