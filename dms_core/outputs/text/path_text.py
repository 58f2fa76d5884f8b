"""A path over years in words. All plain text."""

from collections.abc import Sequence

from dms_core.analysis import Year, first_year_out_of_reach
from dms_core.model import Baseline, figure, money

ASSUMED = (
    "The cap falls by the same tonnes each year. Every product grows alike, with its swings and order sizes."
    " Prices stay as they are now."
)


def verdict(years: Sequence[Year], baseline: Baseline) -> str:
    last, today = years[-1], baseline.is_today
    below = f" below {last.base.year}" if last.base else ""
    goal = f"{figure(last.cut_percent)}%{below} by {last.year}"
    if short := first_year_out_of_reach(years):
        if last.reachable:
            return f"Mode choice reaches {goal}, but falls behind the path in {short.year}."
        fails = "is already not enough" if short is years[0] else "stops being enough"
        return (
            f"Mode choice alone {fails} in {short.year}. To reach {goal}, "
            f"{figure(last.shortfall_tonnes)} t a year must be cut by other means."
        )
    amount = money(abs(last.cost_over_baseline), baseline.assortment.currency)
    other = "keeping today's mix of modes" if today else "that year's cheapest plan"
    at_most, at_least = ("at most ", "at least ") if today else ("", "")
    if last.cost_over_baseline > 0:
        cost = f"costs {at_most}{amount} a year more than {other}"
    elif last.cost_over_baseline < 0:
        cost = f"costs {at_least}{amount} a year less than {other}"
    else:
        cost = f"costs no more than {other}"
    if last.base and all(year.unchanged_tonnes <= year.cap_tonnes for year in years):
        return f"{goal} is reached even with no change of modes. By then the plan {cost}."
    return f"Mode choice alone reaches {goal}. By then it {cost}."


def contributions(years: Sequence[Year], baseline: Baseline) -> str:
    last = years[-1]
    changes = _changes_until(last, baseline)
    if last.base is None:
        return changes
    expected = "" if last.base.is_given else " expected with no change of modes"
    return (
        f"The cap falls from {figure(last.base.tonnes)} t{expected} in {last.base.year} to"
        f" {figure(last.cap_tonnes)} t in {last.year}. {changes}"
    )


def _changes_until(last: Year, baseline: Baseline) -> str:
    effects = [
        f"{name} {'adds' if tonnes > 0 else 'takes off'} {figure(abs(tonnes))} t"
        for name, tonnes in last.effects.items()
        if abs(tonnes) > 1e-9 * last.baseline_tonnes
    ]
    start = f"{figure(last.baseline_tonnes)} t {'today' if baseline.is_today else 'in the cheapest plan'}"
    if not effects:
        return f"Emission stays at the {start}."
    listed = f"{', '.join(effects[:-1])} and {effects[-1]}" if len(effects) > 1 else effects[0]
    return f"From {start}, {listed}, which leaves {figure(last.emission_tonnes)} t in {last.year}."
