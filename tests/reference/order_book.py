"""Purchase orders kept as a planner would, straight from docs/purchasing.md. It imports nothing of ours."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import count


@dataclass(frozen=True)
class Supplier:
    fast_lead: int
    slow_lead: int
    production: int = 0
    cycle: int = 1
    order_period: int = 0
    closed: frozenset = frozenset()
    #: If set, the closed periods come back after so many.
    year: int = 0

    def is_open(self, period):
        return (period % self.year if self.year else period) not in self.closed

    def orders_in(self, period):
        return (period - self.order_period) % self.cycle == 0 and (self.production or self.is_open(period))

    def ready(self, ordered):
        open_periods = (period for period in count(ordered) if self.is_open(period))
        return next(period for before, period in enumerate(open_periods) if before == self.production)

    def next_goods(self, now):
        """When the order after this period's can leave."""
        return self.ready(next(period for period in count(now + 1) if self.orders_in(period)))

    def next_flight(self, now):
        if not self.production:
            return next(period for period in count(now + 1) if self.is_open(period))
        readies = (self.ready(period) for period in count(now - 30) if self.orders_in(period))
        return next(period for period in readies if period > now)

    def fast_cover(self, now):
        return max(min(self.next_flight(now) - now + self.fast_lead, self.slow_lead), self.fast_lead + 1)


def steady_levels(supplier, now, row):
    """The two levels of a policy CSV's `row` in this period; None for a mode that is not used."""
    fast, slow = (
        None if math.isnan(row[name]) else row[name] for name in ("fast_base_stock", "slow_base_stock")
    )
    longer = supplier.next_goods(now) - now - supplier.production - supplier.cycle
    if slow is None:
        longer = longer if supplier.production else supplier.next_flight(now) - now - 1
        return fast + round(longer * row["fast_level_step"]), None
    if fast is not None:
        fast += round((supplier.fast_cover(now) - row["fast_cover"]) * row["fast_level_step"])
    return fast, slow + round(longer * row["fast_level_step"])


def placed(supplier, now, levels, step, net, arriving, readying):
    """(purchase order, fast, slow). The books hold units by period; `net` is before today's arrivals."""
    fast_level, slow_level = levels
    whole, shortfall = net + sum(arriving.values()) + sum(readying.values()), 0
    if fast_level is not None and supplier.is_open(now):
        cover = supplier.fast_cover(now) if slow_level is not None else supplier.fast_lead + 1
        for periods in range(supplier.fast_lead + 1, cover + 1):
            in_time = net + sum(units for due, units in arriving.items() if due < now + periods)
            shortfall = max(shortfall, fast_level - round((cover - periods) * step) - in_time)
    if not supplier.production:
        ships = slow_level is not None and supplier.orders_in(now)
        return 0, shortfall, max(slow_level - whole - shortfall, 0) if ships else 0
    top, ready = fast_level if slow_level is None else slow_level, readying.get(now, 0)
    fast = ready if slow_level is None else min(shortfall, ready)
    return max(top - whole, 0) if supplier.orders_in(now) else 0, fast, ready - fast


def long_run(supplier, row, chances, years=5):
    """Exact means a period, from the chance of every state: the law of net stock, and the units flown."""
    opening = max(level for level in steady_levels(supplier, 0, row) if level is not None)
    states, net_law, flown = {(opening, (), ()): 1.0}, defaultdict(float), 0.0
    for now in range(years * supplier.year):
        after, levels = defaultdict(float), steady_levels(supplier, now, row)
        weight = (now >= (years - 1) * supplier.year) / supplier.year
        for (net, *books), chance in states.items():
            arriving, readying = (defaultdict(int, each) for each in books)
            bought, fast, slow = placed(
                supplier, now, levels, row["fast_level_step"], net, arriving, readying
            )
            readying.pop(now, 0)
            readying[supplier.ready(now)] += bought
            arriving[now + supplier.fast_lead] += fast
            arriving[now + supplier.slow_lead] += slow
            stock = net + arriving.pop(now, 0)
            books = [tuple(sorted(item for item in each.items() if item[1])) for each in (arriving, readying)]
            flown += weight * chance * fast
            for demand, likely in enumerate(chances):
                after[stock - demand, *books] += chance * likely
                net_law[stock - demand] += weight * chance * likely
        states = after
    return net_law, flown
