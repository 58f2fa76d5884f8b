"""From timetables in days to the model's columns in whole periods, with notes on what was done."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from dms_core.inputs.columns import SPEEDS
from dms_core.inputs.products.sources import range_text
from dms_core.inputs.products.timetable.groups import Groups
from dms_core.inputs.products.timetable.stated import Stated
from dms_core.model import (
    Assortment,
    Bools,
    Floats,
    Ints,
    count,
    figure,
    lacks_order_day,
    named,
    plan_start,
    refusal,
)
from dms_core.model.supply import Closures
from dms_core.sheets import Findings

#: No flight takes this long, door to door, so a longer time by air holds production.
_LONGEST_FLIGHT_DAYS = 21


@dataclass(frozen=True, eq=False)
class LeadTimes:
    """Each array has a row a mode and a column a product."""

    #: Before rounding.
    days: Floats
    #: Whether they were measured from the day of the order, and so hold production.
    from_order: Bools

    def take(self, products: Ints) -> "LeadTimes":
        return LeadTimes(self.days[:, products], self.from_order[:, products])


def with_timetables(
    groups: Groups, by_mode: Sequence[Stated], lead_times: LeadTimes, first_day: date, findings: Findings
) -> Assortment:
    """`by_mode` is what holds for each product's fast supplier and for its slow one, mostly the same."""
    products, (fast, slow) = groups.products, by_mode
    main = slow.only(products.has_slow).before(replace(fast, closed=Stated.of(len(products)).closed))
    production = np.nan_to_num([fast.production_days, slow.production_days])
    has_closures = pd.notna(fast.closed) | pd.notna(slow.closed)
    # Looking up places takes a while, and only production and closures depend on it.
    two = groups.has_two_suppliers if production.any() or has_closures.any() else has_closures
    production = np.where(two, production, np.nan_to_num(main.production_days))
    changes: dict[str, Any] = {
        "production_time": _production(products, np.where(two, 0, production[1]), findings),
        "order_cycle": _cycles(products, main.cycle_days, findings),
        "order_day": tuple(main.order_day),
        "closed": _closures(fast, slow, two),
        "can_order": main.can_order != 0,
        "last_sale_day": tuple(main.last_sale_day),
        "assumed_first_day": first_day,
        **_lead_times(products, lead_times, production, two, findings),
    }
    products = replace(products, **changes)
    _tell_dates(products, main, findings)
    return products


def _which(products: Assortment, chosen: Bools) -> str:
    if chosen.all():
        return "all products"
    return f"{count(int(chosen.sum()), 'product')} ({named(np.array(products.sku, dtype=object)[chosen], 3)})"


def _rounded_up(days: Floats, products: Assortment) -> Floats:
    return np.ceil(days / products.period.days - 1e-9) + 0.0


def _periods(products: Assortment, periods: Floats) -> str:
    span = range_text(periods)
    return f"{span} {products.period}{'s' * (span != '1')}"


def _rounding(products: Assortment, days: Floats, periods: Floats, how: str) -> str:
    """A sentence with the example that was rounded the most, or "" if none was."""
    off = np.nan_to_num(np.abs(periods - days / products.period.days))
    if off.max() < 1e-9:
        return ""
    worst = int(np.argmax(off))
    became = count(int(periods[worst]), products.period)
    return f" It was rounded {how}: for example, {figure(days[worst])} days became {became}."


def _production(products: Assortment, days: Floats, findings: Findings) -> Floats:
    periods = _rounded_up(days, products)
    if (has := periods > 0).any():
        rounding = _rounding(products, days, periods, f"up to whole {products.period}s")
        findings.note(
            f"Production takes {_periods(products, periods[has])} for {_which(products, has)}, and both lead"
            f" times count from its end.{rounding}"
        )
    return periods


def _cycles(products: Assortment, days: Floats, findings: Findings) -> Floats:
    periods = np.maximum(np.floor(days / products.period.days + 0.5), 1)
    if (has := np.isfinite(periods)).any():
        rounding = _rounding(
            products, days, periods, f"to the nearest whole {products.period}, and at least 1"
        )
        findings.note(
            f"The order cycle is {_periods(products, periods[has])} for {_which(products, has)}.{rounding}"
        )
    return periods


def _closures(fast: Stated, slow: Stated, two: Bools) -> tuple[Closures, ...]:
    """With two suppliers, a closure that only one of them has stops only its mode."""
    known: dict[tuple, Closures] = {}

    def both(of_fast: Closures, of_slow: Closures, has_two: bool) -> Closures:
        if not has_two:
            return tuple({*of_fast, *of_slow})
        return (
            *(each if each in of_slow else replace(each, only="fast") for each in of_fast),
            *(replace(each, only="slow") for each in of_slow if each not in of_fast),
        )

    rows = [(a or (), b or (), c) for a, b, c in zip(fast.closed, slow.closed, two.tolist(), strict=True)]
    return tuple(known[row] if row in known else known.setdefault(row, both(*row)) for row in rows)


def _lead_times(
    products: Assortment, lead_times: LeadTimes, production: Floats, two: Bools, findings: Findings
) -> dict[str, Floats]:
    """`production` has days, with a row a mode. They go into some lead times, and come out of others."""
    has = np.array([products.has_fast, products.has_slow])
    days, from_order = np.where(has, lead_times.days, 0), lead_times.from_order & has
    added = np.where(two & ~from_order, production, 0)
    least = np.fmin(days, [_transit_days(products, speed) for speed in SPEEDS])
    removed = np.where(~two & from_order, np.minimum(production, days - least), 0)
    longer, shorter = added.max(axis=0) > 0, removed.max(axis=0) > 0
    if longer.any():
        findings.note(
            f"Production was added to the lead times of {_which(products, longer)}, whose two modes have"
            " different suppliers. Their mode is chosen with the order."
        )
    if shorter.any():
        findings.note(
            f"Production was taken out of the lead times of {_which(products, shorter)}, since the shipment"
            " report measures them from the order."
        )
    slow_flight = (
        products.flies[0] & ~from_order[0] & (days[0] > np.maximum(production[0], _LONGEST_FLIGHT_DAYS))
    )
    if (twice := slow_flight & (production[0] > 0)).any():
        findings.warn(
            f"Air takes longer than production for {_which(products, twice)}, so the lead times may include"
            " production, which then counts twice. Give them from the day on which the goods are ready."
        )
    if not (longer.any() or shorter.any()):
        return {}
    change = _rounded_up(days + added - removed, products) - _rounded_up(days, products)
    fast, slow = np.array([products.fast_lead_time, products.slow_lead_time]) + change
    if (swapped := longer & (fast > slow)).any():
        raise refusal(
            f"With production, the fast mode takes longer than the slow one for {_which(products, swapped)}.",
            "Check the two suppliers' production times, or swap the modes.",
        )
    return {"fast_lead_time": fast, "slow_lead_time": np.where(has.all(axis=0), np.maximum(fast, slow), slow)}


def _transit_days(products: Assortment, speed: str) -> list[float]:
    """As the route suggests, and else a period."""
    services = getattr(products, f"{speed}_service") or [None] * len(products)
    return [each.way.days if each and each.way else products.period.days for each in services]


def _tell_dates(products: Assortment, stated: Stated, findings: Findings) -> None:
    start = plan_start(products)
    plan_day = start or date.max
    if pd.notna(stated.order_day).any() and np.isnan(stated.cycle_days).all():
        findings.warn(
            "The order day was not used, since there is no order cycle. Give one (--order-cycle-days)."
        )
    if (unpinned := lacks_order_day(products)).any():
        # Later sales pin the order day, and this note stays true.
        first_planned = plan_day if start else f"the first {products.period} that is planned"
        findings.note(
            f"No order day is given for {_which(products, unpinned)}, so the cycle counts from"
            f" {first_planned}. If your orders fall otherwise, name one of their days (--order-day)."
        )
    if products.closed:
        coming = {each for row in set(products.closed) for each in row if each.last_day >= plan_day}
        closing = _which(products, np.array([bool(row) for row in products.closed]))
        if coming:
            first = min(coming, key=str)
            findings.note(f"Suppliers close for {closing}, next from {first.first_day} to {first.last_day}.")
        else:
            findings.warn(
                f"Every closure ends before the plan begins on {plan_day}, so only a back-test meets one."
                " Give the coming ones too."
            )
    if not products.can_order.all():
        findings.note(f"Sold down and not bought again: {_which(products, ~products.can_order)}.")
    if days := products.last_sale_day:
        ending = _which(products, np.array([bool(day) for day in days]))
        findings.note(f"Sales end for {ending}, first on {min(filter(None, days))}.")
    if products.assumed_first_day:
        findings.note(f"No sales history dates the {products.period}s, so the plan begins on {plan_day}.")
