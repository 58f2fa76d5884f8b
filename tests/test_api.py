"""`help()` is enough to use the public API, and a type checker sees it."""

import doctest
import inspect
import os
import pydoc
import re
import subprocess
import sys
from dataclasses import fields, is_dataclass
from functools import cached_property
from pathlib import Path

import pytest

import dms_core
from dms_core import Planner, Target, backtest, calendar_table, policy_table, trace_table
from tests.instances import products

ROOT = Path(__file__).parents[1]


def members(owner):
    """A class's own public methods and properties, as plain functions."""
    for name, member in vars(owner).items():
        if name.startswith("_"):
            continue
        if isinstance(member, property):
            yield name, member.fget
        elif isinstance(member, cached_property):
            yield name, member.func
        elif inspect.isroutine(member):
            yield name, getattr(owner, name)


EXPORTS = {name: getattr(dms_core, name) for name in dms_core.__all__}
PUBLIC = EXPORTS | {
    f"{name}.{member}": function
    for name, owner in EXPORTS.items()
    if inspect.isclass(owner)
    for member, function in members(owner)
}
WITH_EXAMPLES = {
    name: thing for name, thing in ({"dms_core": dms_core} | PUBLIC).items() if ">>>" in (thing.__doc__ or "")
}


def parameters(thing):
    if is_dataclass(thing):
        return [each.name for each in fields(thing)]
    function = vars(thing).get("__init__") if inspect.isclass(thing) else thing
    return [name for name in inspect.signature(function).parameters if name != "self"] if function else []


def unexplained(names, thing):
    """A name counts in backticks, or before the colon of an entry, and not as a word of the prose."""
    entries = re.findall(r"^ +(\w+(?:, \w+)*):", thing.__doc__, re.MULTILINE)
    explained = {*", ".join(entries).split(", "), *re.findall(r"`(\w+)`", thing.__doc__)}
    return [name for name in names if name not in explained]


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_explains_each_parameter(name):
    thing = PUBLIC[name]
    # A dataclass without a docstring is given its signature for one.
    assert thing.__doc__ and not thing.__doc__.startswith(f"{name}(")
    assert not unexplained(parameters(thing), thing)


def test_the_planner_explains_its_attributes():
    assert not unexplained([name for name in vars(Planner(products())) if name[0] != "_"], Planner)


def test_each_table_names_its_columns():
    planner, target = Planner(products(history=[[20, 5, 30, 25, 10, 30]])), Target.reduce(50)
    tables = {
        policy_table: policy_table(planner.solve(target)),
        calendar_table: calendar_table(planner, planner.solve(target)),
        trace_table: trace_table(backtest(planner.assortment, target)),
    }
    for function, table in tables.items():
        assert not set(table.columns) - set(re.findall(r"\w+", function.__doc__))


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_the_examples_run_on_the_public_names_alone(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    example = doctest.DocTestParser().get_doctest(WITH_EXAMPLES[name].__doc__, dict(EXPORTS), name, None, 0)
    failed, tried = doctest.DocTestRunner(verbose=False).run(example)
    assert tried and not failed


def test_help_on_the_package_opens_with_an_example_and_shows_every_name():
    text = pydoc.plain(pydoc.render_doc(dms_core))
    assert ">>> from dms_core import" in text.partition("PACKAGE CONTENTS")[0]
    assert not [name for name, thing in EXPORTS.items() if thing.__doc__.splitlines()[0] not in text]


def test_a_type_checker_sees_every_name_and_no_other(tmp_path):
    lines = [f"reveal_type(dms_core.{name})" for name in EXPORTS]
    (tmp_path / "script.py").write_text("\n".join(["import dms_core", *lines, "dms_core.Plannr"]))
    # The large libraries are left unread, which would be most of the work.
    unread = "numba llvmlite scipy pandas pyarrow plotly pulp highspy pydantic jinja2 typer rich streamlit"
    section = ",".join(f"{name}.*" for name in unread.split())
    (tmp_path / "mypy.ini").write_text(
        f"[mypy]\n[mypy-{section}]\nfollow_imports = skip\nfollow_imports_for_stubs = True\n"
    )
    # From the import path, mypy takes the package as an installed one, which needs its py.typed.
    report = subprocess.run(
        [sys.executable, "-m", "mypy", "--config-file=mypy.ini", f"--cache-dir={os.devnull}", "script.py"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    ).stdout
    assert report.count('Revealed type is "def (') == len(EXPORTS), report
    assert report.count("error:") == 1 and 'no attribute "Plannr"' in report, report
