"""Delays, case packs and minimum orders in words."""

import numpy as np

from dms_core.model import Assortment, Plan, TargetKind, count, figure, money, percent, some
from dms_core.model.supply import Terms, mean_delay
from dms_core.stress import CarrierValue, MinimumCosts, mean_on_time, on_time_shares

#: The dearest minimums that a sentence names.
_NAMED = 3
#: A smaller share of the cost could be chance, and gets no figure.
_NOISE, _NOISE_OF_A_FORECAST = 0.0005, 0.005


def sizes_sentence(terms: Terms, order_with_minimum: str) -> str:
    """How a product's orders are rounded, to follow its rule. Empty if they are not.

    `order_with_minimum` names the kind of order that a minimum applies to; "" if it has no such orders.
    """
    pack = f"up to whole packs of {figure(terms.order_multiple, 12)}"
    if not (terms.slow_minimum_order and order_with_minimum):
        return f" Round every order {pack}." if terms.order_multiple else ""
    minimum = (
        f" Raise a {order_with_minimum} that is due to at least {figure(terms.slow_minimum_order, 12)} units"
    )
    return f"{minimum}, and round every order {pack}." if terms.order_multiple else f"{minimum}."


def levels_note(products: Assortment) -> str:
    """What the list's terms add to the explanation of its levels."""
    parts = [
        f" A {'purchase' if products.has_production else 'slow'} order that is due is raised to its minimum."
        * products.has_minimums,
        " Every order is rounded up to whole packs before the next is worked out."
        * ("order_multiple" in products.sizes),
        " Count a shipment by when it will really arrive." * bool(products.slow_delay_chances),
    ]
    return "".join(parts)


def terms_assumed(products: Assortment) -> list[tuple[str, str]]:
    late = [law for law in products.slow_delay_chances if law]
    timing = "None: every order arrives on time"
    if late:
        missed = float((1 - on_time_shares(products)).sum())
        days = products.period.days * sum(map(mean_delay, late)) / max(missed, 1e-4)
        timing = (
            f"For {count(len(late), 'product')}, {percent(100 * mean_on_time(products))} of slow orders"
            f" arrive on time, and the others {figure(days, 2)} days late on average"
        )
    packs, minimums = (
        int(np.isfinite(each).sum()) for each in (products.order_multiple, products.slow_minimum_order)
    )
    sizes = [
        f"{name} for {count(number, 'product')}"
        for name, number in (("case packs", packs), ("a minimum slow order", minimums))
        if number
    ]
    return [
        ("Delays", timing),
        ("Order sizes", " and ".join(sizes).capitalize() or "Any amount can be ordered"),
    ]


def _saves(amount: float) -> str:
    return "saves" if amount >= 0 else "adds"


def carrier_sentence(value: CarrierValue, plan: Plan) -> str:
    currency, cost, tonnes = plan.assortment.currency, value.saved_cost_per_year, value.saved_tonnes_per_year
    rough, weight = plan.products.follows_forecast, f"{figure(abs(tonnes), 2)} t a year"
    second = f"{_saves(tonnes)} " * (_saves(tonnes) != _saves(cost))
    saved = f"{_saves(cost)} {money(abs(cost), currency, 2)} and {second}{weight} at these stock levels"
    if abs(cost) < (_NOISE_OF_A_FORECAST if rough else _NOISE) * plan.cost_per_year:
        saved = f"{_saves(tonnes)} {weight} at these stock levels, for about the same cost"
    text = (
        f"Going from {percent(100 * value.on_time_now)} to {percent(100 * value.on_time_then)} of slow"
        f" orders on time {saved}."
    )
    if (replanned := value.saved_if_replanned_per_year) is None:
        return text
    priced = plan.target.kind is TargetKind.CARBON_PRICE
    same = (
        "at the same carbon price"
        if priced
        else f"under the same {'share' if plan.target.kind.is_share else 'cap'}"
    )
    return (
        f"{text} A new plan {same}"
        f" {_saves(replanned)} {'roughly ' * rough}{money(abs(replanned), currency, 2)} a year"
        f"{', its charge included' * priced}."
    )


def minimums_sentence(costs: MinimumCosts) -> str:
    products, dearest, price = costs.assortment, costs.cost_with_carbon_per_year, costs.carbon_price_per_tonne
    if not dearest.sum() > 0:
        return "Together, the minimum orders cost nothing in this plan."
    named = [
        f"{products.title(products.sku[row])} ({money(cost, products.currency, 2)})"
        for row, cost in zip(costs.rows[:_NAMED], dearest, strict=False)
        if cost > 0
    ]
    carbon = f", counting carbon at this plan's {money(price, products.currency)} a tonne" if price else ""
    return (
        f"Keeping to the minimum order of {count(len(costs.rows), 'product')} costs"
        f" about {money(dearest.sum(), products.currency, 2)} a year{carbon}. The dearest: {some(named)}."
    )


def minimums_note(follows_forecast: bool) -> str:
    return (
        "Each product is planned with and without its minimum. Set the result against any discount that the"
        " minimum buys. The last column is the surest: its split into money and tonnes is rough, since"
        " several rules cost about the same."
    ) + " Under the forecast rule one product's figures are rough." * follows_forecast
