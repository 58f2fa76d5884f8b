"""The manual's examples run, and what it points to exists."""

import re
import shutil
from pathlib import Path

import pytest

import dms_core
from dms_core import Planner, Target, policy_table
from tests.instances import products

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def read(name):
    return (ROOT / name).read_text("utf-8")


def blocks(name, language):
    found = re.findall(rf"```{language}\n(.*?)```", read(name), re.DOTALL)
    assert found
    return found


@pytest.fixture
def project_folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data" / "samples", tmp_path / "data" / "samples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("name", ["README.md", "docs/api.md"])
def test_the_python_examples_run(project_folder, name):
    variables = {}
    exec("\n".join(blocks(name, "python")), variables)
    assert variables["plan"].emission_kg_per_period <= variables["plan"].cap_kg_per_period


@pytest.mark.parametrize(
    ("page", "made"),
    [("command-line", "stress/stress-test.html"), ("real-year", "trace.csv"), ("purchasing", "calendar.csv")],
)
def test_the_command_line_examples_run(project_folder, dms, page, made):
    for line in "".join(blocks(f"docs/{page}.md", "sh")).replace("\\\n", " ").splitlines():
        code, _, messages = dms(line.removeprefix("dms "))
        assert code == 0, (line, messages)
    assert (project_folder / made).is_file()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_pictures_exist(page):
    targets = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text("utf-8"))
    assert not [target for target in targets if not (page.parent / target).exists()]


def test_every_public_name_and_policy_column_is_described():
    assert not [name for name in dms_core.__all__ if f"`{name}" not in read("docs/api.md")]
    columns = policy_table(Planner(products()).solve(Target.reduce(0))).columns
    assert not [name for name in columns if f"`{name}`" not in read("docs/exports.md")]
