"""A product's rule and this period's orders, as instructions to a planner."""

from collections.abc import Sequence

import numpy as np

from dms_core.analysis import Order, coming_period_of
from dms_core.model import (
    Assortment,
    Plan,
    Policy,
    Stock,
    coming_period,
    count,
    figure,
    period_in_words,
    share_on_sale,
)
from dms_core.outputs.text import terms_text, timetable_text


def rule(plan: Plan, index: int) -> str:
    products, policy = plan.assortment, coming_period_of(plan.products).policy(index)
    if products.has_endings and not share_on_sale(products)[index]:
        return "It is sold down, so order nothing."
    if products.demand_mean[index] == 0 and not (policy.fast_base_stock or policy.slow_base_stock):
        return "It has no demand, so order nothing."
    is_made_to_order = bool(np.isfinite(products.production_time[index]))
    steps = _purchase_and_booking if is_made_to_order else _levels_to_reach
    kind = (
        "purchase order" if is_made_to_order else "slow order" if policy.slow_base_stock is not None else None
    )
    sizes = terms_text.sizes_sentence(products.terms(index), kind)
    return f"{_when(plan, index)}, {steps(plan, index, policy)}{sizes}{_order_periods(plan, index, policy)}"


def _when(plan: Plan, index: int) -> str:
    products = plan.assortment
    closes, ends = (bool(each and each[index]) for each in (products.closed, products.last_sale_day))
    if plan.products.follows_forecast or closes or ends:
        return f"For {coming_period(products)}"
    return f"Each {products.period}"


def _order_periods(plan: Plan, index: int, policy: Policy) -> str:
    """Empty for a product that can be ordered in any period."""
    products, cycle = plan.assortment, plan.assortment.order_cycle[index]
    is_made_to_order = np.isfinite(products.production_time[index])
    if np.isnan(cycle) or (policy.slow_base_stock is None and not is_made_to_order):
        return ""
    first = period_in_words(products, int(coming_period_of(plan.products).order_period[index]))
    kind = "Purchase orders" if is_made_to_order else f"Orders by {_modes(plan, index)[1]}"
    return f" {kind} are placed only every {count(int(cycle), products.period)}, next in {first}."


def _purchase_and_booking(plan: Plan, index: int, policy: Policy) -> str:
    products, (fast, slow) = plan.assortment, _modes(plan, index)
    level = policy.fast_base_stock if policy.slow_base_stock is None else policy.slow_base_stock
    purchase = (
        f"a purchase order brings stock plus everything on order up to {_units(level or 0)}. It is ready"
        f" after {count(int(products.production_time[index]), products.period)}."
    )
    if policy.slow_base_stock is None or policy.fast_base_stock is None:
        return f"{purchase} Send all that is ready by {fast if policy.slow_base_stock is None else slow}."
    return (
        f"{purchase} Of the goods that are ready, send by {fast}"
        f" {_enough_for(plan, index, policy.fast_base_stock)}, and the rest by {slow}."
    )


def _enough_for(plan: Plan, index: int, level: float) -> str:
    """How much goes by the fast mode."""
    products, coming = plan.assortment, coming_period_of(plan.products)
    lead_time, cover = int(products.fast_lead_time[index]), int(coming.fast_cover[index])
    if cover > lead_time + 1:
        # Ships arrive within that stretch, so it is simpler to say how low the stock may be expected to go.
        demand = float(coming.levels.fast_level_step[index])
        floor = level - demand * cover
        floor = round(floor) if products.in_whole_units[index] else round(floor, 6)
        limit = f"{_units(floor)} or more" if floor >= 0 else f"no more than {_units(-floor)} owed"
        return (
            f"enough to leave {limit} at the end of each {products.period} from {lead_time + 1} to {cover},"
            f" counting this one as 1, with the ships that arrive by then, and allowing {figure(demand)} a"
            f" {products.period}"
        )
    near = f"stock plus what arrives within {count(lead_time, products.period)}" if lead_time else "stock"
    if level < 0:
        return f"only if {near} leaves more than {_units(-level)} owed, and only the excess"
    return f"whatever brings {near} up to {_units(level)}"


def _levels_to_reach(plan: Plan, index: int, policy: Policy) -> str:
    (fast, slow), everything = _modes(plan, index), "stock plus everything on its way"
    if policy.slow_base_stock is None:
        return (
            f"order by {fast} only, enough to bring {everything} up to {_units(policy.fast_base_stock or 0)}."
        )
    if policy.fast_base_stock is None:
        return f"order by {slow} only, enough to bring {everything} up to {_units(policy.slow_base_stock)}."
    cap = "" if policy.slow_order_cap is None else f", but at most {_units(policy.slow_order_cap)}"
    return (
        f"order by {fast} {_enough_for(plan, index, policy.fast_base_stock)}. Then order by {slow} whatever"
        f" brings {everything} up to {_units(policy.slow_base_stock)}{cap}."
    )


def _modes(plan: Plan, index: int) -> tuple[str, str]:
    fast, slow = plan.assortment.fast_mode[index], plan.assortment.slow_mode[index]
    if fast == slow:
        return "the fast mode", "the slow mode"
    return fast or "the fast mode", slow or "the slow mode"


def order(plan: Plan, placed: Order) -> str:
    products, index = plan.assortment, plan.assortment.position[placed.sku]
    amounts = zip((placed.fast_order, placed.slow_order), _modes(plan, index), strict=True)
    leaving = " and ".join(f"{_units(units)} by {mode}" for units, mode in amounts if units)
    if np.isnan(products.production_time[index]):
        return f"Order {leaving or 'nothing'} this {products.period}."
    purchase = (
        f"a purchase order of {_units(placed.purchase_order)}"
        if placed.purchase_order
        else "no purchase order"
    )
    return f"Place {purchase} this {products.period}." + (
        f" Of the ready goods, send {leaving}." if leaving else ""
    )


def orders(plan: Plan, placed: Sequence[Order]) -> str:
    """The orders for a whole stock table."""
    fast, slow = sum(each.fast_order for each in placed), sum(each.slow_order for each in placed)
    purchases = [each.purchase_order for each in placed if each.purchase_order]
    ordered = sum(bool(each.fast_order or each.slow_order) for each in placed)
    when, listed = (
        f"For {coming_period(plan.assortment)}",
        f"the {count(len(placed), 'product')} in the table",
    )
    leaving = f"{_units(fast)} by the fast mode and {_units(slow)} by the slow"
    if not (ordered or purchases):
        return f"{when}, order nothing for {listed}."
    if not plan.assortment.has_production:
        return f"{when}, order {ordered:,} of {listed}: {leaving}."
    buying = f"purchase orders for {len(purchases):,} of {listed}, {_units(sum(purchases))} in all"
    return f"{when}, place {buying if purchases else 'no purchase order'}. Send {leaving}."


def cautions(plan: Plan, stocks: Sequence[Stock]) -> list[str]:
    """What could make this period's orders wrong."""
    products, found = plan.assortment, []
    if products.has_production and not any(each.in_production or each.ready for each in stocks):
        found.append(
            "Nothing is listed as in production or ready. If there are open purchase orders, enter them"
            " (in_production, ready), or the new ones will be far too large."
        )
    if np.isfinite(products.order_cycle).any() and not products.order_day and not products.first_day:
        found.append(f"No order day is given, so this {products.period} was taken to be an order period.")
    return found


def levels_explained(plan: Plan) -> str:
    products = plan.assortment
    moving = f" These levels are for {coming_period(products)}; the calendar has the later ones."
    return (
        f"{_steps(products)}{timetable_text.levels_note(plan)}{terms_text.levels_note(products)}"
        " Backlog counts as negative stock. A dash: that mode is never used."
        f"{moving if plan.products.follows_forecast else ''}"
    )


def _steps(products: Assortment) -> str:
    at_once = (
        "a fast order brings stock plus what arrives within the fast lead time up to the fast level. A slow"
        " order then brings stock plus everything on its way up to the slow level."
    )
    if not products.has_production:
        return f"Each {products.period}, {at_once}"
    made_to_order = (
        "A purchase order brings stock plus everything on order up to the slow level, or to the fast one if"
        " there is no other. Of the goods that are ready, so many go fast as bring stock plus what arrives in"
        " time up to the fast level, and the rest go slow."
    )
    others = f" Without production time, {at_once}" if np.isnan(products.production_time).any() else ""
    return made_to_order + others


def _units(amount: float) -> str:
    return f"{figure(amount, 12)} unit{'' if amount == 1 else 's'}"
