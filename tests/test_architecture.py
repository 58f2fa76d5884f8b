"""Imports point one way; docs/architecture.md has the picture."""

import ast
import subprocess
import sys
from functools import cache
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import pytest

import dms_core
from dms_core.lazy import exports

ROOT = Path(__file__).parents[1]
#: A room may import those before it. A name stands for a folder's own files, or for one module.
ROOMS = [
    "lazy", "resources", "cache", "compiled", "threads", "model",
    "sheets.sizes", "sheets.findings", "sheets.grid", "sheets.workbooks", "sheets.plain_text", "sheets",
    "freight", "freight.places", "freight.routes",
    "inputs.settings", "inputs.columns", "inputs.sales.rows", "inputs.sales", "inputs.shipments",
    "inputs.products", "inputs", "samples",
    "simulator", "forecast", "rules", "solver", "analysis", "stress", "store",
    "outputs.text", "outputs.tables", "outputs.charts", "outputs", "outputs.files", "paper", "cli",
]  # fmt: skip
READING = ("sheets", "freight", "inputs", "samples")
ENGINE = ("simulator", "forecast", "rules", "solver", "analysis", "stress")
SOURCE = [path for folder in ("dms_core", "dms_ui") for path in sorted((ROOT / folder).rglob("*.py"))]
FOLDERS = [path.parent for path in SOURCE if path.name == "__init__.py"]


def dotted(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


@cache
def room(name):
    fitting = [each for each in ROOMS if f"{name}.".startswith(f"dms_core.{each}.")]
    return max(fitting, key=len)


@cache
def home(name):
    """The module behind an imported name, also where a folder exports it."""
    package, _, last = name.rpartition(".")
    file = ROOT.joinpath(*package.split("."), "__init__.py")
    found = exports(str(file)).get(last, package) if file.exists() else package
    return name if found == package and file.exists() else found


@cache
def imports(folder):
    """(importing module, imported name) for every import, also inside functions."""
    found = []
    for path in sorted((ROOT / folder).rglob("*.py")):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                found += [(module, alias.name) for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                found += [(module, f"{node.module}.{alias.name}") for alias in node.names]
    return found


def test_rooms_import_only_earlier_rooms():
    inner = [(a, b) for a, b in imports("dms_core") if b.startswith("dms_core.") and "__" not in a]
    pairs = {(room(a), room(home(b))) for a, b in inner}
    assert len(pairs) > 40
    assert not {(a, b) for a, b in pairs if ROOMS.index(b) > ROOMS.index(a)}
    assert not {(a, b) for a, b in pairs if a.startswith(ENGINE) and b.startswith(READING)}


def test_no_module_is_in_an_import_cycle():
    edges = [(a, b) for a, b in (*imports("dms_core"), *imports("dms_ui")) if "__init__" not in a]
    graph = {dotted(path): set() for path in SOURCE}
    for module, name in edges:
        graph[module] |= {home(name)} & graph.keys()
    assert sum(map(len, graph.values())) > 500
    TopologicalSorter(graph).prepare()
    assert not [path for path in SOURCE if "import_module" in path.read_text("utf-8") and path.stem != "lazy"]


def test_other_folders_use_only_what_a_folder_exports():
    deeper = []
    for module, name in (*imports("dms_core"), *imports("dms_ui"), *imports("pages")):
        source, _, last = name.rpartition(".")
        if not name.startswith("dms_core.") or module.startswith("dms_core.__"):
            continue
        file = ROOT.joinpath(*source.split("."), "__init__.py")
        folder = source if file.exists() else source.rpartition(".")[0]
        inside = module.startswith(f"{folder}.") or folder == "dms_core"
        if not inside and not (file.exists() and last in exports(str(file))):
            deeper.append((module, name))
    assert not deeper


@pytest.mark.parametrize("folder", FOLDERS, ids=dotted)
def test_a_folder_says_what_it_is_for_and_has_what_it_exports(folder):
    modules = {path.stem for path in folder.glob("*.py")} - {"__init__"}
    package = import_module(dotted(folder))
    assert package.__doc__
    for name, source in exports(package.__file__).items():
        # Importing a module would put it in the place of an export of the same name.
        assert (name in modules) == (source == package.__name__)
        assert getattr(package, name) is not None


def test_the_tests_mirror_the_code():
    folders = {path.parent.relative_to(ROOT / "tests") for path in (ROOT / "tests").rglob("test_*.py")}
    others = {str(each) for each in folders if not (ROOT / "dms_core" / each).is_dir()}
    assert others == {"browser", "dashboard"}


def test_only_the_launcher_knows_the_dashboard():
    found = [pair for pair in imports("dms_core") if pair[1].startswith(("streamlit", "dms_ui"))]
    assert found == [("dms_core.cli.app_command", "dms_ui.server")]


@pytest.mark.parametrize("folder", ["pages", "dms_ui"])
def test_pages_import_nothing_to_compute_with(folder):
    forbidden = ("scipy", "numba", "pulp", "highspy", "dms_core.simulator")
    assert not [pair for pair in imports(folder) if pair[1].startswith(forbidden)]


@pytest.mark.parametrize("path", sorted((ROOT / "pages").glob("*.py")), ids=lambda path: path.stem)
def test_a_page_enters_the_shell_before_it_does_anything(path):
    calls = (node for each in ast.parse(path.read_text("utf-8")).body for node in ast.walk(each))
    assert ast.unparse(next(node for node in calls if isinstance(node, ast.Call))) == "enter(__file__)"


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
