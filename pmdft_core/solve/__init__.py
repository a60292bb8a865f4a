"""Newton's method, and the strategies that lead it to the profile of equilibrium."""
