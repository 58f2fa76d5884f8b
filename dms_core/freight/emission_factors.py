"""Emission of a shipment from its weight, mode and distance, by a cited set of factors."""

import csv
import itertools
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache

from dms_core.freight.modes import MODES
from dms_core.model import InputError, choice, refusal
from dms_core.model.supply import Factor
from dms_core.resources import DATA_FOLDER
from dms_core.sheets import Strict

SET_TITLES = {
    "desnz": "UK DESNZ",
    "epa": "US EPA",
    "ntm": "NTM constants of Drent, Moradi and Arts",
    "own": "Own factors",
}
SCOPE_TITLES = {"wtw": "well-to-wheel", "ttw": "tank-to-wheel"}
#: The rows of the published tables.
_VEHICLES = {
    ("desnz", "sea"): ["average container ship"],
    ("desnz", "rail"): ["freight train"],
    ("desnz", "road"): ["all diesel articulated trucks, average load"],
    ("epa", "sea"): ["waterborne craft"],
    ("epa", "road"): ["medium- and heavy-duty truck"],
}
MAX_FACTOR = 100.0
#: What ISO 14083 and GLEC practice add to the shortest distance: a share at sea, and km to a flight.
SEA_ALLOWANCE, AIR_ALLOWANCE_KM = 0.15, 95.0


@dataclass(frozen=True)
class FactorChoice(Strict):
    """Which emission factors. None: the set's newest year and its widest scope."""

    name: str = "desnz"
    year: int | None = None
    scope: str | None = None
    radiative_forcing: bool = False
    short_haul: bool = False
    #: Mode to kg CO2e a tonne-km. They replace the set's, and are all that the set "own" has.
    own: dict[str, float] = field(default_factory=dict)
    own_source: str = ""
    #: Add the usual allowances to distances that come from places.
    allowances: bool = False

    def allowance(self, mode: str) -> tuple[float, float]:
        """The share, and the km, to add to a shortest distance."""
        if self.allowances and mode == "sea":
            return SEA_ALLOWANCE, 0.0
        return 0.0, AIR_ALLOWANCE_KM * (self.allowances and mode == "air" and not self.air_has_allowance)

    @property
    def air_has_allowance(self) -> bool:
        """DESNZ's air factors hold 8% for detours."""
        return self.name.casefold() == "desnz" and "air" not in map(str.casefold, self.own)


@dataclass(frozen=True)
class FactorSet:
    #: Set, year and scope.
    source: str
    by_mode: Mapping[str, Factor]


@cache
def _rows(name: str) -> list[dict[str, str]]:
    with (DATA_FOLDER / "emission_factors.csv").open(encoding="utf-8", newline="") as file:
        return [row for row in csv.DictReader(file) if row["set"] == name]


def years_of(name: str) -> list[int]:
    """Newest first."""
    return sorted({int(row["year"]) for row in _rows(name)}, reverse=True)


def scopes_of(name: str) -> list[str]:
    """Widest first. Well-to-wheel adds the making of the fuel (well-to-tank) to its burning."""
    parts = {row["scope"] for row in _rows(name)}
    return ["ttw"] if parts == {"ttw"} else list(SCOPE_TITLES)


def factor_set(wanted: FactorChoice) -> FactorSet:
    name = choice(wanted.name, SET_TITLES, "set of emission factors")
    own = {each.mode: each for each in (_own(mode, wanted) for mode in wanted.own)}
    for mode, factor in own.items():
        if not 0 <= factor.per_tonne_km <= MAX_FACTOR:
            remedy = f"Give kg CO2e a tonne-km, from 0 to {MAX_FACTOR:g}."
            raise refusal(f"The factor for {mode} is {factor.per_tonne_km:g}.", remedy)
    figures = ", ".join(f"{mode} {own[mode].per_tonne_km:g}" for mode in MODES if mode in own)
    own_text = f"{figures} kg CO2e a tonne-km" if own else "none given"
    if wanted.own_source:
        own_text += f", from {wanted.own_source}"
    if name == "own":
        scope = (
            SCOPE_TITLES[choice(wanted.scope, SCOPE_TITLES, "scope")] if wanted.scope else "scope not stated"
        )
        return FactorSet(f"Own factors ({own_text}), {wanted.year or 'year not stated'}, {scope}", own)
    published = _published(name, wanted)
    source = f"{published.source}; own factors for {own_text}" if own else published.source
    return FactorSet(source, {**published.by_mode, **own})


def factors_named(source: str) -> tuple[Factor, ...]:
    """The published set that a list's `emission_source` begins with, if there is one."""
    return _published_sets().get(source.partition("; ")[0], ())


@cache
def _published_sets() -> dict[str, tuple[Factor, ...]]:
    sets = {}
    for name in SET_TITLES:
        for details in itertools.product(years_of(name), scopes_of(name), (False, True), (False, True)):
            with suppress(InputError):
                found = _published(name, FactorChoice(name, *details))
                sets[found.source] = tuple(found.by_mode.values())
    return sets


def _own(mode: str, wanted: FactorChoice) -> Factor:
    value = wanted.own[mode]
    scope = SCOPE_TITLES.get((wanted.scope or "").casefold()) if wanted.name.casefold() == "own" else None
    source = (
        f"Own factor{f', from {wanted.own_source}' * bool(wanted.own_source)}, {scope or 'scope not stated'}"
    )
    burnt = value if scope == SCOPE_TITLES["ttw"] else None
    return Factor(choice(mode, MODES, "mode"), 0.0, value, burnt, None, source)


def _published(name: str, wanted: FactorChoice) -> FactorSet:
    title, years, scopes = SET_TITLES[name], years_of(name), scopes_of(name)
    year = choice(str(wanted.year or years[0]), map(str, years), f"year of {title}")
    scope = choice(wanted.scope or scopes[0], scopes, f"scope of {title}")
    forcing = "with" if wanted.radiative_forcing else "without"
    air = f"{'short-haul' if wanted.short_haul else 'international'} {forcing} RF"
    has_variants = any(row["variant"] for row in _rows(name))
    if (wanted.radiative_forcing or wanted.short_haul) and not has_variants:
        message = f"{title} has one factor for air, with no radiative forcing or short-haul variant."
        raise refusal(message, "Turn that choice off, or choose UK DESNZ.")
    parts: dict[str, dict[str, tuple[float, float]]] = {}
    for row in _rows(name):
        if row["year"] == year and row["variant"] in ("", air) and scope in ("wtw", row["scope"]):
            values = float(row["kg_per_tonne"]), float(row["kg_per_tonne_km"])
            parts.setdefault(row["mode"], {})[row["scope"]] = values
    details = [f"{title} {year}", SCOPE_TITLES[scope]]
    of_air = [f"{'short-haul ' if wanted.short_haul else ''}air {forcing} radiative forcing"] * has_variants
    gases = ["CO2 only"] * (name == "ntm")
    by_mode = {
        mode: Factor(
            mode,
            sum(once for once, _ in own.values()),
            sum(per_km for _, per_km in own.values()),
            own["ttw"][1],
            own["wtt"][1] if "wtt" in own else None,
            ", ".join(details + (of_air if mode == "air" else _VEHICLES.get((name, mode), [])) + gases),
        )
        for mode, own in parts.items()
    }
    return FactorSet(", ".join(details + of_air + gases), by_mode)
