"""What a visitor takes away: the plotted data, a figure, the Python that reproduces it, and the citation."""
