"""The code of an earlier commit, to be measured in the same run. It needs a git clone."""

import importlib.util
import io
import subprocess
import sys
import tarfile
import tempfile
from functools import cache, partial
from pathlib import Path
from types import ModuleType

from tests.support.server import CHECKOUT

COMMIT = "0e46d2c"
_NAME = "released_pmdft_core"


@cache
def _folder() -> tempfile.TemporaryDirectory:
    archive = subprocess.run(["git", "archive", COMMIT, "pmdft_core"], cwd=CHECKOUT, capture_output=True, check=False)
    if archive.returncode:
        sys.exit(f"This part is measured beside commit {COMMIT}, and needs a git clone that has it.")
    folder = tempfile.TemporaryDirectory()
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder.name, filter="data")
    return folder


@cache
def core() -> ModuleType:
    """Under another name, which its relative imports allow."""
    spec = importlib.util.spec_from_file_location(_NAME, Path(_folder().name, "pmdft_core", "__init__.py"))
    module = sys.modules[_NAME] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def released(call: partial) -> partial:
    """The same call of a solver, in the earlier code."""
    old, (electrolyte, *others) = core(), call.args
    ions = [old.Ion(ion.valency, ion.diameter, ion.concentration) for ion in electrolyte.ions]
    electrolyte = old.Electrolyte(ions, electrolyte.bjerrum_length, electrolyte.temperature)
    return partial(getattr(old, call.func.__name__), electrolyte, *others, **call.keywords)
