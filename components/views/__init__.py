"""What each tab solves for a state, and the numbers and words that it makes of the results."""
