"""What is typed into the tables of lanes and gateways, as settings."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dms_core.freight import LaneModes, Quote
from dms_core.inputs.columns import RATE_COLUMNS
from dms_core.inputs.settings import Settings
from dms_core.model import read_typed_number, refusal

#: For each figure: what it is, whether it may be 0, and its largest value. A rate card has the same limits.
_RANGES = {
    "days": ("a time in days", False, RATE_COLUMNS["days"].largest),
    "cost_per_kg": ("a rate a kg", False, RATE_COLUMNS["cost_per_kg"].largest),
    "on_time_percent": ("the percentage on time", True, 100),
    "delay_days": ("a delay in days", True, RATE_COLUMNS["delay_days"].largest),
}


def with_lane_edit(settings: Settings, row: Mapping[str, Any], column: str, value: Any) -> Settings:
    """`row` is one of `quote_table`, and `column` such as "fast_days". None or "" clears what was typed."""
    speed, _, name = column.partition("_")
    ends = row["origin"], row["destination"]
    if name == "mode":
        others = [each for each in settings.lane_modes if (each.origin, each.destination) != ends]
        old = next((each for each in settings.lane_modes if each not in others), LaneModes(*ends))
        new = replace(old, **{speed: value or None})  # type: ignore[arg-type]
        return replace(settings, lane_modes=(*others, *[new] * (new != LaneModes(*ends))))
    if not (isinstance(mode := row[f"{speed}_mode"], str) and mode):
        raise refusal(f"The lane from {ends[0]} has no {speed} mode.", "Choose one first.")
    number = typed_figure(row, column, value)
    if name == "on_time_percent":
        name, number = "on_time", number and round(number / 100, 12)
    blank = Quote(*ends, mode)
    rest = [each for each in settings.quotes if Quote(each.origin, each.destination, each.mode) != blank]
    earlier = next((each for each in settings.quotes if each not in rest), blank)
    if number is None and getattr(earlier, name) is None:
        raise refusal(
            "Only a figure that you typed here can be cleared.", "Type another to replace this one."
        )
    quote = replace(earlier, **{name: number})  # type: ignore[arg-type]
    return replace(settings, quotes=(*rest, *[quote] * (quote != blank)))


def typed_figure(row: Mapping[str, Any], column: str, value: str | float | None) -> float | None:
    """The number in a cell of `quote_table`, or None for an empty one. Raises `DmsError` for a bad one."""
    if value is None or not str(value).strip():
        return None
    number = read_typed_number(value, usual=row[column]) if isinstance(value, str) else value
    what, may_be_0, largest = _RANGES[column.partition("_")[2]]
    if not 0 <= number <= largest or (number == 0 and not may_be_0):
        least = "0 or more" if may_be_0 else "more than 0"
        remedy = f"Type at most {largest:,.0f}." if number > largest else f"Type {least}."
        raise refusal(f"{number:g} is out of range for {what}.", remedy)
    return number


def with_gateway(settings: Settings, place: str, mode: str, typed: str | None) -> Settings:
    """With the port (for "sea") or the airport (for "air") that serves a place. None clears it."""
    from dms_core.freight.places import find_place

    kind, name = {"sea": "port", "air": "airport"}[mode], (typed or "").strip()
    if name and find_place(name).kind != kind:
        example = "Antwerp or BEANR" if mode == "sea" else "FRA or Frankfurt Airport"
        raise refusal(f"{find_place(name)} is no {kind}.", f"Give one, such as {example}.")
    before = filter(None, settings.gateways.get(place, "").split("|"))
    chosen = [*(each for each in before if find_place(each).kind != kind), *filter(None, [name])]
    return settings.changed(("gateways", place), "|".join(chosen) or None)
