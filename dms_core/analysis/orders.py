"""What a policy orders this period."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

import numpy as np

from dms_core.model import Assortment, InputError, Plan, Problem, Stock, SupplyCalendar, match_loosely
from dms_core.rules import Buyer, Levels, Positions, coming_levels


@dataclass(frozen=True)
class Order:
    sku: str
    #: Net stock plus what arrives in time for the fast level, and plus everything on order.
    fast_position: float
    whole_position: float
    #: What leaves by each mode.
    fast_order: float
    slow_order: float
    #: What goes into production; 0 for a product without production time.
    purchase_order: float = 0.0


def orders_for(plan: Plan, stocks: Iterable[Stock]) -> list[Order]:
    known = plan.assortment.position
    stocks = _with_listed_codes(list(stocks), known)
    remedy = "Check the spelling, or leave it out."
    if unknown := [
        Problem("Not in the product list.", remedy, s.row, sku=s.sku) for s in stocks if s.sku not in known
    ]:
        raise InputError(unknown)
    _refuse_goods_without_production(stocks, plan.assortment)
    if not stocks:
        return []
    # A product may have several rows, such as one for each warehouse. Each is ordered for by itself.
    products, rows = plan.assortment, np.array([known[stock.sku] for stock in stocks])
    now, levels = products.past_periods, Levels(*(each[rows] for each in coming_levels(plan.products)))
    calendar = SupplyCalendar(products, now, now + 1)
    buyer, fast_lead = Buyer(calendar, rows), products.fast_lead_time[rows].tolist()
    near, whole, ready = np.zeros((3, len(stocks)))
    coming = np.zeros((calendar.longest_wait, len(stocks)))
    for at, stock in enumerate(stocks):
        near[at] = net = stock.on_hand - stock.backlog
        whole[at], ready[at] = net + sum(stock.due.values()) + stock.in_production + stock.ready, stock.ready
        for due, units in stock.due.items():
            if due <= fast_lead[at]:
                near[at] += units
            elif due - fast_lead[at] <= len(coming):
                coming[due - fast_lead[at] - 1, at] += units
    positions = Positions(buyer.fast_positions(now, levels, near, coming, 0), whole, ready)
    figures = np.column_stack((positions.fast, whole, *buyer.orders(now, levels, positions))).tolist()
    return [Order(stock.sku, *each) for stock, each in zip(stocks, figures, strict=True)]


def _refuse_goods_without_production(stocks: list[Stock], products: Assortment) -> None:
    """Their mode and arrival would be unknown, and an order that overlooked them far too large."""
    message = "It has goods in production or ready, but the list gives it no production time."
    remedy = "Give it one, or enter these goods under when they will arrive."
    if problems := [
        Problem(message, remedy, stock.row, sku=stock.sku)
        for stock in stocks
        if (stock.in_production or stock.ready)
        and np.isnan(products.production_time[products.position[stock.sku]])
    ]:
        raise InputError(problems)


def _with_listed_codes(stocks: list[Stock], known: Collection[str]) -> list[Stock]:
    """A code may differ in letter case or leading zeros, if only one product without a row can be meant."""
    unknown = [index for index, stock in enumerate(stocks) if stock.sku not in known]
    if not unknown:
        return stocks
    listed, without_row = stocks.copy(), set(known) - {stock.sku for stock in stocks}
    for at, sku in match_loosely((stocks[index].sku for index in unknown), without_row):
        listed[unknown[at]] = replace(stocks[unknown[at]], sku=sku)
    return listed
