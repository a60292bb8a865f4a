"""What each tab solves for a state, and what it makes of the results."""
