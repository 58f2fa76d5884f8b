"""A program written against the release keeps working. `reference/released_api.json` is its `surface()`."""

import inspect
import json
from pathlib import Path

import dms_core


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


def test_every_released_name_and_parameter_is_still_there():
    released = json.loads((Path(__file__).parent / "reference" / "released_api.json").read_text())
    today = surface()
    assert len(released) > 100
    assert sorted(released.keys() - today.keys()) == []
    for name, before in released.items():
        by_place = [each for each in before if not each.startswith("*")]
        assert today[name][: len(by_place)] == by_place, name
        assert {each.lstrip("*") for each in before} <= {each.lstrip("*") for each in today[name]}, name
