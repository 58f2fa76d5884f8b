"""A whole list's stock, moved on one period at a time under levels that may change."""

import math

import numpy as np

from dms_core.model import Assortment, Floats, Ints, SupplyCalendar, timetables_of
from dms_core.rules.ordering import Buyer, Levels, Orders, Positions


def lead_in_periods(products: Assortment) -> int:
    """How long a stockroom runs before it counts: half a year from when its first orders are ready."""
    wait = timetables_of(products).longest_usual_wait
    return max(math.ceil(products.period.per_year / 2), products.longest_lead_time + 1) + wait


class Stockroom:
    """It opens in the `calendar`'s first period, with stock up to the higher level and nothing on order.

    It may hold several `copies` of the list, one after the other.
    """

    def __init__(self, calendar: SupplyCalendar, opening: Levels, copies: int = 1) -> None:
        products = calendar.products
        self._buyer = Buyer(calendar, np.tile(np.arange(len(products)), copies))
        self._now, self._has_production = calendar.start, products.has_production
        self._fast_lead, self._slow_lead = (
            np.tile(each, copies) for each in (products.fast_lead_time, products.slow_lead_time)
        )
        self._is_made_to_order = np.tile(np.isfinite(products.production_time), copies)
        #: On hand less backlog, at the end of the last period.
        self.net_stock = np.maximum(np.fmax(opening.fast, opening.slow), 0.0)
        self._near, self._whole = self.net_stock.copy(), self.net_stock.copy()
        self._products = np.arange(len(self.net_stock))
        # Rings with a row a period: what arrives in it, which slow orders come within the fast lead time in
        # it, and what becomes ready in it.
        self._arriving, self._nearing = np.zeros((2, products.longest_lead_time + 1, len(self.net_stock)))
        self._ready = np.zeros((calendar.longest_wait + 1, len(self.net_stock)))

    def orders(self, levels: Levels) -> Orders:
        """What these levels ask for now. Nothing is placed."""
        now, ring = self._now, len(self._nearing)
        near = self._near + self._nearing[now % ring]
        fast = self._buyer.fast_positions(now, levels, near, self._nearing, (now + 1) % ring)
        return self._buyer.orders(
            now, levels, Positions(fast, self._whole, self._ready[now % len(self._ready)])
        )

    def advance(self, levels: Levels, demand: Floats, delay: Ints | int = 0) -> tuple[Orders, Floats]:
        """Place the orders, the slow one with its `delay`, take in what arrives, and meet the demand.

        Returns the orders, and the demand that was accepted: all of it, unless the product is sold down.
        """
        fast, slow, purchase = orders = self.orders(levels)
        now, ring, everyone = self._now, len(self._arriving), self._products
        due = now + self._slow_lead + delay
        self._arriving[(now + self._fast_lead) % ring, everyone] += fast
        self._arriving[due % ring, everyone] += slow
        self._nearing[(due - self._fast_lead) % ring, everyone] += slow
        bought = fast + slow
        if self._has_production:
            bought = np.where(self._is_made_to_order, purchase, bought)
            self._ready[now % len(self._ready)] = 0.0
            self._ready[(now + self._buyer.ready_in(now)) % len(self._ready), everyone] += purchase
        demand = self._buyer.sellable(now, levels, demand, self._whole + bought)
        self.net_stock = self.net_stock + self._arriving[now % ring] - demand
        self._near += self._nearing[now % ring] + fast - demand
        self._whole += bought - demand
        self._arriving[now % ring] = self._nearing[now % ring] = 0.0
        self._now += 1
        return orders, demand
