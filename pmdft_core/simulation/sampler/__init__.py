"""Monte Carlo of the restricted primitive model. Needs numba; nothing outside `python -m pmdft_core.simulation` imports it."""
