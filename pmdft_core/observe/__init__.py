"""The public solvers, their results, and what follows from those."""
