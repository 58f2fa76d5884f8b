"""Each product's lane as the assortment keeps it: the way, the basis of its figures, and its detours."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dms_core.inputs.products.supply.lane_modes import Haul
from dms_core.inputs.products.supply.lane_values import Supply
from dms_core.inputs.products.terms import LateShips
from dms_core.inputs.products.transport_values import Transport
from dms_core.model import Floats, percent
from dms_core.model.supply import CANALS, Basis, Detour, Service, Way

_OVER_LAND = "Estimated from the straight line over land"
_GIVEN = {
    Basis.LIST: "As given in the list",
    Basis.QUOTE: "As quoted",
    Basis.DEFAULT: "As given for the whole list",
    Basis.PRESET: "The lane preset's",
}


@dataclass(frozen=True)
class Services:
    """Of one speed, by product."""

    services: list[Service | None]
    #: What the closed canals add to figures that were given for the way through them.
    detours: list[Detour | None]


def services_of(supply: Supply, transport: Transport, late: LateShips, speed: str, kg: Floats) -> Services:
    sources, hauls = supply.sources, supply.hauls[speed]
    bases = [
        sources.basis_of(f"{speed}_{first}", f"{speed}_{second}")
        for first, second in (
            ("emission", "distance_km"),
            ("lead_time", "lead_days"),
            ("cost", "cost_per_kg"),
        )
    ] + [sources.basis_of(f"{speed}_road_km")]
    given_km = np.where(bases[0] == Basis.ESTIMATE, np.nan, transport.values[f"{speed}_distance_km"])
    goes_round = given_km > supply.column(speed, lambda haul: _halfway_round(supply, haul))
    has_mode = np.isfinite(transport.modes[speed])
    groups: dict[tuple[Any, ...], list[int]] = defaultdict(list)
    for place in np.flatnonzero(transport.has[speed]).tolist():
        flags = goes_round[place], has_mode[place], supply.averaged[place]
        groups[id(hauls[place]), *flags, *(basis[place] for basis in bases)].append(place)
    found = Services([None] * len(hauls), [None] * len(hauls))
    for (_, around, moded, averaged, distance, time, rate, road), places in groups.items():
        haul = hauls[places[0]] if moded else replace(hauls[places[0]], mode="", way=None)
        usual = _way(supply, haul, ())
        avoid = {*supply.settings.avoid, *(usual.via[:1] if usual and around else ())}
        way, detour = _way(supply, haul, tuple(sorted(avoid))), None
        text = _GIVEN.get(distance) or _computed(supply, haul, averaged)
        if way and usual and way.km > usual.km and distance is not Basis.ESTIMATE and not around:
            timeless = time in (Basis.ESTIMATE, Basis.QUOTE, Basis.MEASURED, Basis.OTHER_LANES)
            detour = Detour("", way.km - usual.km, 0 if timeless else way.days - usual.days)
            text += f", plus the way round a closed canal [{detour.km:,.0f} km]"
        days = _median(transport.days[speed][places])
        share = supply.settings.factors.allowance("sea")[0] * (distance is Basis.ESTIMATE)
        service = Service(
            supply.atlas.end(haul.ends[0]),
            supply.atlas.end(haul.ends[1]),
            haul.mode,
            way,
            text,
            _GIVEN.get(road, _OVER_LAND),
            time,
            rate,
            days + detour.days if days and detour else days,
            _mean_rate(transport.rates[speed][places], kg[places]),
            tuple(
                Detour(canal, round((other.km - way.km) * (1 + share), 1), other.days - way.days)
                for canal in (way.via if way else ())
                if way and (other := _way(supply, haul, tuple(sorted({*avoid, canal}))))
            ),
            pooled=haul.lanes > 1,
            on_time=_median(late.on_time[places]) if speed == "slow" else None,
            delay_days=_median(late.days[places]) if speed == "slow" else None,
        )
        for place in places:
            found.services[place], found.detours[place] = service, detour
    return found


def _way(supply: Supply, haul: Haul, avoid: tuple[str, ...]) -> Way | None:
    return haul.way and supply.atlas.way(haul.ends, haul.mode, avoid)


def _halfway_round(supply: Supply, haul: Haul) -> float | None:
    """A given distance above this is already that of the way round."""
    usual = _way(supply, haul, ())
    other = usual and usual.via and _way(supply, haul, usual.via[:1])
    return (usual.km + other.km) / 2 if usual and other else None


def _median(values: Floats) -> float | None:
    known = np.sort(values[np.isfinite(values)])
    return float(known[(len(known) - 1) // 2]) if len(known) else None


def _mean_rate(rates: Floats, kg: Floats) -> float | None:
    """By weight, so that it gives the freight of them all. A rate that they share is kept exactly."""
    known = np.isfinite(rates) & np.isfinite(kg) & (kg > 0)
    if len(set(rates[known].tolist())) < 2:
        return _median(rates[known] if known.any() else rates)
    return float(f"{np.average(rates[known], weights=kg[known]):.12g}")


def _computed(supply: Supply, haul: Haul, averaged: bool) -> str:
    way, factors = haul.way, supply.settings.factors
    text = {"sea": "Shortest sea route", "air": "Great circle"}.get(haul.mode, _OVER_LAND)
    share, km = factors.allowance(haul.mode)
    if share or km:
        text += f" plus {percent(100 * share) if share else f'{km:g} km'}"
    elif haul.mode in ("sea", "air"):
        within = haul.mode == "air" and factors.air_has_allowance
        text += "; the factor holds 8% for detours" if within else ", no allowance"
    if averaged or not way:
        return f"{text} [place not known: the mean of the other products]"
    if haul.lanes > 1:
        return f"{text} [mean over the lanes shipped on, by units]"
    return f"{text} [{way.start} to {way.end}{''.join(f', by the {CANALS[each]}' for each in way.via)}]"
