"""What the user has to mend, or should know, about places and lanes."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from dms_core.freight import lane_named, rate_currency
from dms_core.inputs.columns import SPEEDS
from dms_core.inputs.products.supply.lane_modes import Haul
from dms_core.inputs.products.supply.lane_values import Supply
from dms_core.inputs.products.supply.trips import units_by
from dms_core.inputs.products.transport_values import Transport
from dms_core.model import Bools, Problem, count, named, percent, quoted, some
from dms_core.model.supply import CANALS, Basis
from dms_core.sheets import Weight

#: A given distance contradicts the places if it is off by both this share and these km.
_OFF_SHARE, _OFF_KM = 0.25, 400
#: With a longer road leg, the goods may well use a port on another sea.
_INLAND_KM = 200
#: From here on, boxes often go by rail.
_LONG_DRIVE_KM = 1000
#: Near enough to the US dollar for an estimate.
_LIKE_DOLLARS = {"$", "€", "£", "us$", "usd", "eur", "euro", "gbp", "chf"}


def _estimated(supply: Supply, speed: str, *names: str) -> Bools:
    return supply.sources.basis_of(*(f"{speed}_{name}" for name in names)) == Basis.ESTIMATE


def _lane(supply: Supply, haul: Haul) -> str:
    return " to ".join(quoted(supply.atlas.end(name).title) for name in haul.ends)


def reject_unplaced(supply: Supply, transport: Transport, labels: Mapping[str, str]) -> None:
    """Where the places had to give a figure and could not. `labels` are the list's headers."""
    sources, faults = supply.sources, defaultdict(set)
    for speed in SPEEDS:
        figures = transport.values[f"{speed}_distance_km"], transport.days[speed], transport.rates[speed]
        names = zip(("distance_km", "lead_days", "cost_per_kg"), figures, strict=True)
        failed = np.logical_or.reduce([_estimated(supply, speed, name) & np.isinf(e) for name, e in names])
        by_haul = defaultdict(list)
        for place in np.flatnonzero(failed).tolist():
            by_haul[id(supply.hauls[speed][place])].append(place)
        for places in by_haul.values():
            for problem in _faults(supply, supply.hauls[speed][places[0]], speed, labels):
                faults[problem].update(places)
    for problem, found in faults.items():
        sources.findings.reject_together(sources.rows[sorted(found)], problem)


def _faults(supply: Supply, haul: Haul, speed: str, labels: Mapping[str, str]) -> list[Problem]:
    problems: list[Problem] = []
    for name, text in zip(("origin", "destination"), haul.ends, strict=True):
        label = labels.get(f"{speed}_{name}", labels.get(name))
        if not text:
            remedy = f"Enter one, or give one for all that lack it (--{name} PLACE)."
            problems.append(Problem(f"The {name} is missing.", remedy, column=label))
        elif not supply.atlas.place(text):
            problems.append(supply.atlas.question(text, label))
    if problems:
        return problems
    if haul.mode:
        message = f"No way by {haul.mode} is known from {_lane(supply, haul)}."
        remedy = f"Choose another mode ({speed}_mode), or give its distance, lead time and rate."
    else:
        message = f"From {_lane(supply, haul)} there is no usual {speed} mode, but figures are given for one."
        remedy = "Name the two modes (fast_mode, slow_mode)."
    return [Problem(message, remedy, column=labels.get(f"{speed}_mode"))]


def doubt_lanes(supply: Supply, transport: Transport, currency: str) -> None:
    findings = supply.sources.findings
    supply.atlas.tell_addresses(findings)
    supply.quotes.tell(findings)
    _tell_unknown(supply)
    _tell_routes(supply, transport)
    _tell_long_drives(supply, transport)
    _tell_estimates(supply, currency)
    _tell_contradictions(supply, transport)
    if supply.settings.avoid:
        _tell_closures(supply, transport)
    if supply.shipped:
        _tell_other_modes(supply)


def _distinct(supply: Supply, speed: str, chosen: Bools) -> list[Haul]:
    hauls = {id(haul): haul for haul, wanted in zip(supply.hauls[speed], chosen, strict=True) if wanted}
    return sorted(hauls.values(), key=lambda haul: (haul.ends, haul.mode, haul.km))


def _tell_unknown(supply: Supply) -> None:
    atlas, sources = supply.atlas, supply.sources
    names = {name for trips in set(supply.reported) for trip in trips for name in trip[:3]}
    unknown = sorted(name for name in names if name and not atlas.place(name))
    if not unknown or sources.findings.problems:
        return
    hinted = [
        quoted(name) + "".join(f" (perhaps {each})" for each, _ in atlas.question(name, None).answers[:1])
        for name in unknown[:5]
    ]
    mean = f" The mean distance of the others was used for {sources.which(supply.averaged)}."
    sources.findings.warn(
        f"Not known as places, so left out of distances and off the map: {some(hinted, 5, len(unknown))}."
        f"{mean * bool(supply.averaged.any())} Say what they mean (--place NAME=PLACE).",
        Weight.DOUBT
        if supply.shipped or set(unknown) & set(supply.settings.defaults.values())
        else Weight.NOTE,
    )


def _tell_routes(supply: Supply, transport: Transport) -> None:
    """So that a wrong town or port is seen."""
    lanes: dict[str, dict[str, None]] = defaultdict(dict)
    several = ~supply.sources.everyone
    for speed in SPEEDS:
        used = _estimated(supply, speed, "distance_km") & transport.has[speed]
        several |= used & (supply.column(speed, lambda haul: haul.lanes) > 1)
        for haul in _distinct(supply, speed, used):
            if way := haul.way:
                gates = f" from {way.start} to {way.end}" * (haul.mode in ("air", "sea"))
                road = f", and {way.road_km:,.0f} km by road" * bool(way.road_km)
                lanes[_lane(supply, haul)][f"{haul.mode} {way.km:,.0f} km{gates}{road}"] = None
    findings = supply.sources.findings
    for lane in sorted(lanes)[:8]:
        findings.note(f"{lane}: {'; '.join(lanes[lane])}.")
    if len(lanes) > 8:
        findings.note(f"{count(len(lanes) - 8, 'more lane')} are in the table of lanes.")
    if several.any():
        findings.note(
            f"Shipped on several lanes: {supply.sources.which(several)}. The distance is the mean by units;"
            " the map and the totals by lane count all of a product on its main lane."
        )


def _tell_long_drives(supply: Supply, transport: Transport) -> None:
    drives = {
        f"{_lane(supply, haul)} has {haul.way.road_km:,.0f} km": None
        for speed in SPEEDS
        for haul in _distinct(supply, speed, _estimated(supply, speed, "road_km") & transport.has[speed])
        if haul.mode == "sea" and haul.way and haul.way.road_km >= _LONG_DRIVE_KM
    }
    if drives:
        supply.sources.findings.warn(
            f"The way to and from a port counts as a lorry's, and {some(list(drives), 3)} of it. If that goes"
            " by rail or barge, or through a nearer port (--gateway PLACE=PORT), it emits much less.",
            Weight.ROUGH,
        )


def _tell_estimates(supply: Supply, currency: str) -> None:
    sources = supply.sources
    times, rates = (
        _estimated(supply, "fast", name) | _estimated(supply, "slow", name)
        for name in ("lead_days", "cost_per_kg")
    )
    if not (times | rates).any():
        return
    what = " and ".join(["transit times"] * bool(times.any()) + ["freight rates"] * bool(rates.any()))
    sources.findings.warn(
        f"The {what} of {sources.which(times | rates)} are estimates from the route, without production time."
        " They decide what goes fast and what it costs: replace them with quotes (--rates FILE).",
        Weight.ROUGH,
    )
    if rates.any() and currency.casefold() not in _LIKE_DOLLARS:
        sources.findings.warn(
            f"The estimated rates are in US dollars, but the list is in {quoted(currency)}, and nothing is"
            " converted. Enter your own rates.",
            Weight.GRAVE,
        )
    elif rates.any() and rate_currency(Basis.ESTIMATE, currency) != currency:
        sources.findings.note(
            f"The estimated rates are in US dollars, and a dollar is counted as one {quoted(currency)}."
        )


def _tell_contradictions(supply: Supply, transport: Transport) -> None:
    sources, atlas = supply.sources, supply.atlas
    off, examples = ~sources.everyone, {}
    preset = lane_named(supply.settings.lane) if supply.settings.lane else None

    def countries(*names: str) -> list[str | None]:
        return [place.country if place else None for place in map(atlas.place, names)]

    for at, speed in enumerate(SPEEDS):
        given, basis = transport.values[f"{speed}_distance_km"], sources.basis_of(f"{speed}_distance_km")
        if not (np.isfinite(given) & (basis != Basis.ESTIMATE)).any():
            continue
        placed = supply.column(speed, lambda haul: atlas.route(*haul.ends) is not None) > 0
        ways = [
            supply.column(speed, lambda haul, avoid=avoid: _km(supply, haul, avoid))  # type: ignore[misc]
            for avoid in ((), *((canal,) for canal in CANALS))
        ]
        road_km = supply.column(speed, lambda haul: haul.road_km)
        door_to_door, share = ways[0] + road_km, np.where(road_km > _INLAND_KM, 2, 1) * _OFF_SHARE
        fits = [np.abs(given - km) <= np.maximum(share * km, _OFF_KM) for km in (*ways, door_to_door)]
        wrong = np.isfinite(given + ways[0]) & (basis != Basis.ESTIMATE) & ~np.logical_or.reduce(fits)
        if preset:
            own = countries(preset.places[at], preset.places[2])
            elsewhere = supply.column(speed, lambda haul, own=own: countries(*haul.ends) != own) > 0  # type: ignore[misc]
            wrong |= placed & elsewhere & (basis == Basis.PRESET)
        for place in np.flatnonzero(wrong).tolist():
            haul = supply.hauls[speed][place]
            about = f"about {ways[0][place]:,.0f} km" if haul.way else "no known way"
            examples[haul.ends] = f"{_lane(supply, haul)} is {about} by {haul.mode}, not {given[place]:,.0f}"
        off |= wrong
    if off.any():
        remedy = "Leave out the lane to use the places." if preset else "Clear them to use the places."
        sources.findings.warn(
            f"The {'lane' if preset else 'distances'} that you gave {'was' if preset else 'were'} used, but"
            f" the places contradict {'it' if preset else 'them'} for {sources.which(off)}:"
            f" {some([examples[ends] for ends in sorted(examples)], 3)}. {remedy}",
            Weight.GRAVE if preset else Weight.DOUBT,
        )


def _km(supply: Supply, haul: Haul, avoid: tuple[str, ...]) -> float | None:
    way = supply.atlas.way(haul.ends, haul.mode, avoid)
    return way.km if way else None


def _tell_closures(supply: Supply, transport: Transport) -> None:
    sources, canals = supply.sources, " and the ".join(CANALS[each] for each in supply.settings.avoid)
    moved, kept, days = ~sources.everyone, ~sources.everyone, 0.0
    for speed in SPEEDS:
        more = supply.column(speed, lambda haul: _added_days(supply, haul))
        longer = (more > 0) & transport.has[speed] & np.isfinite(transport.modes[speed])
        time = sources.basis_of(f"{speed}_lead_time", f"{speed}_lead_days")
        as_now = (time == Basis.QUOTE) | (time == Basis.MEASURED) | (time == Basis.OTHER_LANES)
        kept |= longer & (time != Basis.ESTIMATE) & (as_now | _estimated(supply, speed, "distance_km"))
        moved, days = moved | longer, max(days, more[longer].max(initial=0))
    if not moved.any():
        sources.findings.warn(f"No known lane passes the {canals}, so avoiding it changed nothing.")
        return
    sources.findings.note(
        f"Ships avoid the {canals} for {sources.which(moved)}, which takes up to {days:g} days longer. A"
        " given distance that fits the way through it gets the detour added, with its days. Rates are"
        " unchanged."
    )
    if kept.any():
        sources.findings.warn(
            f"Your own transit times were kept for {sources.which(kept)}, as being those of the way round."
            " If they are through the canal, lengthen them, or leave it open and close it as a what-if"
            f" (--vary {supply.settings.avoid[0]}) in the stress test."
        )


def _added_days(supply: Supply, haul: Haul) -> float:
    usual = supply.atlas.way(haul.ends, haul.mode, ())
    return max(haul.way.days - usual.days, 0.01) if haul.way and usual and haul.way.km > usual.km else 0


def _tell_other_modes(supply: Supply) -> None:
    """A product has two modes, and its shipments may have had three."""
    made = [
        trip._replace(mode="") if trip.mode in (fast.mode, slow.mode) else trip
        for trips, fast, slow in zip(supply.trips, *supply.hauls.values(), strict=True)
        for trip in trips
        if trip.mode
    ]
    units = units_by(made, lambda trip: trip.mode)
    if others := sorted(units.keys() - {""}):
        share = 1 - units.get("", 0.0) / sum(units.values())
        supply.sources.findings.note(
            f"{percent(100 * share)} of the units shipped went by {named(others)}, which is neither of their"
            " product's two modes, or cannot have carried them all the way. Today's figures count them as"
            " going by the slow mode, or by the fast one if theirs is faster still.",
            Weight.DOUBT if share > 0.05 else Weight.NOTE,
        )
