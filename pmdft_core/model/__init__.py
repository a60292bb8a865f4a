"""What a user states: electrolytes, surfaces, units, limits, and the errors that refuse them."""
