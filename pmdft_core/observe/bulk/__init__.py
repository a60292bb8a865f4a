"""The public solvers for the uniform fluid."""
