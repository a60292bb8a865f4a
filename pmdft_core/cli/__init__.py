"""The `pmdft` command."""

from .command import main as main
