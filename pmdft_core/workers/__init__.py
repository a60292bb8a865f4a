"""Worker processes, for sweeps and for the page's server."""
