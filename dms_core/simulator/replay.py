"""A policy followed period by period, in the paper's order of events and in the user's units.

This is the check on the kernel, so it shares nothing with it: no overshoot, no lots, no convolution.
"""

from dataclasses import dataclass

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import Floats, Ints, Policy
from dms_core.model.supply import HAIR, Terms


@dataclass(frozen=True)
class Replay:
    """One entry a period."""

    demand: Floats
    #: On hand less backlog, at the period's end.
    net_stock: Floats
    fast_order: Floats
    slow_order: Floats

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
) -> Replay:
    """Start with full stock and nothing on its way; leave the first `warm_up` periods out.

    Orders take their sizes from `terms`. The slow order of period t is `delays[t]` periods late.
    """
    fast = -np.inf if policy.fast_base_stock is None else float(policy.fast_base_stock)
    slow = -np.inf if policy.slow_base_stock is None else float(policy.slow_base_stock)
    cap = np.inf if policy.slow_order_cap is None else float(policy.slow_order_cap)
    demand, terms = np.array(demand, dtype=float), terms or Terms()
    sizes = float(terms.order_multiple), float(terms.slow_minimum_order)
    delays = np.zeros(len(demand), np.int64) if delays is None else np.array(delays, np.int64)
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
