"""What a visitor takes away: the plotted data, a figure, the Python that reproduces it, and the citation."""

from .citation import BIBTEX, CITATION
from .figure import figure_bytes
from .snippet import python_snippet
from .spreadsheet import csv_bytes

__all__ = ["BIBTEX", "CITATION", "csv_bytes", "figure_bytes", "python_snippet"]
