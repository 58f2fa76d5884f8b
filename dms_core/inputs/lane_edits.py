"""What is typed into the tables of lanes and gateways, as settings."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dms_core.freight import LaneModes, Quote
from dms_core.inputs.settings import Settings
from dms_core.model import refusal


def with_lane_edit(settings: Settings, row: Mapping[str, Any], column: str, value: Any) -> Settings:
    """`row` is one of `quote_table`, and `column` such as "fast_days". None clears what was typed."""
    speed, _, name = column.partition("_")
    ends = row["origin"], row["destination"]
    if name == "mode":
        others = [each for each in settings.lane_modes if (each.origin, each.destination) != ends]
        old = next((each for each in settings.lane_modes if each not in others), LaneModes(*ends))
        new = replace(old, **{speed: value or None})  # type: ignore[arg-type]
        return replace(settings, lane_modes=(*others, *[new] * (new != LaneModes(*ends))))
    if not (isinstance(mode := row[f"{speed}_mode"], str) and mode):
        raise refusal(f"The lane from {ends[0]} has no {speed} mode.", "Choose one first.")
    if name == "on_time_percent":
        name, value = "on_time", value and value / 100
    blank = Quote(*ends, mode)
    rest = [each for each in settings.quotes if Quote(each.origin, each.destination, each.mode) != blank]
    quote = replace(next((each for each in settings.quotes if each not in rest), blank), **{name: value})
    return replace(settings, quotes=(*rest, *[quote] * (quote != blank)))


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
