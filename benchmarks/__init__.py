"""Measurements of speed and robustness. The Makefile has a target for each."""
