"""The dashboard: its state, plots, page and server. The physics is in `pmdft_core`."""
