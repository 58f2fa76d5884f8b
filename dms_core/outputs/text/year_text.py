"""A real year in words: the range, the rule in use and the back-test. All plain text."""

import math

from dms_core.analysis import Outcome
from dms_core.model import (
    Plan,
    PolicyKind,
    TargetKind,
    coming_period,
    count,
    figure,
    labels,
    money,
    percent,
    unsteady_warning,
)
from dms_core.stress import Backtest, RulesCompared

RULE_NAMES = {
    PolicyKind.FORECAST: "Levels follow a forecast",
    PolicyKind.DUAL_INDEX: "Steady levels",
    PolicyKind.CAPPED: "Steady levels, capped slow orders",
}


def tonnes_between(low: float, high: float) -> str:
    return f"{figure(low)} to {figure(high)} t"


def chance(share: float) -> str:
    """No chance is known to the percent, and none is certain."""
    return "over 95%" if share > 0.95 else "under 5%" if share < 0.05 else f"about {5 * round(20 * share)}%"


def range_sentence(outcome: Outcome) -> str:
    if outcome.range_tonnes is None:
        return ""
    products, between = outcome.plan.assortment, tonnes_between(*outcome.range_tonnes)
    if products.has_history:
        return f"Going by your sales history, nine years in ten would emit {between}."
    if products.has_forecast:
        return (
            f"Nine years in ten would emit {between}, if your forecast is as good as most; it has no sales to"
            " be judged by."
        )
    return (
        f"Nine years in ten would emit {between} if demand is as steady as the list says; sales by the"
        f" {products.period} would tell."
    )


def rule_sentence(plan: Plan) -> str:
    products = plan.assortment
    if plan.products.follows_forecast:
        source = "your forecast" if products.has_forecast else "a forecast of your sales"
        return f"Stock levels follow {source}, from {coming_period(products)}."
    if products.closed:
        return "Stock levels rise before a closure, and otherwise stay the same, whatever the season."
    return "Stock levels stay the same all year, whatever the season."


def unsteady_caution(plan: Plan) -> str | None:
    if plan.products.follows_forecast or not unsteady_warning(plan.assortment.notes):
        return None
    return "Your sales are not steady, so steady levels will emit and cost more than is stated here."


def held_out(result: Backtest) -> str:
    products, held = result.products, result.held_out_periods
    first = labels(products, products.past_periods - held, products.past_periods)[0]
    since = f", from {first}" if products.first_day else ""
    return f"the last {count(held, products.period)} of the history{since}"


def backtest_sentence(result: Backtest) -> str:
    products, cap, whole = result.products, result.cap_tonnes_per_year, _is_whole_year(result)
    when = "last year" if whole else f"for the last {count(result.held_out_periods, products.period)}"
    against = (
        f"{figure(result.stated_emission_tonnes_per_year)} t stated"
        if cap is None
        else f"a cap of {cap_figure(cap, 3)} t"
    )
    rate = "" if whole else " a year"
    return (
        f"Had you followed this plan {when}{', steering as you went' if result.steered else ''}: "
        f"{figure(result.realised_emission_tonnes_per_year)} t{rate} against {against}, at a cost of "
        f"{money(result.realised_cost_per_year, products.currency)}{rate}."
    )


def _is_whole_year(result: Backtest) -> bool:
    return result.held_out_periods == result.products.period.per_year


def _against(realised: float, stated: float) -> str:
    if not stated:
        return "more" if realised else "the same"
    change = 100 * (realised / stated - 1)
    return "the same" if abs(change) < 0.05 else f"{percent(abs(change))} {'more' if change > 0 else 'less'}"


def backtest_detail(result: Backtest) -> str:
    products = result.products
    parts = [
        f"The plan was made without {held_out(result)}, and then followed through them.",
        f"It {_word_kept(result)}",
        f"{100 * result.realised_fill_rate:.1f}% of demand was served from stock.",
    ]
    if result.plan.target.kind in (TargetKind.REDUCE, TargetKind.BASELINE):
        parts.insert(1, "Your percent came to that cap on the sales known then, so it differs from today's.")
    if (share := result.realised_share_by_weight) is not None:
        target = result.plan.target
        parts.append(
            f"{percent(100 * share)} of the weight went {target.kind.by_mode}, against a target of"
            f" {target.value:g}%."
        )
    if products.slow_delay_chances:
        parts.append("Which slow orders came late was drawn at random, by the list's chances.")
    if not _is_whole_year(result):
        parts.append(
            "The history is too short to hold out a year, so figures are scaled up to one, whatever the"
            " season."
        )
    if caution := _sold_down(result):
        parts.append(caution)
    if (unseen := result.unobserved_share) > 0.005:
        parts.append(
            f"{percent(100 * unseen)} of the stated emission falls on unobserved periods, which count as no"
            " demand here, so the realised figures are too low."
        )
    return " ".join(parts)


def _sold_down(result: Backtest) -> str:
    if not result.products.has_endings or result.sold_down_share < 1e-6:
        return ""
    return (
        f"Blocked and ended products are left out, which is {percent(100 * result.sold_down_share)} of the"
        " units sold then."
    )


def backtest_in_short(result: Backtest) -> str:
    is_percent = result.plan.target.kind in (TargetKind.REDUCE, TargetKind.BASELINE)
    why = " That cap is what the same percent came to on the sales known then." if is_percent else ""
    text = f"{backtest_sentence(result)}{why} Planned without those sales, it had {_word_kept(result)}"
    return f"{text} {_sold_down(result)}".rstrip()


def _word_kept(result: Backtest) -> str:
    (low, high), emitted = result.emission_range_tonnes_per_year, result.realised_emission_tonnes_per_year
    stated, side = (
        result.stated_emission_tonnes_per_year,
        "above" if emitted > high else "below" if emitted < low else "within",
    )
    return (
        f"stated {figure(stated)} t and {money(result.stated_cost_per_year, result.products.currency)} a"
        f" year. It emitted {_against(emitted, stated)}, {side} its range of {tonnes_between(low, high)},"
        f" and cost {_against(result.realised_cost_per_year, result.stated_cost_per_year)}."
    )


def rules_compared(compared: RulesCompared) -> list[str]:
    """The first result in full, then the others, then the rules that have none."""
    text = [f"{backtest_sentence(each)} {backtest_detail(each)}" for each in compared.results[:1]]
    for each in compared.results[1:]:
        cost = money(each.realised_cost_per_year, each.products.currency)
        text.append(
            f"{rule_name(each)}: {figure(each.realised_emission_tonnes_per_year)} t and {cost} a year."
        )
    return text + refusals(compared)


def refusals(compared: RulesCompared) -> list[str]:
    return [
        f"{RULE_NAMES[policy]}: this target could not have been set when the back-test begins. {reason}"
        for policy, reason in compared.refusals.items()
    ]


def rule_name(result: Backtest) -> str:
    return f"{RULE_NAMES[result.policy]}{', steered' if result.steered else ''}"


def cap_figure(tonnes: float, digits: int = 4) -> str:
    """A cap that was typed keeps all its digits."""
    is_typed = math.isclose(tonnes, float(f"{tonnes:.6g}"), rel_tol=1e-12)
    return figure(tonnes, 6 if is_typed else digits)
