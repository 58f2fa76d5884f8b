"""Emission of a shipment from its weight, mode and distance, by a cited set of factors."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

from dms_core.freight.modes import MODES
from dms_core.model import KG_PER_TONNE, Floats, choice, refusal
from dms_core.resources import DATA_FOLDER
from dms_core.sheets import Strict

SET_TITLES = {
    "desnz": "UK DESNZ",
    "epa": "US EPA",
    "ntm": "NTM constants of Drent, Moradi and Arts",
    "own": "Own factors",
}
SCOPE_TITLES = {"wtw": "well-to-wheel", "ttw": "tank-to-wheel"}
MAX_FACTOR = 100.0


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


@dataclass(frozen=True)
class Factor:
    """kg CO2e for a tonne of goods: once a shipment, and for each km."""

    per_tonne: float
    per_tonne_km: float

    def emission_kg(self, weight_kg: Floats, distance_km: Floats) -> Floats:
        return weight_kg * (self.per_tonne + self.per_tonne_km * distance_km) / KG_PER_TONNE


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
    own = {choice(mode, MODES, "mode"): Factor(0.0, value) for mode, value in wanted.own.items()}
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
    by_mode: dict[str, Factor] = {}
    for row in _rows(name):
        if row["year"] == year and row["variant"] in ("", air) and scope in ("wtw", row["scope"]):
            so_far = by_mode.get(row["mode"], Factor(0.0, 0.0))
            by_mode[row["mode"]] = Factor(
                so_far.per_tonne + float(row["kg_per_tonne"]),
                so_far.per_tonne_km + float(row["kg_per_tonne_km"]),
            )
    details = [f"{title} {year}", SCOPE_TITLES[scope]]
    if has_variants:
        details.append(f"{'short-haul ' if wanted.short_haul else ''}air {forcing} radiative forcing")
    return FactorSet(", ".join(details + (["CO2 only"] if name == "ntm" else [])), by_mode)
