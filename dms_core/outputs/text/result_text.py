"""A plan against its one reference: today where that is known, else the cheapest plan. All plain text."""

import math

import numpy as np

from dms_core.analysis import Change, Outcome
from dms_core.model import (
    Approach,
    Assortment,
    Baseline,
    TargetKind,
    Totals,
    count,
    figure,
    figure_rounded_up,
    money,
    percent,
    share_kinds,
)
from dms_core.outputs.text import year_text
from dms_core.outputs.text.headings import KeyFigure


def reference(outcome: Outcome) -> str:
    """Its name, for a sentence."""
    baseline = outcome.baseline
    unlimited = outcome.plan.limits and baseline.products is not outcome.cheapest.products
    return baseline.name + " without your limits" * bool(unlimited and not baseline.is_today)


def column_name(baseline: Baseline) -> str:
    return "Today's mix" if baseline.is_today else "Cheapest plan"


def target_mark(outcome: Outcome) -> str:
    """What a chart calls the place of the plan in force."""
    return "Steered pace" if outcome.is_steered else "Target"


def headline(outcome: Outcome) -> str:
    text = _against_reference(outcome)
    return f"At the steered pace, {text[0].lower()}{text[1:]}" if outcome.is_steered else text


def _against_reference(outcome: Outcome) -> str:
    plan, change, today = outcome.plan, outcome.from_baseline, outcome.baseline.is_today
    currency, emission = plan.assortment.currency, figure(plan.emission_tonnes_per_year)
    cost, tonnes = _cost_of(change, currency, today), figure(abs(change.cut_tonnes))
    if change.cost_per_tonne is not None:
        each = f", or {money(abs(change.cost_per_tonne), currency)} a tonne" * bool(change.extra_cost)
        return (
            f"Cutting {tonnes} t a year ({percent(change.cut_percent)}){' from today' * today}"
            f" {'also ' * (change.extra_cost < 0)}{cost}{each}."
        )
    if not change.is_same_emission:
        share = f" ({percent(-change.cut_percent)})" * bool(change.cut_percent)
        return f"This plan emits {tonnes} t a year more than {reference(outcome)}{share}, and {cost}."
    if today or change.extra_cost:
        return f"This plan emits the same as {reference(outcome)}, {emission} t a year, and {cost}."
    total = money(plan.cost_per_year, currency)
    if plan.approach is Approach.DMS and not outcome.scale.reducible_kg:
        within = " within your limits" * bool(plan.limits)
        return (
            f"There is nothing to cut: the cheapest plan{within}, at {total} a year, is also the cleanest, at"
            f" {emission} t."
        )
    return f"The cheapest plan meets this target: it emits {emission} t a year and costs {total} a year."


def _cost_of(change: Change, currency: str, today: bool) -> str:
    """Today costs at least what the baseline does, so a cost is a most and a saving a least."""
    amount, share = money(abs(change.extra_cost), currency), percent(abs(change.extra_cost_percent))
    if change.extra_cost > 0:
        return f"costs {'at most ' * today}{amount} a year more ({share})"
    return f"saves {'at least ' * today}{amount} a year ({share})" if change.extra_cost else "costs no more"


def baseline(outcome: Outcome) -> str:
    """What the reference is."""
    base, products = outcome.baseline, outcome.plan.assortment
    tonnes, cost = figure(base.emission_tonnes_per_year), money(base.cost_per_year, products.currency)
    if not base.is_today:
        return (
            f"The baseline is {reference(outcome)}, {tonnes} t and {cost} a year, as the list has no"
            " fast share for today."
        )
    choice = products.has_fast & products.has_slow & (products.demand_mean > 0)
    unknown = int((np.isnan(products.current_fast_share) & choice).sum())
    return (
        f"Today's mix of modes emits {tonnes} t a year and costs at least {cost}: that is freight, stock and"
        " backorders at each product's present fast share, with the best stock levels for it."
    ) + f" With no share given, and taken as in the cheapest plan: {count(unknown, 'product')}." * bool(
        unknown
    )


def modes(products: Assortment) -> str | None:
    """What fast and slow stand for, where the list names its modes."""
    fast, slow = (
        sorted({mode for mode, has in zip(named, offered, strict=True) if has and mode})
        for named, offered in (
            (products.fast_mode, products.has_fast),
            (products.slow_mode, products.has_slow),
        )
    )
    return f"Fast is by {' or '.join(fast)}, slow by {' or '.join(slow)}." if fast and slow else None


def share_caution(outcome: Outcome) -> str | None:
    if not (kind := outcome.plan.target.kind).is_share:
        return None
    return (
        f"A share limits the weight {kind.by_mode}, not the emission. A target in tonnes with the same share"
        " may cut more, and the charts' lines are for such targets, so this plan can lie beside them."
    )


def cleaner_fast(outcome: Outcome) -> str | None:
    """Why a cut sends more by the fast mode, where it does."""
    plan, base, products = outcome.plan, outcome.baseline, outcome.plan.assortment
    cleaner = (products.fast_emission < products.slow_emission) & products.has_fast & products.has_slow
    moved = cleaner & (plan.products.fast_share > base.products.fast_share)
    shares = [
        each.fast_share if each.fast_share_by_weight is None else each.fast_share_by_weight
        for each in (base, plan)
    ]
    if not moved.any() or shares[1] <= shares[0]:
        return None
    return f"More goes fast, since that is the cleaner mode for {count(int(cleaner.sum()), 'product')}."


def target_sentence(outcome: Outcome) -> str:
    """The paper's percent would be a second reference, so its cap is named instead."""
    target = outcome.plan.target
    if target.kind.is_cap:
        return f"The target is {equivalents(outcome)[TargetKind.CAP]}."
    return f"The target is {target.describe(outcome.plan.assortment.currency)}."


def rounded_cap(outcome: Outcome) -> float:
    """The target in tonnes. A cap that was typed keeps its digits, and one that was worked out has four."""
    cap = outcome.equivalents[TargetKind.CAP]
    is_typed = outcome.plan.target.kind is TargetKind.CAP and cap == float(f"{cap:.6g}")
    return cap if is_typed else float(figure(cap, 4).replace(",", ""))


def equivalents(outcome: Outcome) -> dict[TargetKind, str]:
    """The target in each way of stating it."""
    values, currency, target = outcome.equivalents, outcome.plan.assortment.currency, outcome.plan.target
    price = money(values[TargetKind.CARBON_PRICE], currency)
    below, base = values[TargetKind.BASELINE], outcome.baseline.name
    return ({target.kind: target.describe()} if target.kind.is_share else {}) | {
        TargetKind.REDUCE: f"{percent(values[TargetKind.REDUCE])} of what can be cut",
        TargetKind.BASELINE: f"{percent(abs(below))} {'below' if below >= 0 else 'above'} {base}",
        TargetKind.CAP: f"a cap of {figure(rounded_cap(outcome), 6)} t CO2e a year",
        TargetKind.CARBON_PRICE: f"a carbon price of {price} a tonne",
    }


def in_other_terms(outcome: Outcome, stated_as: TargetKind) -> str:
    """For where the target is set. It may be `stated_as` a kind in which none has been typed yet."""
    plan, target = outcome.plan, outcome.plan.target
    ways = equivalents(outcome)
    own = ways.pop(target.kind)
    if stated_as.is_share and stated_as is not target.kind:
        share = percent(100 * (plan.share_by_weight(stated_as) or 0.0))
        ways = {stated_as: f"{share} of the weight {stated_as.by_mode}"} | ways
    *first, last = ways.values()
    listed = f"{', '.join(first)}, or {last}"
    if stated_as is not target.kind:
        return f"Until you set another, the target is still {own}. It comes to {listed}."
    return f"{'It limits weight, not CO2. It comes to' if target.kind.is_share else 'The same as'} {listed}."


def only_explored(outcome: Outcome) -> str:
    """Of a target, while the year is steered."""
    plan = outcome.plan
    return (
        "While you steer, this target moves no page or export. By itself it would emit"
        f" {figure(plan.emission_tonnes_per_year, 4)} t and cost"
        f" {money(plan.cost_per_year, plan.assortment.currency)} a year."
    )


def lowest_reachable(outcome: Outcome) -> str:
    """Rounded toward what can be reached, so that either figure can be typed back as a target."""
    scale = outcome.scale
    deepest = math.floor(10 * scale.deepest_cut_percent) / 10
    below = f" ({deepest:g}% below {outcome.baseline.name})" if deepest > 0 else ""
    return f"Lowest reachable: {figure_rounded_up(outcome.tonnes(scale.lowest_kg), 4)} t a year{below}."


def key_figures(outcome: Outcome) -> dict[str, KeyFigure]:
    plan, base, currency = outcome.plan, outcome.baseline, outcome.plan.assortment.currency
    before = column_name(base).lower()
    between = year_text.tonnes_between(*outcome.range_tonnes) if outcome.range_tonnes else None
    mean, by_weight = percent(100 * plan.fast_share), plan.fast_share_by_weight
    average = outcome.from_baseline.cost_per_tonne
    figures = {
        "Emission a year": KeyFigure(
            f"{figure(plan.emission_tonnes_per_year, 4)} t", f"9 years in 10: {between}" if between else ""
        ),
        "Cost a year": KeyFigure(
            money(plan.cost_per_year, currency), f"{before}: {money(base.cost_per_year, currency)}"
        ),
    }
    if plan.carbon_price_per_tonne is not None:
        figures["Cost of the last tonne"] = KeyFigure(
            money(plan.carbon_price_per_tonne, currency),
            f"on average: {money(average, currency)}" if average else "its carbon price",
        )
    if plan.target.kind is TargetKind.AIR_SHARE:
        now, then = (percent(100 * (each.air_share_by_weight or 0.0)) for each in (plan, base))
        figures["Air share by weight"] = KeyFigure(now, f"{before}: {then}")
    elif by_weight is None:
        figures["Fast share, mean"] = KeyFigure(mean, "over products; no weights")
    else:
        figures["Fast share by weight"] = KeyFigure(percent(100 * by_weight), f"mean of products: {mean}")
    if plan.stock_value is None or base.stock_value is None:
        figures["Stock value"] = KeyFigure("–", "needs every unit value")
    else:
        figures["Stock value"] = KeyFigure(
            money(plan.stock_value, currency), f"{before}: {money(base.stock_value, currency)}"
        )
    return figures | {"Fill rate": KeyFigure(_fill_rate(plan), f"{before}: {_fill_rate(base)}")}


def _fill_rate(totals: Totals) -> str:
    return f"{min(100 * totals.fill_rate, 100 if totals.fill_rate == 1 else 99.9):.1f}%"


def totals(each: Totals) -> dict[str, str]:
    """A plan's or the baseline's column in a table. What the list cannot tell is left out."""
    listed, own = each.assortment, each.products
    rows = {"Emission a year": f"{figure(each.emission_tonnes_per_year)} t"}
    amounts = {
        "Cost a year": each.cost_per_year,
        "– freight": own.freight_cost.sum() * listed.period.per_year,
        "– stock and backorders": (own.holding_cost + own.backorder_cost).sum() * listed.period.per_year,
        "Stock on hand": each.stock_value,
        "Stock on its way": each.transit_value,
    }
    rows |= {name: money(amount, listed.currency) for name, amount in amounts.items() if amount is not None}
    rows["Fill rate"] = _fill_rate(each)
    for kind in share_kinds(listed):
        rows[share_name(kind)] = percent(100 * (each.share_by_weight(kind) or 0.0))
    return rows | {"Fast, mean over products": percent(100 * each.fast_share)}


def share_name(kind: TargetKind) -> str:
    return "By air, by weight" if kind is TargetKind.AIR_SHARE else "Fast, by weight"
