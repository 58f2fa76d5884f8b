"""Changes to a workspace in words: what one will replace, and those that were made. All plain text."""

from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

import numpy as np

from dms_core.model import (
    Assortment,
    FastCeiling,
    PlanSettings,
    TargetKind,
    Tracking,
    coming_period,
    count,
    figure,
    is_same_list,
    named,
    percent,
    restated_sales,
)
from dms_core.outputs.text.summary import POLICY_NAMES
from dms_core.solver import problem_with
from dms_core.store import HistoryEntry, Scenario, StockTable, Work

#: A smaller change in a list's total is not worth a line.
_NOTICEABLE = 0.005
_TIMETABLE_COLUMNS = {
    "production_time": "production time",
    "order_cycle": "the order cycle",
    "closed": "closures",
    "can_order": "being blocked",
    "last_sale_day": "the last day of sale",
}


def replaced_list(old: Assortment, new: Assortment) -> list[str]:
    """What differs between the list in use and the one that is to take its place."""
    gone = [sku for sku in old.sku if sku not in new.position]
    added = sum(sku not in old.position for sku in new.sku)
    products = [f"{count(len(old) - len(gone), 'product')} kept"]
    if gone:
        products.append(f"{len(gone):,} removed ({named(gone, 3)})")
    if added:
        products.append(f"{added:,} new")
    lines = [f"It takes the place of {old.name}: {', '.join(products)}."]
    before, after = (float(each.demand_mean.sum()) * each.period.per_year for each in (old, new))
    if before and abs(after / before - 1) > _NOTICEABLE:
        change = f"{percent(abs(100 * (after / before - 1)))} {'more' if after > before else 'less'}"
        lines.append(f"Demand is {change} than its {figure(float(f'{before:.3g}'))} units a year.")
    if _history(old) != _history(new):
        lines.append(f"The sales history goes from {_history(old)} to {_history(new)}.")
    if (restated := restated_sales(old, new)).periods:
        lines.append(
            f"Stored sales change in {count(restated.periods, old.period)}, from"
            f" {figure(restated.units_before)} to {figure(restated.units_after)} units."
        )
    return lines + _changed_timetables(old, new)


def _changed_timetables(old: Assortment, new: Assortment) -> list[str]:
    """Among the products that both lists have. Periods of another length would make every figure differ."""
    if old.period is not new.period or not any(
        each.has_timetables or each.has_endings for each in (old, new)
    ):
        return []
    pairs = [(old.position[sku], place) for place, sku in enumerate(new.sku) if sku in old.position]
    changes = []
    for name, title in _TIMETABLE_COLUMNS.items():
        before, after = (_entries(each, name) for each in (old, new))
        if number := sum(before[there] != after[here] for there, here in pairs):
            changes.append(f"{title} for {count(number, 'product')}")
    return [f"What changes at the suppliers: {'; '.join(changes)}."] if changes else []


def _entries(products: Assortment, name: str) -> list[object]:
    """A column with None wherever a product has nothing."""
    column = getattr(products, name)
    values = column.tolist() if isinstance(column, np.ndarray) else column or [None] * len(products)
    return [value if value and value == value else None for value in values]


def _history(products: Assortment) -> str:
    return count(products.past_periods, products.period) if products.has_history else "none"


def carried_over(old: Assortment, new: Assortment, settings: PlanSettings, tracking: Tracking) -> list[str]:
    """What was set for the `old` list, and means something else, or nothing, for the `new` one."""
    lines = []
    if idle := sum(bool(problem_with(each, new)) and not problem_with(each, old) for each in settings.limits):
        lines.append(f"Kept, but not applied to this list: {count(idle, 'limit')}.")
    if is_same_list(new, old):
        return lines
    if settings.target.kind is TargetKind.CAP:
        lines.append(f"The target is still {settings.target.describe()}, as set for {old.name}. Check it.")
    for limit in settings.limits:
        if isinstance(limit, FastCeiling) and not problem_with(limit, new):
            lines.append(f'The limit "{limit.name}" still applies. Check it.')
    if tracking.promise and tracking.list_name == old.name:
        lines.append(f"{idle_promise(tracking)} It is not applied to this list.")
    return lines


def idle_promise(tracking: Tracking) -> str:
    """A promise that was made for another list than the one in use."""
    return f"You have promised {tracking.promise and tracking.promise.describe()} for {tracking.list_name}."


def opened_scenario(scenario: Scenario, old: Assortment, settings: PlanSettings) -> list[str]:
    """What opening it replaces, apart from the promise."""
    new, saved = scenario.assortment, scenario.settings
    lines = ["The list is the one in use."] if new.fingerprint == old.fingerprint else replaced_list(old, new)
    if saved.target != settings.target:
        targets = settings.target.describe(old.currency), saved.target.describe(new.currency)
        lines.append(f"The target goes from {targets[0]} to {targets[1]}.")
    if saved.policy != settings.policy:
        lines.append(
            f"The ordering rule goes from {POLICY_NAMES[settings.policy]} to {POLICY_NAMES[saved.policy]}."
        )
    if set(saved.limits) != set(settings.limits):
        lines.append(
            f"Your {count(len(settings.limits), 'limit')} will give way to its {len(saved.limits):,}."
        )
    return lines


def stock_out_of_date(stock: StockTable, products: Assortment) -> str:
    if stock.day is None:
        why = "has no date"
    elif stock.list_name != products.name:
        why = f"was uploaded for {stock.list_name}"
    elif stock.period != coming_period(products):
        why = f"was for {stock.period}"
    else:
        why = f"was uploaded on {stock.day}"
    return f"Upload the stock for {coming_period(products)}. The last table, {stock.file.name}, {why}."


def workspace_name(key: str, work: Work) -> str:
    """Without a name, it goes by the start of its link's key."""
    return f"'{work.name}'" if work.name else f"workspace {key[:4]}"


def deleted_workspace(key: str, work: Work) -> str:
    listed = work.set_aside.products if work.set_aside else work.products
    parts = [f"the list {listed.name}"] if listed else []
    parts += [count(len(work.settings.limits), "limit"), count(len(work.scenarios), "saved scenario")]
    return (
        f"This erases {workspace_name(key, work)}: {', '.join(parts)}, every upload and all recent changes."
        " It cannot be undone."
    )


def worth_listing(changes: Sequence[HistoryEntry]) -> list[HistoryEntry]:
    """Newest first, as given. Of the slider's moves in a row, only the last."""
    earlier = [change for later, change in pairwise(changes) if not (change.is_slide and later.is_slide)]
    return [*changes[:1], *earlier]


def age(moment: datetime, now: datetime) -> str:
    """The server does not know the reader's time zone, so no time of day is given."""
    minutes = int((now - moment).total_seconds() // 60)
    for unit, length in (("day", 24 * 60), ("hour", 60), ("minute", 1)):
        if minutes >= length:
            return f"{count(minutes // length, unit)} ago"
    return "just now"
