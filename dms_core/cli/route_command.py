"""The command that shows the ways between two places."""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dms_core.cli.files import write_output

if TYPE_CHECKING:
    from dms_core.model.supply import Route, Way

_PLACE = "A country, city, port or airport, by name or code."
_MODES = ("sea", "air", "road", "rail")


def route(
    origin: Annotated[str, typer.Argument(metavar="FROM", help=_PLACE)],
    destination: Annotated[str, typer.Argument(metavar="TO", help=_PLACE)],
    avoid: Annotated[
        list[str] | None,
        typer.Option(metavar="suez|panama", help="Take this canal as closed. May be repeated."),
    ] = None,
    gateway: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PLACE", help="Use this port or airport at the end nearer to it. May be repeated."
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Show the distance, gateways and transit time between two places, by each mode."""
    from dms_core.freight.routes import route as find_route

    found = find_route(origin, destination, avoid=avoid or (), gateways=gateway or ())
    text = json.dumps(_as_object(found), indent=2) if as_json else "\n".join(_as_lines(found))
    write_output(None, f"{text}\n".encode())


def _as_object(found: "Route") -> dict[str, Any]:
    whole = asdict(found)
    for mode in _MODES:
        if way := getattr(found, mode):
            del whole[mode]["path"]
            whole[mode]["road_km"] = way.road_km
    return whole


def _as_lines(found: "Route") -> list[str]:
    from dms_core.model.supply import CANALS

    closed = " and the ".join(CANALS[name] for name in found.avoid)
    lines = [f"{found.origin} to {found.destination}" + (f", with the {closed} closed" if closed else "")]
    ways = [way for mode in _MODES if (way := getattr(found, mode))]
    for way in ways:
        canals = " and the ".join(CANALS[name] for name in way.via)
        ends = f" from {way.start} to {way.end}" if way.mode in ("sea", "air") else ""
        lines.append(
            f"{way.mode.title():<5} {way.km:,.0f} km{ends}" + (f", through the {canals}" if canals else "")
        )
        lines.append(f"      {_road_legs(way)}about {way.days:.0f} days and {way.cost_per_kg:.2f} USD a kg")
    if missing := [mode for mode in _MODES if not getattr(found, mode)]:
        lines.append(f"No way by {' or '.join(missing)}.")
    if ways:
        lines.append("Days (cargo ready to delivery), rates, and road and rail km are estimates.")
    return lines


def _road_legs(way: "Way") -> str:
    legs = [
        f"{km:,.0f} km {when}"
        for km, when in ((way.road_before_km, "before"), (way.road_after_km, "after"))
        if km
    ]
    return f"by road {' and '.join(legs)}; in all " if legs else ""
