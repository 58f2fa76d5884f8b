"""A plan's coming year, period by period: the forecast, the levels and the orders to expect."""

from dataclasses import dataclass

import numpy as np

from dms_core.model import Assortment, Bools, Floats, Plan, SupplyCalendar, timetables_of
from dms_core.model.supply import placeable
from dms_core.solver import Planner


@dataclass(frozen=True, eq=False)
class OrderCalendar:
    """Units, a row a product and a column a period. The year opens with the pipeline in balance."""

    forecast: Floats
    fast_base_stock: Floats
    slow_base_stock: Floats
    #: What leaves by each mode.
    expected_fast_order: Floats
    expected_slow_order: Floats
    #: What goes into production.
    expected_purchase_order: Floats

    @classmethod
    def of(cls, planner: Planner, plan: Plan) -> "OrderCalendar":
        products = plan.assortment
        first, year = products.past_periods, products.period.per_year
        schedule = planner.rule.schedule(first)
        levels = np.array([schedule(plan.products, first + period)[:2] for period in range(year)])
        fast_level, slow_level = levels[:, 0].T, levels[:, 1].T
        demand, flown = (each[:, :year] for each in planner.rule.flows(plan.products))
        supply = _Supply(products, only_flies=np.isnan(slow_level[:, 0]))
        orders = supply.orders(np.fmax(fast_level, slow_level), demand)
        fast, slow = supply.without_production(orders[:, -year:], flown)
        purchase = np.zeros(demand.shape)
        if (made := np.isfinite(products.production_time)).any():
            with_production = supply.with_production(orders, flown)
            fast, slow, purchase = np.where(made[:, None], with_production, (fast, slow, purchase))
        return cls(demand, fast_level, slow_level, fast, slow, purchase)


class _Supply:
    """The coming year, and before it the periods whose purchase orders may become ready in it."""

    def __init__(self, products: Assortment, only_flies: Bools) -> None:
        now, self._year = products.past_periods, products.period.per_year
        self._before = SupplyCalendar(products, now - self._year, now).longest_wait * products.has_production
        self._turns = turns = SupplyCalendar(products, now - self._before, now + self._year).turns()
        self._only_flies, self._is_sized = only_flies[:, None], products.is_sized
        self._lead_time = np.where(only_flies, products.fast_lead_time, products.slow_lead_time)[:, None]
        flies_at_will = self._only_flies & np.isnan(products.production_time)[:, None]
        #: Whether the higher level is topped up in each period.
        self._tops_up = np.where(flies_at_will, turns.flies, turns.orders)
        #: The periods from each until the next order can leave.
        self._next_goods = np.where(flies_at_will, turns.next_flight, turns.next_goods)
        self._periods = np.arange(-self._before, self._year)
        arrival = now + self._periods + turns.ready_in + self._lead_time
        self._tops_up &= arrival <= timetables_of(products).last_sale[:, None]
        self._pack = np.nan_to_num(products.order_multiple, nan=1.0)
        self._least = placeable(self._pack, self._pack, products.slow_minimum_order)

    def orders(self, level: Floats, demand: Floats) -> Floats:
        """What is ordered in each period, by either mode.

        Up to the first order of the year, each covers the demand from its arrival until the next one's. Later
        ones replace what was sold, and follow the level. Stock cannot be sent back, so a fall is worked off.
        """
        arrives = self._periods + self._turns.ready_in + self._lead_time
        next_arrives = self._periods + self._next_goods + self._lead_time
        covered = _sold_before(demand, next_arrives) - _sold_before(demand, arrives)
        orders = np.where(self._tops_up, covered, 0.0)
        coming, tops_up = slice(self._before, None), self._tops_up[:, self._before :]
        reached = level + demand.cumsum(axis=1) - demand
        opening = tops_up.argmax(axis=1)[:, None]
        reached += np.take_along_axis(orders[:, coming] - reached, opening, axis=1)
        running = np.maximum.accumulate(np.where(tops_up, reached, 0.0), axis=1)
        orders[:, coming] = np.diff(running, axis=1, prepend=0.0)
        return orders

    def without_production(self, orders: Floats, fast: Floats) -> tuple[Floats, Floats]:
        """The fast and the slow orders of the year. What flies comes off the next slow order."""
        fast, may_ship = np.where(self._only_flies, orders, fast), self._tops_up[:, self._before :]
        shipped = np.where(may_ship & ~self._only_flies, (orders - fast).cumsum(axis=1), 0.0)
        slow = np.diff(np.maximum.accumulate(np.maximum(shipped, 0.0), axis=1), axis=1, prepend=0.0)
        if (sized := self._is_sized).any():
            pack, may_ship = self._pack[sized], (may_ship & ~self._only_flies)[sized]
            flown = _gathered(fast[sized], fast[sized] > 0, pack, pack)
            slow[sized] = _gathered((slow + fast)[sized] - flown, may_ship, pack, self._least[sized])
            fast[sized] = flown
        return fast, slow

    def with_production(self, orders: Floats, fast: Floats) -> Floats:
        """What leaves by the fast and by the slow mode in the year, and its purchase orders."""
        orders, sized = orders.copy(), self._is_sized
        orders[sized] = _gathered(orders[sized], self._tops_up[sized], self._pack[sized], self._least[sized])
        ready, ready_at = np.zeros(fast.shape), self._periods + self._turns.ready_in
        rows, columns = np.nonzero((ready_at >= 0) & (ready_at < self._year))
        np.add.at(ready, (rows, ready_at[rows, columns]), orders[rows, columns])
        fast = fast.copy()
        fast[sized] = _gathered(fast[sized], ready[sized] > 0, self._pack[sized], self._pack[sized])
        fast = np.where(self._only_flies, ready, np.minimum(fast, ready))
        return np.array((fast, ready - fast, orders[:, self._before :]))


def _sold_before(demand: Floats, periods: np.ndarray) -> Floats:
    """The demand from period 0 up to each of `periods`. Other years are taken to be like this one."""
    sums = np.pad(demand.cumsum(axis=1), ((0, 0), (1, 0)))
    years, rest = np.divmod(periods, demand.shape[1])
    return np.asarray(years * sums[:, -1:] + np.take_along_axis(sums, rest, axis=1), float)


def _gathered(wanted: Floats, allowed: Bools, pack: Floats, least: Floats) -> Floats:
    """Orders that can be placed, whose running total stays within half the `least` of the wanted one."""
    orders, owed = np.zeros(wanted.shape), np.zeros(len(wanted))
    for period in range(wanted.shape[1]):
        owed += wanted[:, period]
        is_due = allowed[:, period] & (2 * owed > least)
        orders[:, period] = np.where(is_due, np.maximum(pack * np.rint(owed / pack), least), 0.0)
        owed -= orders[:, period]
    return orders
