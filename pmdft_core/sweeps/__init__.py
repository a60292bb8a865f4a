"""A grid of states, solved in parallel to a tidy table."""
