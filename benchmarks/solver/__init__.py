"""The solver beside other methods, and beside itself on larger problems."""
