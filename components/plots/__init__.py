"""What the plots show, and how that reaches the browser."""
