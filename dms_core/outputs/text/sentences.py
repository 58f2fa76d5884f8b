"""Totals, limits and the solver's work in words. Plain text: whoever shows a sentence escapes it."""

from itertools import compress

from dms_core.analysis import CappedSaving, Change, coming_period_of
from dms_core.model import (
    Assortment,
    LimitReport,
    MinFillRate,
    ModeLock,
    Plan,
    Policy,
    count,
    figure,
    money,
    percent,
    shortened,
    some,
)


def convergence(plan: Plan) -> str:
    bound = money((plan.lower_bound or 0) * plan.assortment.period.per_year, plan.assortment.currency, 6)
    cost = money(plan.cost_per_year, plan.assortment.currency, 6)
    return (
        f"For your target, starting near the frontier, it took {count(len(plan.trace), 'round')}. "
        f"The lower bound is {bound} a year and the plan costs {cost}."
    )


def cold_start(cold: Plan) -> str:
    bound = money((cold.lower_bound or 0) * cold.assortment.period.per_year, cold.assortment.currency, 6)
    return (
        f"As a check, it was run again from the cleanest plan: {count(len(cold.trace), 'round')}, and a bound"
        f" of {bound}."
    )


def capped(saving: CappedSaving | None, plan: Plan) -> str:
    currency = plan.assortment.currency
    if saving is None:
        return "Without caps on slow orders, no plan meets this target within your limits."
    if not saving.products_with_cap and plan.assortment.has_timetables:
        return "No slow order is capped: products with production time, a cycle or a closure get no cap."
    if not saving.products_with_cap:
        return "Capping slow orders saves nothing at this target."
    return (
        f"Capping the slow orders of {count(saving.products_with_cap, 'product')} saves "
        f"{money(saving.per_year, currency)} a year ({percent(saving.percent)}) under the same {_aim(plan)}."
    )


def strategies(plan: Plan) -> str:
    used = plan.products.strategy
    if plan.assortment.has_endings:
        used = list(compress(used, coming_period_of(plan.products).is_bought))
    ended = len(plan.assortment) - len(used)
    if not used:
        return "No product is bought any more."
    phrases = {
        "both": "by both modes",
        "slow only": "by the slow mode only",
        "fast only": "by the fast mode only",
    }
    parts = [(used.count(name), phrase) for name, phrase in phrases.items() if name in used]
    texts = [
        f"{count(n, 'product') if place == 0 else f'{n:,}'} {phrase}"
        for place, (n, phrase) in enumerate(parts)
    ]
    others = f" {ended:,} more {'is' if ended == 1 else 'are'} not bought again." if ended else ""
    return f"Ship {', '.join(texts[:-1])}{' and ' if texts[1:] else ''}{texts[-1]}.{others}"


def totals(plan: Plan) -> str:
    products, tonnes = plan.assortment, figure(plan.emission_tonnes_per_year, 4)
    cost = money(plan.cost_per_year, products.currency)
    if plan.products.follows_forecast:
        return (
            f"With their levels renewed every {products.period}, these rules are expected to emit {tonnes} t"
            f" and cost {cost} in the coming year."
        )
    return f"On steady demand, these rules emit {tonnes} t a year and cost {cost} a year."


def levels(policy: Policy | None) -> str:
    """A policy in a table cell."""
    if policy is None:
        return "not in the list"
    named = {"fast": policy.fast_base_stock, "slow": policy.slow_base_stock, "cap": policy.slow_order_cap}
    return ", ".join(f"{name} {figure(level, 12)}" for name, level in named.items() if level is not None)


def limits(plan: Plan) -> str:
    if not plan.limits:
        return "No limits are set: the emission target alone shapes the plan."
    binding = sum(report.binds for report in plan.limits)
    if not binding:
        return f"With {count(len(plan.limits), 'limit')} set, none costs anything at this target."
    return (
        f"{binding:,} of {count(len(plan.limits), 'limit')} {'binds' if binding == 1 else 'bind'} at this"
        " target."
    )


def limits_named(plan: Plan) -> str:
    """The first few, those that bind before the others."""
    reports = sorted(plan.limits, key=lambda report: not report.binds)
    names = [shortened(report.limit.name, 70) for report in reports[:2]]
    return f"{some(names, 2, len(reports))}."


def cost_of_limits(plan: Plan, free: Plan, steered: bool = False) -> str:
    """`free` is the plan with the same aim, without the limits. If `steered`, that aim is the year's cap."""
    extra, currency = plan.cost_per_year - free.cost_per_year, plan.assortment.currency
    if extra <= 2e-4 * free.cost_per_year and not any(report.binds for report in plan.limits):
        return "Your limits cost nothing at this target."
    aim = "cap for the year" if steered else _aim(plan)
    return f"Your limits cost {money(max(extra, 0), currency)} a year under the same {aim}."


def change_by_limits(before: Plan, after: Plan) -> str:
    """What adding or removing limits did to the plan in force."""
    change = Change.between(before, after)
    if not change.extra_cost and not change.cut_tonnes:
        return "That left the plan's cost and emission as they were."
    amount = money(abs(change.extra_cost), after.assortment.currency)
    old, new = (figure(each.emission_tonnes_per_year, 4) for each in (before, after))
    tonnes = f"stays at {new} t" if old == new else f"went from {old} to {new} t"
    verb = "lowered" if change.extra_cost < 0 else "raised"
    return f"That {verb} the cost by {amount} a year. Emission {tonnes}."


def _aim(plan: Plan) -> str:
    return "share by weight" if plan.target.kind.is_share else "emission cap"


def limit_achieved(report: LimitReport) -> str:
    if isinstance(report.limit, ModeLock):
        return f"{percent(100 * report.achieved)} fast"
    if isinstance(report.limit, MinFillRate):
        return f"{100 * report.achieved:.2f}% fill rate"
    return f"{figure(report.achieved, 4)} t a year"


def shadow_price_unit(report: LimitReport) -> str:
    return "a year if dropped" if isinstance(report.limit, ModeLock | MinFillRate) else "for each tonne eased"


def describe_list(assortment: Assortment) -> str:
    units = assortment.demand_mean.sum() * assortment.period.per_year
    text = f"{count(len(assortment), 'product')}, {figure(float(f'{units:.3g}'))} units a year"
    fast, slow = ({*modes} - {""} for modes in (assortment.fast_mode, assortment.slow_mode))
    if fast and slow:
        text += f", by {'/'.join(sorted(fast))} or {'/'.join(sorted(slow))}"
    return f"{text}{', with your own forecast' * assortment.has_forecast}."
