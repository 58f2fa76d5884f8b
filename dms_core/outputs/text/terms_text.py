"""Delays, case packs and minimum orders in words."""

import numpy as np

from dms_core.model import Assortment, count, figure, money, percent, some
from dms_core.model.supply import Terms, mean_delay
from dms_core.stress import CarrierValue, MinimumCosts, mean_on_time, on_time_shares

#: The dearest minimums that a sentence names.
_NAMED = 3


def sizes_sentence(terms: Terms, uses_slow: bool) -> str:
    """How a product's orders are rounded, to follow its rule. Empty if they are not."""
    pack = f"up to whole packs of {figure(terms.order_multiple, 12)}"
    if not (terms.slow_minimum_order and uses_slow):
        return f" Round every order {pack}." if terms.order_multiple else ""
    minimum = f" Raise a slow order that is due to at least {figure(terms.slow_minimum_order, 12)} units"
    return f"{minimum}, and round every order {pack}." if terms.order_multiple else f"{minimum}."


def levels_note(products: Assortment) -> str:
    """What the list's terms add to the explanation of its levels."""
    parts = [
        " A slow order that is due is raised to its minimum." * _any(products.slow_minimum_order),
        " Every order is rounded up to whole packs before the next is worked out."
        * _any(products.order_multiple),
        " Count a shipment by when it will really arrive." * bool(products.slow_delay_chances),
    ]
    return "".join(parts)


def _any(sizes: np.ndarray) -> bool:
    return bool(np.isfinite(sizes).any())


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


def _at_price(price: float, currency: str) -> str:
    return (
        f"with carbon at this plan's {money(price, currency)} a tonne" if price else "with no price on carbon"
    )


def _both(money_amount: float, tonnes: float, currency: str, words: tuple[str, str]) -> str:
    """`words` are the verbs for amounts of 0 or more, and for those below."""
    cash, weight = money(abs(money_amount), currency), f"{figure(abs(tonnes), 2)} t"
    first, second = (words[1] if amount < 0 else words[0] for amount in (money_amount, tonnes))
    return (
        f"{first} {cash} and {weight} a year"
        if first == second
        else f"{first} {cash} a year and {second} {weight}"
    )


def carrier_sentence(value: CarrierValue, currency: str) -> str:
    saved = _both(value.saved_cost_per_year, value.saved_tonnes_per_year, currency, ("saves", "adds"))
    text = (
        f"Going from {percent(100 * value.on_time_now)} to {percent(100 * value.on_time_then)} of slow"
        f" orders on time {saved}, {_at_price(value.carbon_price_per_tonne, currency)}."
    )
    if (under_cap := value.saved_cost_under_cap_per_year) is None:
        return text
    verb = "saves" if under_cap >= 0 else "adds"
    return (
        f"{text} If you keep the cap in tonnes instead, it {verb} {money(abs(under_cap), currency)} a year."
    )


def minimums_sentence(costs: MinimumCosts) -> str:
    products, dearest = costs.assortment, costs.cost_with_carbon_per_year
    if not dearest.max(initial=0) > 0:
        return "The minimum orders cost nothing in this plan."
    added = _both(
        costs.cost_per_year.sum(), costs.tonnes_per_year.sum(), products.currency, ("adds", "saves")
    )
    named = [
        f"{products.title(products.sku[row])} ({money(cost, products.currency)})"
        for row, cost in zip(costs.rows[:_NAMED], dearest, strict=False)
        if cost > 0
    ]
    return (
        f"Keeping to the minimum order of {count(len(costs.rows), 'product')} {added},"
        f" {_at_price(costs.carbon_price_per_tonne, products.currency)}. The dearest a year, carbon included:"
        f" {some(named)}."
    )


def minimums_note(follows_forecast: bool) -> str:
    return (
        "Each product is planned with and without its minimum. Set the result against any discount that the"
        " minimum buys. A minimum can save tonnes, since the larger stock needs fewer rush orders."
    ) + " Under the forecast rule one product's figures are rough." * follows_forecast
