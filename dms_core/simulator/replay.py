"""A policy followed period by period, in the paper's order of events and in the user's units.

This is the check on the kernel, so it shares nothing with it: no overshoot, no lots, no convolution.
"""

from dataclasses import dataclass, field

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import Bools, Floats, Ints, Policy
from dms_core.model.supply import HAIR, SteadyTimetable, Terms


@dataclass(frozen=True)
class Replay:
    """One entry a period."""

    demand: Floats
    #: On hand less backlog, at the period's end.
    net_stock: Floats
    #: What leaves by each mode.
    fast_order: Floats
    slow_order: Floats
    #: Empty without production time.
    purchase_order: Floats = field(default_factory=lambda: np.empty(0))

    @property
    def on_hand(self) -> Floats:
        return np.maximum(self.net_stock, 0)

    @property
    def backlog(self) -> Floats:
        return np.maximum(-self.net_stock, 0)

    @property
    def served_late(self) -> Floats:
        return np.minimum(self.demand, self.backlog)


def replay(
    policy: Policy,
    fast_lead_time: int,
    slow_lead_time: int,
    demand: Floats,
    warm_up: int = 0,
    terms: Terms | None = None,
    delays: Ints | None = None,
    timetable: SteadyTimetable | None = None,
) -> Replay:
    """Start with full stock and nothing on its way; leave the first `warm_up` periods out.

    Orders take their sizes from `terms`. The slow order of period t is `delays[t]` periods late. The
    `timetable`'s year begins after the warm-up.
    """
    fast = -np.inf if policy.fast_base_stock is None else float(policy.fast_base_stock)
    slow = -np.inf if policy.slow_base_stock is None else float(policy.slow_base_stock)
    cap = np.inf if policy.slow_order_cap is None else float(policy.slow_order_cap)
    demand, terms = np.array(demand, dtype=float), terms or Terms()
    sizes = float(terms.order_multiple), float(terms.slow_minimum_order)
    delays = np.zeros(len(demand), np.int64) if delays is None else np.array(delays, np.int64)
    if timetable:
        from_timetable = _with_timetable(
            (fast, slow),
            (int(fast_lead_time), int(slow_lead_time)),
            demand,
            warm_up,
            sizes,
            delays,
            timetable,
        )
        return Replay(demand[warm_up:], *(values[warm_up:] for values in from_timetable))
    series = _follow(fast, slow, cap, int(fast_lead_time), int(slow_lead_time), demand, *sizes, delays)
    return Replay(demand[warm_up:], *(values[warm_up:] for values in series))


def draw_delays(terms: Terms, generator: np.random.Generator, periods: int) -> Ints:
    """For the slow order of each period, independently. A punctual product takes nothing from `generator`."""
    chances = terms.slow_delay_chances
    return generator.choice(len(chances), periods, p=chances) if chances else np.zeros(periods, np.int64)


@compiled
def _placed(need: float, multiple: float, minimum: float) -> float:
    if multiple == 0 and minimum == 0:
        return max(need, 0.0)
    if need <= HAIR:
        return 0.0
    order = max(need, minimum)
    return multiple * np.ceil((order - HAIR) / multiple) if multiple else order


@compiled
def _follow(
    fast_level: float,
    slow_level: float,
    cap: float,
    fast_lead: int,
    slow_lead: int,
    demand: Floats,
    multiple: float,
    minimum: float,
    delays: Ints,
) -> tuple[Floats, Floats, Floats]:
    periods, longest = len(demand), slow_lead
    for delay in delays:
        longest = max(longest, slow_lead + delay)
    arriving = np.zeros(periods + longest + 1)
    net_stock, fast_orders, slow_orders = np.empty(periods), np.empty(periods), np.empty(periods)
    stock = max(fast_level, slow_level)
    for t in range(periods):
        stock += arriving[t]
        arriving[t] = 0.0

        position = stock
        for due in range(t + 1, t + fast_lead + 1):
            position += arriving[due]
        fast_orders[t] = _placed(fast_level - position, multiple, 0.0)
        arriving[t + fast_lead] += fast_orders[t]

        position = stock
        for due in range(t, t + longest + 1):
            position += arriving[due]
        slow_orders[t] = _placed(min(slow_level - position, cap), multiple, minimum)
        arriving[t + slow_lead + delays[t]] += slow_orders[t]

        stock += arriving[t]  # orders with a lead time of 0 arrive before demand
        stock -= demand[t]
        net_stock[t] = stock
    return net_stock, fast_orders, slow_orders


def _with_timetable(
    levels: tuple[float, float],
    leads: tuple[int, int],
    demand: Floats,
    warm_up: int,
    sizes: tuple[float, float],
    delays: Ints,
    timetable: SteadyTimetable,
) -> Floats:
    """The series of a `Replay` from `net_stock` on. It works out ready dates itself, to check `Turns`."""
    year, production = timetable.year, timetable.year.production_time
    # Far enough for the order after the last to be ready, however few periods of a year are open.
    beyond = (production + year.order_cycle + 2) * timetable.periods_a_year
    calendar = np.arange(len(demand) + beyond) - warm_up
    fast_open, slow_open = (
        np.isin(np.arange(timetable.periods_a_year), closed, invert=True)[calendar % timetable.periods_a_year]
        for closed in (year.fast_closed, year.slow_closed)
    )
    order_periods = calendar % year.order_cycle == year.order_period
    if not production:
        order_periods &= slow_open
    series, due = np.zeros((4, len(demand))), np.zeros((2, len(calendar) + leads[1] + int(delays.max()) + 1))
    rule = production, year.order_cycle, timetable.demand_a_period, timetable.in_whole_units
    _follow_timetable(
        levels, leads, rule, fast_open, slow_open, order_periods, demand, sizes, delays, due, series
    )
    return series if production else series[:3]


@compiled
def _next(allowed: Bools, after: int) -> int:
    period = after + 1
    while not allowed[period]:
        period += 1
    return period


@compiled
def _ready(is_open: Bools, ordered: int, production: int) -> int:
    period = _next(is_open, ordered - 1)
    for _ in range(production):
        period = _next(is_open, period)
    return period


@compiled
def _mean_demand(periods: int, a_period: float, in_whole_units: bool) -> float:
    return np.rint(periods * a_period) if in_whole_units else periods * a_period


@compiled
def _follow_timetable(
    levels: tuple[float, float],
    leads: tuple[int, int],
    rule: tuple[int, int, float, bool],
    fast_open: Bools,
    slow_open: Bools,
    order_periods: Bools,
    demand: Floats,
    sizes: tuple[float, float],
    delays: Ints,
    due: Floats,
    series: Floats,
) -> None:
    (fast_level, slow_level), (fast_lead, slow_lead), (multiple, minimum) = levels, leads, sizes
    production, cycle, a_period, whole = rule
    arriving, becoming_ready, only_flies = due[0], due[1], slow_level == -np.inf
    usual_wait = cycle if production else 1
    stock = max(fast_level, slow_level)
    on_order, ready_periods = 0.0, np.zeros(len(slow_open), np.bool_)
    for ordered in range(_next(order_periods, _next(slow_open, len(demand))) + 1):
        if order_periods[ordered]:
            ready_periods[_ready(slow_open, ordered, production)] = True
    for t in range(len(demand)):
        stock, on_order = stock + arriving[t], on_order - arriving[t]
        arriving[t] = fast = slow = purchase = 0.0

        if becoming_ready[t] > 0 if production else fast_open[t]:
            wait = _next(ready_periods if production else fast_open, t) - t
            # The periods that the flight covers beyond its lead time, now and in a usual period.
            most = wait if only_flies else max(slow_lead - fast_lead, 1)
            stretch, usual = min(wait, most) - 1, min(usual_wait, most) - 1
            level = fast_level + _mean_demand(stretch - usual, a_period, whole)
            position, shortfall = stock, 0.0
            for ahead in range(fast_lead + stretch + 1):
                position += arriving[t + ahead]
                if ahead >= fast_lead:
                    still_to_sell = _mean_demand(fast_lead + stretch - ahead, a_period, whole)
                    shortfall = max(shortfall, level - still_to_sell - position)
            fast = _placed(shortfall, multiple, 0.0)
            if production:
                fast = becoming_ready[t] if only_flies else min(fast, becoming_ready[t])
                slow = becoming_ready[t] - fast
            else:
                on_order += fast

        if order_periods[t] and (production or not only_flies):
            wait = _ready(slow_open, _next(order_periods, t), production) - t
            level = fast_level if only_flies else slow_level
            level += _mean_demand(wait - production - cycle, a_period, whole)
            order = _placed(level - stock - on_order, multiple, minimum)
            on_order += order
            if production:
                purchase = order
                becoming_ready[_ready(slow_open, t, production)] += order
            else:
                slow = order

        arriving[t + fast_lead] += fast
        arriving[t + slow_lead + delays[t]] += slow
        stock, on_order = stock + arriving[t] - demand[t], on_order - arriving[t]
        series[0, t], series[1, t], series[2, t], series[3, t] = stock, fast, slow, purchase
