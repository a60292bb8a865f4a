"""The rules of docs/architecture.md."""

import ast
import graphlib
import re
import subprocess
import sys
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path

import pytest

import pmdft
import pmdft_core

ROOT = Path(__file__).parents[1]
LAYERS = ("functional_words", "wording", "compute", "plots", "state", "views", "lessons", "export", "browser", "server")
MODULES = {
    ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): file
    for file in (ROOT / "components").rglob("*.py")
}


def imports(module):
    """Also those inside functions, and those for types alone."""
    file = MODULES[module]
    package = module if file.stem == "__init__" else module.rpartition(".")[0]
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            yield from (
                f"{source}.{each.name}" if f"{source}.{each.name}" in MODULES else source for each in node.names
            )
        elif isinstance(node, ast.Import):
            yield from (each.name for each in node.names)


def test_imports_run_one_way():
    graph = {module: set(imports(module)) & set(MODULES) for module in MODULES}
    graphlib.TopologicalSorter(graph).prepare()
    layer = {module: LAYERS.index(module.split(".")[1]) for module in MODULES if "." in module}
    assert [(one, other) for one in layer for other in graph[one] if layer[other] > layer[one]] == []


def test_the_source_never_imports_the_name_components_which_may_be_the_users():
    files = [ROOT / "app.py", *MODULES.values(), *ROOT.glob("pmdft*/**/*.py")]
    assert [file for file in files if re.search(r"^ *(from|import) components\b", file.read_text("utf-8"), re.M)] == []


@pytest.mark.parametrize("layer", LAYERS[:7])
def test_the_lower_layers_know_no_toolkit(layer):
    used = {
        name.split(".")[0] for module in MODULES if module.startswith(f"components.{layer}") for name in imports(module)
    }
    assert used and not used & {"bokeh", "holoviews", "matplotlib", "panel", "param"}


def test_the_scripts_use_no_private_attribute():
    scripts = list((ROOT / "components").rglob("*.js"))
    assert scripts
    assert [
        (file.name, found)
        for file in scripts
        for found in re.findall(r"\._\w+|Bokeh\.require", file.read_text("utf-8"))
    ] == []


def test_the_front_door_offers_the_library_and_loads_the_rest_on_first_use():
    assert set(pmdft.__all__) == {*pmdft_core.__all__, "Dashboard", "plot"} == set(dir(pmdft))
    assert all(getattr(pmdft, name) is getattr(pmdft_core, name) for name in pmdft_core.__all__)
    code = "import pmdft, sys; pmdft.decay_modes(pmdft.Electrolyte.salt(1, 0.7), 'mf'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert not {"pmdft._components", "panel", "holoviews", "pandas"} & set(loaded.split())


def test_both_names_of_the_dashboard_give_the_same_modules():
    for name in sorted(set(MODULES) - {"components.server.__main__"}):
        assert import_module(name) is import_module(f"pmdft._{name}")
        assert import_module(name).__name__ == f"pmdft._{name}"
