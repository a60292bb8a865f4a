"""What the code imports is declared, so that it never depends on what another package happens to bring."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]
OURS = {"pmdft", "pmdft_core", "components", "benchmarks", "tests", "tools"}
PROVIDERS = packages_distributions()
NEEDS_EXTRAS = {
    "pmdft_core/sweeps/cluster.py": ["dask"],
    "tools/sampler/": ["dev"],
    "benchmarks/": list(EXTRAS),
    "tests/": list(EXTRAS),
}


def imported(file):
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def undeclared(file):
    path = file.relative_to(ROOT).as_posix()
    extras = [name for start, names in NEEDS_EXTRAS.items() if path.startswith(start) for name in names]
    needs = [*PROJECT["dependencies"], *(need for name in extras for need in EXTRAS[name])]
    declared = {canonicalize_name(Requirement(need).name) for need in needs}
    foreign = set(imported(file)) - OURS - sys.stdlib_module_names
    return [
        f"{path}: {name}" for name in foreign if declared.isdisjoint(map(canonicalize_name, PROVIDERS.get(name, [])))
    ]


@pytest.mark.parametrize("folder", sorted({*OURS, "examples"}))
def test_every_import_is_declared(folder):
    files = list((ROOT / folder).rglob("*.py"))
    assert files
    assert [problem for file in files for problem in undeclared(file)] == []
