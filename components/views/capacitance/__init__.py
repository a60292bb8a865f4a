"""The third tab."""
