"""Imports run one way, and lip uses only the public face of minibc."""

import ast
import subprocess
import sys
from pathlib import Path

import lip
import minibc

LAYERS = [
    {"errors"},
    {"graph"},
    {"formats", "problem", "prover", "result"},
    {"models", "separators", "search", "reductions"},
    {"settings"},
    {"solving"},
    {"api"},
    {"study"},
    {"cli"},
    {"__init__", "__main__"},
]


def sources(package):
    root = Path(package.__file__).parent
    return [(file.relative_to(root), ast.parse(file.read_text("utf-8"))) for file in sorted(root.rglob("*.py"))]


def imports(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_minibc_imports_nothing_of_lip():
    assert not [name for _, tree in sources(minibc) for name in imports(tree) if name.split(".")[0] == "lip"]


def test_lip_uses_only_the_public_names_of_minibc():
    used = set()
    for _, tree in sources(lip):
        used |= {name.removeprefix("minibc.") for name in imports(tree) if name.startswith("minibc.")}
        attributes = (node for node in ast.walk(tree) if isinstance(node, ast.Attribute))
        used |= {node.attr for node in attributes if getattr(node.value, "id", None) == "minibc"}
    assert {"Solver"} <= used <= set(minibc.__all__)


def test_no_layer_of_lip_imports_a_higher_one():
    height = {name: number for number, layer in enumerate(LAYERS) for name in layer}
    for file, tree in sources(lip):
        for name in imports(tree):
            if name.split(".")[0] == "lip":
                assert height[[*name.split("."), "__init__"][1]] <= height[Path(file.parts[0]).stem], (file, name)


def test_solving_loads_no_optional_package():
    program = "import sys, lip.cli; lip.cli.main(['solve', 'grid:4x4', '--method', 'strong']); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert not loaded & {"networkx", "matplotlib", "dask", "distributed", "pyscipopt", "ortools"}
