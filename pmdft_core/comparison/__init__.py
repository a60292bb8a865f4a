"""A user's data against each functional: what `pmdft.compare`, `pmdft.fit` and the `compare` command do."""
