"""What a policy orders this period."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from dms_core.model import InputError, Plan, Problem, Stock, match_loosely


@dataclass(frozen=True)
class Order:
    sku: str
    #: Net stock plus what arrives within the fast lead time, and plus everything on its way.
    fast_position: float
    whole_position: float
    fast_order: float
    slow_order: float


def orders_for(plan: Plan, stocks: Iterable[Stock]) -> list[Order]:
    known = plan.assortment.position
    stocks = _with_listed_codes(list(stocks), known)
    remedy = "Check the spelling, or leave it out."
    if unknown := [
        Problem("Not in the product list.", remedy, s.row, sku=s.sku) for s in stocks if s.sku not in known
    ]:
        raise InputError(unknown)
    return [_order(plan, stock) for stock in stocks]


def _with_listed_codes(stocks: list[Stock], known: Collection[str]) -> list[Stock]:
    """A code may differ in letter case or leading zeros, if only one product without a row can be meant."""
    unknown = [index for index, stock in enumerate(stocks) if stock.sku not in known]
    if not unknown:
        return stocks
    listed, without_row = stocks.copy(), set(known) - {stock.sku for stock in stocks}
    for at, sku in match_loosely((stocks[index].sku for index in unknown), without_row):
        listed[unknown[at]] = replace(stocks[unknown[at]], sku=sku)
    return listed


def _order(plan: Plan, stock: Stock) -> Order:
    index = plan.assortment.position[stock.sku]
    policy, lead_time = plan.products.policy(index), plan.assortment.fast_lead_time[index]
    net, terms = stock.on_hand - stock.backlog, plan.assortment.terms(index)
    near = net + sum(units for due, units in stock.due.items() if due <= lead_time)
    whole = net + sum(stock.due.values())
    fast = slow = 0.0
    if policy.fast_base_stock is not None:
        fast = terms.fast_order(max(policy.fast_base_stock - near, 0.0))
    if policy.slow_base_stock is not None:
        slow = max(policy.slow_base_stock - whole - fast, 0.0)
    if policy.slow_order_cap is not None:
        slow = min(slow, policy.slow_order_cap)
    return Order(stock.sku, near, whole, round(fast, 9), round(terms.slow_order(slow), 9))
