"""Monte Carlo of the restricted primitive model. Needs numba, so only the `sample` command imports it."""
