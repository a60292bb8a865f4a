"""In a checkout, the package of this name is the folder `components`. A wheel has that folder in this file's place."""

from pathlib import Path

__path__ = [str(Path(__file__).parents[1] / "components")]
