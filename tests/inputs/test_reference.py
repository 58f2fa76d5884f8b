"""The manual's pages on inputs agree with the product."""

import re
from pathlib import Path

import pytest
import typer.main

from dms_core.cli import app
from dms_core.inputs.reference import with_current_tables

DOCS = Path(__file__).parents[2] / "docs"
PAGES = ["inputs", "sales", "emission-factors", "reading", "lanes", "shipments", "supply-terms"]


def read_page(name):
    return (DOCS / f"{name}.md").read_text("utf-8")


@pytest.mark.parametrize("page", PAGES)
def test_the_tables_are_current(page):
    text = read_page(page)
    assert with_current_tables(text) == text, "Run: python -m dms_core.inputs.reference docs/*.md"


def test_the_first_example_runs(dms):
    text = read_page("inputs")
    Path("products.csv").write_text(re.search(r"```csv\n(.*?)```", text, re.DOTALL)[1])
    for line in re.search(r"```sh\n(.*?)```", text, re.DOTALL)[1].splitlines():
        assert dms(line.removeprefix("dms "))[0] == 0


def test_the_flags_exist():
    commands = typer.main.get_command(app).commands.values()
    known = {flag for command in commands for option in command.params for flag in option.opts}
    flags = set(re.findall(r"--[a-z][a-z-]+", "".join(map(read_page, PAGES))))
    assert len(flags) > 40 and not flags - known
