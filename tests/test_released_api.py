"""A program or a script written against a release keeps working.

`reference/` holds each release's `surface()` and `flags()`, as they were at its commit.
"""

import inspect
import json
from pathlib import Path

import pytest
import typer.main

import dms_core
from dms_core.cli import app

REFERENCE = Path(__file__).parent / "reference"
RELEASES = {"126e42e": "released_api.json", "5825935": "released_api_5825935.json"}


def surface():
    """Every public name and member, with its parameters."""
    planner = dms_core.Planner(dms_core.generate(dms_core.Recipe(products=2)))
    plan = planner.solve(dms_core.Target.reduce(50))
    values = [planner, planner.assortment, planner.scale, planner.frontier(step=50), plan, plan.products]
    exported = {name: getattr(dms_core, name) for name in dms_core.__all__}
    owners = exported | {type(each).__name__: each for each in values}
    found = {name: parameters(each) for name, each in exported.items()}
    for name, owner in owners.items():
        for member in dir(owner) if not inspect.isfunction(owner) else ():
            if not member.startswith("_") and not hasattr(str, member) and not hasattr(Exception, member):
                found[f"{name}.{member}"] = parameters(getattr(exported.get(name), member, None))
    return found


def parameters(thing):
    """In their order. A star marks one that can only be named."""
    if not getattr(thing, "__module__", "").startswith("dms_core") or not callable(thing):
        return []
    if inspect.isclass(thing) and not inspect.isfunction(thing := thing.__init__):
        return []
    named = inspect.signature(thing).parameters.values()
    return ["*" * (each.kind is each.KEYWORD_ONLY) + each.name for each in named if each.name != "self"]


def flags():
    """For each command, how it takes each flag, and each argument by its place."""
    found = {}
    for name, command in typer.main.get_command(app).commands.items():
        options = [each for each in command.params if each.param_type_name == "option"]
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        found[name] = {flag: use_of(each) for each in options for flag in (*each.opts, *each.secondary_opts)}
        found[name] |= {f"argument {place}": use_of(each) for place, each in enumerate(arguments, 1)}
    return found


def use_of(parameter):
    if getattr(parameter, "is_flag", False):
        return "switch"
    return "values" if parameter.multiple or parameter.nargs != 1 else "value"


@pytest.mark.parametrize("release", RELEASES)
def test_every_released_command_and_flag_is_still_there(release):
    released, today = json.loads((REFERENCE / f"released_flags_{release}.json").read_text()), flags()
    assert len(released["solve"]) > 20
    for command, before in released.items():
        for flag, use in before.items():
            allowed = ("value", "values") if use == "value" else (use,)
            assert today.get(command, {}).get(flag) in allowed, f"dms {command} {flag}"


@pytest.mark.parametrize("release", RELEASES)
def test_every_released_name_and_parameter_is_still_there(release):
    released = json.loads((REFERENCE / RELEASES[release]).read_text())
    today = surface()
    assert len(released) > 100
    assert sorted(released.keys() - today.keys()) == []
    for name, before in released.items():
        by_place = [each for each in before if not each.startswith("*")]
        assert today[name][: len(by_place)] == by_place, name
        assert {each.lstrip("*") for each in before} <= {each.lstrip("*") for each in today[name]}, name
