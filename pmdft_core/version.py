"""Which program made the numbers."""

from importlib import metadata

try:
    PROGRAM = f"pmdft {metadata.version('pmdft')}"
except metadata.PackageNotFoundError:  # run from a checkout that was never installed
    PROGRAM = "pmdft"
