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
    plan_start,
    some_of,
)
from dms_core.model.supply import Closure, mean_demand_over
from dms_core.outputs.text import terms_text, timetable_text


def rule(plan: Plan, index: int) -> str:
    products, policy = plan.assortment, coming_period_of(plan.products).policy(index)
    if ended := _no_longer_bought(plan, index):
        return f"{ended} Sell what is left, and order nothing."
    if products.demand_mean[index] == 0 and not (policy.fast_base_stock or policy.slow_base_stock):
        return "It has no demand, so order nothing."
    is_made_to_order = bool(np.isfinite(products.production_time[index]))
    if is_made_to_order:
        steps, with_minimum = _purchase_and_booking(plan, index, policy), "purchase order"
    else:
        steps = _levels_to_reach(plan, index, policy)
        with_minimum = "" if policy.slow_base_stock is None else "slow order"
    sizes = terms_text.sizes_sentence(products.terms(index), with_minimum)
    return f"{_when(plan, index)}, {steps}{sizes}{_dates(plan, index)}"


def _no_longer_bought(plan: Plan, index: int) -> str:
    """Why not; empty if it is."""
    products = plan.assortment
    if coming_period_of(plan.products).is_bought[index]:
        return ""
    if not products.can_order[index]:
        return "It is blocked."
    return f"No order could arrive by its last day of sale, {products.last_sale_day[index]}."


def _when(plan: Plan, index: int) -> str:
    products = plan.assortment
    closes, ends = (bool(each and each[index]) for each in (products.closed, products.last_sale_day))
    if plan.products.follows_forecast or closes or ends:
        return f"For {coming_period(products)}"
    return (
        "When it is due"
        if _has_order_periods(plan, index) and np.isfinite(products.production_time[index])
        else f"Each {products.period}"
    )


def _has_order_periods(plan: Plan, index: int) -> bool:
    """Without production time, a product that only flies can be ordered at any time."""
    products = plan.assortment
    waits = np.isfinite(plan.products.slow_base_stock[index]) or np.isfinite(products.production_time[index])
    return bool(waits and np.isfinite(products.order_cycle[index]))


def _next_order(plan: Plan, index: int) -> str:
    return period_in_words(plan.assortment, int(coming_period_of(plan.products).order_period[index]))


def _next_closure(products: Assortment, index: int) -> Closure | None:
    if not (products.closed and (plan_day := plan_start(products))):
        return None
    return next((each for each in products.closed[index] if each.last_day >= plan_day), None)


def _dates(plan: Plan, index: int) -> str:
    """The product's order periods, next closure and last day of sale, as far as it has them."""
    products, text = plan.assortment, ""
    if _has_order_periods(plan, index):
        is_made_to_order = np.isfinite(products.production_time[index])
        kind = "Purchase orders" if is_made_to_order else f"Orders by {_modes(plan, index)[1]}"
        cycle = count(int(products.order_cycle[index]), products.period)
        text += f" {kind} are due every {cycle}, next in {_next_order(plan, index)}."
    if closure := _next_closure(products, index):
        whose = f"The {closure.only} mode's supplier" if closure.only else "The supplier"
        text += f" {whose} is closed from {closure.first_day} to {closure.last_day}."
    if products.last_sale_day and (day := products.last_sale_day[index]):
        text += f" Order nothing that would arrive after {day}, its last day of sale."
    return text


def _purchase_and_booking(plan: Plan, index: int, policy: Policy) -> str:
    products, (fast, slow) = plan.assortment, _modes(plan, index)
    level = policy.fast_base_stock if policy.slow_base_stock is None else policy.slow_base_stock
    purchase = (
        f"a purchase order brings stock plus everything on order up to {_units(level or 0)}. It is ready"
        f" after {count(int(products.production_time[index]), products.period)}."
    )
    if policy.slow_base_stock is None or policy.fast_base_stock is None:
        return f"{purchase} Send all that is ready by {fast if policy.slow_base_stock is None else slow}."
    enough = _enough_for(plan, index, policy.fast_base_stock)
    return f"{purchase} Of the goods that are ready, send by {fast} {enough}. Send the rest by {slow}."


def _enough_for(plan: Plan, index: int, level: float) -> str:
    """How much goes by the fast mode."""
    products, coming, period = plan.assortment, coming_period_of(plan.products), plan.assortment.period
    lead_time = int(products.fast_lead_time[index])
    stretch = max(int(coming.fast_cover[index]) - lead_time - 1, 0)

    def position(periods: int) -> str:
        return f"stock plus what arrives within {count(periods, period)}" if periods else "stock"

    counted = position(lead_time + stretch)
    text = f"whatever brings {counted} up to {_units(level)}"
    if level < 0:
        text = f"only if {counted} leaves more than {_units(-level)} owed, and only the excess"
    if not stretch:
        return text
    step = float(coming.levels.fast_level_step[index])
    first = level - mean_demand_over(np.array(stretch), step, products.in_whole_units[index])
    between = f", and {figure(step)} more for each {period} after that" if stretch > 1 else ""
    return (
        f"{text}. Send more if stock would run low before the ships come: {position(lead_time)} must reach"
        f" {_units(round(float(first), 6))}{between}"
    )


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
        parts = [f"Order {leaving or 'nothing'} this {products.period}."]
    elif placed.purchase_order:
        parts = [f"Place a purchase order of {_units(placed.purchase_order)} this {products.period}."]
    else:
        parts = [f"Place no purchase order this {products.period}."]
    coming = coming_period_of(plan.products)
    if ended := _no_longer_bought(plan, index):
        parts.append(ended)
    elif _has_order_periods(plan, index) and coming.order_period[index] > products.past_periods:
        parts.append(f"Its next order day is in {_next_order(plan, index)}.")
    if leaving and np.isfinite(products.production_time[index]):
        parts.append(f"Of the ready goods, send {leaving}.")
    if coming.is_closed[index]:
        parts.append(
            "The supplier is closed, so " + ("nothing can leave." if not leaving else "nothing can go fast.")
        )
    return " ".join(parts)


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


def _cautions(plan: Plan, stocks: Sequence[Stock]) -> list[str]:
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


def notes_on_orders(plan: Plan, stocks: Sequence[Stock], placed: Sequence[Order]) -> list[str]:
    """What could make them wrong, and why some products get none."""
    products, coming = plan.assortment, coming_period_of(plan.products)
    rows = np.array([products.position[each.sku] for each in placed], np.int64)
    waits = np.array([_has_order_periods(plan, row) for row in rows.tolist()], bool)
    waits &= coming.is_bought[rows] & (coming.order_period[rows] > products.past_periods)
    reasons = [(coming.is_closed[rows], "The supplier is closed, so nothing leaves")]
    if waits.any():
        first = period_in_words(products, int(coming.order_period[rows][waits].min()))
        reasons.append((waits, f"No order is due before {first}"))
    notes = [
        f"{text}: {some_of(products.sku[row] for row in rows[holds])}."
        for holds, text in reasons
        if holds.any()
    ]
    return list(filter(None, (*_cautions(plan, stocks), *notes, last_goods_caution(plan, stocks, placed))))


def last_goods_caution(plan: Plan, stocks: Sequence[Stock], placed: Sequence[Order]) -> str | None:
    """For ready goods of blocked and ending products, where the slow mode may be of no use."""
    products, coming, skus = plan.assortment, coming_period_of(plan.products), []
    for stock, each in zip(stocks, placed, strict=True):
        index = products.position[each.sku]
        keeps_waiting = not products.can_order[index] and stock.backlog > stock.on_hand
        if each.slow_order and (keeps_waiting or coming.is_too_late_to_ship[index]):
            skus.append(each.sku)
    if not skus:
        return None
    return (
        f"Choose the mode yourself for the last goods of {some_of(skus)}. By the slow mode they would come"
        " after the last day of sale, or keep customers of a blocked product waiting."
    )


def levels_explained(plan: Plan) -> str:
    products = plan.assortment
    moving = f" These levels are for {coming_period(products)}; the calendar has the later ones."
    return (
        f"{_steps(products)}{timetable_text.levels_note(plan)}{terms_text.levels_note(products)}"
        " Backlog counts as negative stock. A mode without a level is never used."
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
