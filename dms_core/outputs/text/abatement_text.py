"""Who makes the cut, and what each further tonne costs, in words. All plain text."""

import pandas as pd

from dms_core.analysis import Abatement, Change, Outcome
from dms_core.model import Plan, count, figure, money, percent, shortened, some


def short_list(abatement: Abatement, reference: str) -> str:
    listed, cut = abatement.short_list, abatement.cut_tonnes
    if not len(listed):
        return f"At this target no product emits less than {_in(reference)}."
    share, verb = percent(100 * abatement.share_of_cut(listed).sum()), "gives" if len(listed) == 1 else "give"
    who = "The one product" if len(cut) == 1 else f"{len(listed):,} of {count(len(cut), 'product')}"
    return f"{who} {verb} {share} of the cut."


def counted_from(abatement: Abatement, reference: str) -> str:
    cut = abatement.cut_tonnes
    text = f"Cuts and costs are counted from {reference}."
    if not (more := int((cut < 0).sum())) or not (cut > 0).any():
        return text
    fewer = int((cut > 0).sum())
    return (
        f"{text} In all, {count(fewer, 'product')} cut{'s' * (fewer == 1)} {figure(cut[cut > 0].sum())} t a"
        f" year, and {more:,} emit{'s' * (more == 1)} {figure(-cut[cut < 0].sum())} t more."
    )


def _in(reference: str) -> str:
    return reference if reference == "today" else f"in {reference}"


def largest_groups(totals: pd.DataFrame, by: str, most: int = 4) -> str:
    """From `Abatement.totals_by`. Empty if it would not tell groups apart."""
    cutting = totals[totals["cut_tonnes_per_year"] > 0]
    if len(totals) < 2 or cutting.empty:
        return ""
    largest = cutting[["group", "cut_tonnes_per_year"]].head(most).to_numpy()
    parts = [f"{shortened(name or 'none given', 24)} ({figure(tonnes)} t)" for name, tonnes in largest]
    return f"The cut by {shortened(by, 24)}: {some(parts, most, len(cutting))}."


def curve(outcome: Outcome) -> str:
    scale, currency, price = (
        outcome.scale,
        outcome.plan.assortment.currency,
        outcome.plan.carbon_price_per_tonne,
    )
    if not scale.reducible_kg:
        return "The cheapest plan is also the cleanest, so there is no further tonne to buy."
    text = (
        f"From the cheapest plan{' within your limits' * bool(outcome.plan.limits)}, at"
        f" {figure(outcome.tonnes(scale.cheapest_kg))} t a year, mode choice can cut"
        f" {figure(outcome.tonnes(scale.reducible_kg))} t, each tonne dearer than the last."
    )
    return f"{text} At your target the last one costs {money(price, currency)}." if price else text


def totals_beside_curve(outcome: Outcome) -> str:
    """Why a group's tonnes differ between the two."""
    text = "These are the cuts at your target. The curve has all that each group could cut"
    if not outcome.baseline.is_today:
        return f"{text}."
    return f"{text} beyond the cheapest plan. It leaves out the step from today to that plan."


def own_price(plan: Plan, priced: Plan) -> str:
    """`priced` is the plan under the company's own carbon price."""
    change, currency = Change.between(plan, priced), plan.assortment.currency
    text = (
        f"At your own {money(priced.target.value, currency)} a tonne, it pays to come down to"
        f" {figure(priced.emission_tonnes_per_year)} t a year"
    )
    if abs(change.cut_percent) < 0.05:
        return f"{text}, which is your target."
    tonnes, cost = figure(abs(change.cut_tonnes)), money(abs(change.extra_cost), currency)
    if change.cut_tonnes > 0:
        return f"{text}: {tonnes} t past your target, for {cost} a year more."
    return f"{text}. Your target asks for {tonnes} t more, which cost {cost} a year."
