"""Imports point one way; docs/architecture.md has the picture."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import dms_core

ROOT = Path(__file__).parents[1]
#: A layer may import those before it.
LAYERS = [
    "resources",
    "cache",
    "compiled",
    "threads",
    "model",
    "simulator",
    "forecast",
    "solver",
    "analysis",
    "stress",
    "inputs",
    "store",
    "outputs",
    "paper",
    "cli",
]
ENGINE = ("simulator", "forecast", "solver", "analysis", "stress")


def imports(folder):
    """(importing module, imported name) for every import, also inside functions."""
    for path in sorted((ROOT / folder).rglob("*.py")):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((module, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from ((module, f"{node.module}.{alias.name}") for alias in node.names)


def test_layers_import_only_earlier_layers():
    pairs = [(a.split(".")[1], b.split(".")[1]) for a, b in imports("dms_core") if b.startswith("dms_core.")]
    pairs = {(a, b) for a, b in pairs if not a.startswith("__")}
    assert len(pairs) > 15
    assert not {
        (a, b) for a, b in pairs if LAYERS.index(b) > LAYERS.index(a) or (a == "inputs" and b in ENGINE)
    }


def test_no_module_is_in_an_import_cycle():
    edges = [*imports("dms_core"), *imports("dms_ui")]
    graph = {module: set() for module, _ in edges}
    for module, name in edges:
        graph[module] |= {name, name.rpartition(".")[0]} & graph.keys()
    assert len(list(TopologicalSorter(graph).static_order())) == len(graph)


def test_only_the_launcher_knows_the_dashboard():
    found = [pair for pair in imports("dms_core") if pair[1].startswith(("streamlit", "dms_ui"))]
    assert found == [("dms_core.cli.app_command", "dms_ui.server")]


@pytest.mark.parametrize("folder", ["pages", "dms_ui"])
def test_pages_import_nothing_to_compute_with(folder):
    forbidden = ("scipy", "numba", "pulp", "highspy", "dms_core.simulator")
    assert not [pair for pair in imports(folder) if pair[1].startswith(forbidden)]


def test_the_replay_shares_nothing_with_the_kernel():
    used = [name for module, name in imports("dms_core/simulator") if module.endswith(".replay")]
    assert used
    assert not [name for name in used if name.startswith("dms_core.simulator")]


def test_the_command_line_starts_without_the_heavy_libraries():
    script = (
        "import sys, dms_core.cli; print(*{'numba', 'scipy', 'plotly', 'streamlit', 'pulp'} &"
        " set(sys.modules))"
    )
    assert not subprocess.check_output([sys.executable, "-c", script], cwd=ROOT).split()


def test_every_public_name_exists():
    assert [getattr(dms_core, name).__name__ for name in dms_core.__all__] == dms_core.__all__
