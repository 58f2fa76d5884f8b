"""The lunar new year: who closes for it, and its offer to those who have not said."""

import re
from collections.abc import Sequence
from datetime import date
from functools import cache

import numpy as np

from dms_core.freight import USUAL_HOLIDAYS, holiday_closures
from dms_core.inputs.products.timetable.groups import Groups
from dms_core.model import Bools, count, some
from dms_core.model.supply import Closures
from dms_core.sheets import Findings

#: Starts the note that offers it.
LUNAR_OFFER = "The lunar new year is not in the plan"
#: After the year in which the plan begins.
_YEARS_AHEAD = 3
_COUNTRY_NAMES = {"CN": "China", "HK": "Hong Kong", "TW": "Taiwan", "VN": "Vietnam"}
_SEEMS_TO_KEEP_IT = re.compile(
    r"(?i)chin[ae]|hong ?kong|taiwan|viet ?nam|shanghai|中国|^(cn|chn|hk|tw|vn|vnm|prc)$"
)


def lunar_closures(groups: Groups, first_day: date, plan_day: date, findings: Findings) -> list[np.ndarray]:
    """For each mode, each product's closures or None, from the year of the history's `first_day` on."""
    settings = groups.settings
    asked: list[tuple[Bools, tuple[int, int] | None]] = []
    if settings.lunar_new_year:
        asked.append((_keepers(groups, "", "", findings), None))
    for terms in sorted(settings.suppliers, key=lambda each: bool(each.column)):
        if terms.lunar_new_year:
            asked.append((_keepers(groups, terms.column, terms.value, findings), terms.lunar_new_year))
    closed = [np.full(len(groups.products), None, dtype=object) for _ in range(2)]
    years = range(first_day.year, plan_day.year + _YEARS_AHEAD + 1)
    titles: dict[Closures, set[str]] = {}

    @cache
    def closures_in(country: str, days: tuple[int, int] | None) -> Closures:
        closures = holiday_closures(
            years, country, *(days or USUAL_HOLIDAYS.get(country, USUAL_HOLIDAYS["CN"]))
        )
        titles.setdefault(closures, set()).update(filter(None, [_COUNTRY_NAMES.get(country)]))
        return closures

    for members, days in asked:
        for mode, index in np.argwhere(members).tolist():
            closed[mode][index] = closures_in(groups.countries[mode][index], days)
    if in_force := {id(each): each for row in closed for each in row if each}:
        coming = {_next_one(each, plan_day, sorted(titles[each])) for each in in_force.values()}
        findings.note(
            f"The lunar new year closes suppliers in each year from {years[0]} to {years[-1]}; next"
            f" {some(sorted(coming))}."
        )
    return closed


def _next_one(closures: Closures, plan_day: date, countries: Sequence[str]) -> str:
    closure = next(each for each in closures if each.last_day >= plan_day)
    where = f" in {' and '.join(countries)}" if countries else ""
    return f"from {closure.first_day} to {closure.last_day}{where}"


def _keepers(groups: Groups, column: str, value: str, findings: Findings) -> Bools:
    """Who closes: the group's products from a country that keeps it. A named group with none closes whole."""
    members, countries = groups.members(column, value), np.array(groups.countries)
    keepers = members & np.isin(countries, list(USUAL_HOLIDAYS))
    unplaced = members & (countries == "")
    remedy = "To close a supplier, name it (--lunar-new-year-days COLUMN=VALUE=BEFORE,AFTER)."
    if column:
        return keepers | unplaced if keepers.any() else members
    if unplaced.all():
        findings.warn(
            "Nothing says where the goods come from, so every product's supplier closes for the lunar new"
            " year, on China's dates. If only some do, give each product's origin."
        )
        return members
    if not keepers.any():
        findings.warn(f"No product comes from {_countries('or')}, so none has the lunar new year. {remedy}")
    elif unplaced.any():
        lacking = count(int(unplaced.any(axis=0).sum()), "product")
        findings.warn(f"The lunar new year is left out for {lacking} of unknown origin. {remedy}")
    return keepers


def offer_lunar_new_year(groups: Groups, findings: Findings) -> None:
    """For a list without closures. Its origins are looked up only if its routes have needed that anyway."""
    if groups.products.slow_service:
        keeps_it = any(code in USUAL_HOLIDAYS for row in groups.countries for code in set(row))
    else:
        names = {*groups.origins[0], *groups.origins[1], groups.settings.lane or ""}
        keeps_it = any(map(_SEEMS_TO_KEEP_IT.search, names))
    if keeps_it:
        findings.note(
            f"{LUNAR_OFFER}. Factories in {_countries('and')} close for one to four weeks"
            " around it. If yours do, plan for it (--lunar-new-year)."
        )


def _countries(joint: str) -> str:
    *others, last = _COUNTRY_NAMES.values()
    return f"{', '.join(others)} {joint} {last}"
