"""The flags that decide a plan, and the values that they stand for."""

import inspect
from collections.abc import Iterator
from dataclasses import asdict
from datetime import date
from typing import Annotated, Any

import typer

from dms_core.cli.files import warn
from dms_core.model import (
    Approach,
    DmsError,
    FastCeiling,
    GroupCap,
    Limit,
    MinFillRate,
    ModeLock,
    Pathway,
    PolicyKind,
    Promise,
    Target,
    TargetKind,
    YearSoFar,
    day_of,
)

_TARGET_FLAGS = {
    "reduce": TargetKind.REDUCE,
    "below_baseline": TargetKind.BASELINE,
    "cap": TargetKind.CAP,
    "carbon_price": TargetKind.CARBON_PRICE,
    "air_share": TargetKind.AIR_SHARE,
    "fast_share": TargetKind.FAST_SHARE,
}
_PATH_FLAGS = {
    "cut": "cut_percent",
    "base_year": "base_year",
    "base_tonnes": "base_tonnes",
    "this_year": "this_year",
    "by": "target_year",
    "demand_growth": "growth_percent",
    "fast_factor_change": "fast_factor_percent",
    "slow_factor_change": "slow_factor_percent",
}


def _flag(name: str, kind: Any, panel: str, text: str, metavar: str | None = None) -> inspect.Parameter:
    option = typer.Option(f"--{name.replace('_', '-')}", help=text, metavar=metavar, rich_help_panel=panel)
    annotation = Annotated[kind | None, option]  # type: ignore[valid-type]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


TARGET = [
    _flag("reduce", float, "Target", "Cut this percent of what mode choice can cut.", "PERCENT"),
    _flag("below_baseline", float, "Target", "Emit this percent less than the baseline.", "PERCENT"),
    _flag("cap", float, "Target", "Emit at most this much.", "TONNES_A_YEAR"),
    _flag("carbon_price", float, "Target", "Make every cut that costs less than this.", "PER_TONNE"),
    _flag("air_share", float, "Target", "Fly at most this share of the goods' weight.", "PERCENT"),
    _flag(
        "fast_share", float, "Target", "Send at most this share of the weight by the fast mode.", "PERCENT"
    ),
    _flag(
        "approach",
        Approach,
        "Target",
        "dms (the default), sms: one mode a product, bms: the same cut for all.",
    ),
]
YEAR = [
    _flag(
        "promise",
        float,
        "Steering",
        "The cap for the year to --year-end. A scenario keeps it, whatever the target.",
        "TONNES",
    ),
    _flag(
        "emitted",
        float,
        "Steering",
        "So far this year. The rest is planned on what is left of the cap.",
        "TONNES",
    ),
    _flag("year_end", str, "Steering", "The last day of the year that the cap is for.", "YYYY-MM-DD"),
    _flag(
        "today", str, "Steering", "Where the history has no dates, or does not reach up to now.", "YYYY-MM-DD"
    ),
]
PLANNER = [
    _flag(
        "policy",
        PolicyKind,
        "Planning",
        "dual-index (the default); capped: also cap each slow order; forecast: levels follow a forecast.",
    ),
    _flag("seed", int, "Planning", "Seed of the simulation; 0 by default.", "N"),
    _flag(
        "group_cap",
        list[str],
        "Limits",
        "Cap a group's tonnes CO2e a year. Repeatable.",
        "COLUMN=VALUE=TONNES",
    ),
    _flag("fast_ceiling", float, "Limits", "The most tonnes of goods a year by the fast mode.", "TONNES"),
    _flag("lock", list[str], "Limits", "Keep a product on one mode. Repeatable.", "SKU=fast|slow"),
    _flag("min_fill_rate", list[str], "Limits", "Serve this much from stock. Repeatable.", "SKU=98%"),
]
_OVER_YEARS = "A path over years"
PATH = [
    _flag("cut", float, _OVER_YEARS, "The cut from the baseline.", "PERCENT"),
    _flag("base_year", int, _OVER_YEARS, "The year of the baseline.", "YEAR"),
    _flag("base_tonnes", float, _OVER_YEARS, "What was emitted in a base year that has passed.", "TONNES"),
    _flag(
        "this_year",
        int,
        _OVER_YEARS,
        "The year of the list's demand. With --base-tonnes, the computer's.",
        "YEAR",
    ),
    _flag("by", int, _OVER_YEARS, "The year in which the cut is reached.", "YEAR"),
    _flag("demand_growth", float, _OVER_YEARS, "Of all demand, each year of the path.", "PERCENT"),
    _flag(
        "fast_factor_change",
        float,
        _OVER_YEARS,
        "In the fast mode's emission, each year; -2 is cleaner.",
        "PERCENT",
    ),
    _flag("slow_factor_change", float, _OVER_YEARS, "In the slow mode's emission, each year.", "PERCENT"),
]
OWN_PRICE = _flag(
    "own_carbon_price", float, "Exports", "To mark on the abatement curve. It changes no plan.", "PER_TONNE"
)
NO_PATH = "A path needs --cut PERCENT, --base-year YEAR and --by YEAR."


def given_target(flags: dict[str, Any], stored: Target | None) -> Target | None:
    """None for a command that takes no target, on a list."""
    targets = [
        Target(kind, flags[name]) for name, kind in _TARGET_FLAGS.items() if flags.get(name) is not None
    ]
    if "reduce" in flags and (len(targets) > 1 or not (targets or stored)):
        raise DmsError(
            "Give exactly one target: --reduce, --below-baseline, --cap, --carbon-price, --air-share or"
            " --fast-share."
        )
    return targets[0] if targets else stored


def names_a_target(flags: dict[str, Any]) -> bool:
    return any(flags.get(name) is not None for name in _TARGET_FLAGS)


def given_year(
    flags: dict[str, Any], promise: Promise | None, stored: YearSoFar | None
) -> tuple[Promise | None, YearSoFar | None]:
    """A scenario's promise and steering, with the flags laid over them.

    A command that takes no --emitted does not steer, whatever its scenario did.
    """
    if "emitted" not in flags:
        return promise, None
    emitted, cap, today = flags["emitted"], flags["promise"], flags["today"]
    known = promise or stored
    end = day_of(flags["year_end"]) if flags["year_end"] is not None else known.year_end if known else None
    if cap is None and promise and (stored or emitted is not None):
        cap = flags["cap"]  # beside steering, --cap is the year's cap
    if cap is not None:
        if end is None:
            raise DmsError("A promise is for one year. Give its last day with --year-end DATE.")
        promise = Promise(cap, end)
    elif promise and end != promise.year_end:
        raise DmsError(
            f"The scenario promises {promise.describe()}. For another year, give --promise TONNES."
        )
    if emitted is None and today is None and (flags["year_end"] is None or flags["promise"] is not None):
        return promise, stored if stored and stored.year_end == end else None
    if emitted is None or end is None:
        raise DmsError("Steering needs both --emitted TONNES and --year-end DATE.")
    return promise, YearSoFar(emitted, end, None if today is None else day_of(today))


def given_path(flags: dict[str, Any], stored: Pathway | None) -> Pathway | None:
    values = (asdict(stored) if stored else {}) | {
        field: flags[name] for name, field in _PATH_FLAGS.items() if flags.get(name) is not None
    }
    if values and not {"cut_percent", "base_year", "target_year"} <= values.keys():
        raise DmsError(NO_PATH)
    if values.get("base_tonnes") is not None and values.get("this_year") is None:
        values["this_year"] = max(date.today().year, values["base_year"])
    path = Pathway(**values) if values else None
    if path and "cut" in flags and path.this_year is None and path.base_year < date.today().year:
        warn(
            f"Warning: the list's tonnes are taken for those of {path.base_year}, and grow from then on. Give"
            " that year's own with --base-tonnes."
        )
    return path


def given_limits(flags: dict[str, Any]) -> Iterator[Limit]:
    for text in flags["group_cap"] or ():
        group, tonnes = split_number(text, "--group-cap", "category=Shoes=120")
        column, _, value = group.partition("=")
        yield GroupCap(column, value, tonnes)
    if flags["fast_ceiling"] is not None:
        yield FastCeiling(flags["fast_ceiling"])
    for text in flags["lock"] or ():
        sku, _, mode = text.rpartition("=")
        if mode not in ("fast", "slow"):
            raise DmsError(f"Cannot read --lock '{text}'. Write it as A-100=slow or A-100=fast.")
        yield ModeLock(sku, "fast" if mode == "fast" else "slow")
    for text in flags["min_fill_rate"] or ():
        sku, rate = split_number(text.removesuffix("%"), "--min-fill-rate", "A-100=98%")
        yield MinFillRate(sku, rate / 100 if text.endswith("%") or rate > 1 else rate)


def split_number(text: str, flag: str, example: str) -> tuple[str, float]:
    """What stands before the last `=`, and the number after it."""
    name, _, number = text.rpartition("=")
    try:
        if name:
            return name, float(number)
    except ValueError:
        pass
    raise DmsError(f"Cannot read {flag} '{text}'. Write it as {example}.")
