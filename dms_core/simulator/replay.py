"""A policy followed period by period, in the paper's order of events and in the user's units.

This is the check on the kernel, so it shares nothing with it: no overshoot, no lots, no convolution.
"""

from dataclasses import dataclass

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import Floats, Policy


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
    policy: Policy, fast_lead_time: int, slow_lead_time: int, demand: Floats, warm_up: int = 0
) -> Replay:
    """Start with full stock and nothing on its way; leave the first `warm_up` periods out."""
    fast = -np.inf if policy.fast_base_stock is None else float(policy.fast_base_stock)
    slow = -np.inf if policy.slow_base_stock is None else float(policy.slow_base_stock)
    cap = np.inf if policy.slow_order_cap is None else float(policy.slow_order_cap)
    demand = np.array(demand, dtype=float)
    series = _follow(fast, slow, cap, int(fast_lead_time), int(slow_lead_time), demand)
    return Replay(demand[warm_up:], *(values[warm_up:] for values in series))


@compiled
def _follow(
    fast_level: float, slow_level: float, cap: float, fast_lead: int, slow_lead: int, demand: Floats
) -> tuple[Floats, Floats, Floats]:
    periods = len(demand)
    arriving = np.zeros(periods + slow_lead + 1)
    net_stock, fast_orders, slow_orders = np.empty(periods), np.empty(periods), np.empty(periods)
    stock = max(fast_level, slow_level)
    for t in range(periods):
        stock += arriving[t]
        arriving[t] = 0.0

        position = stock
        for due in range(t + 1, t + fast_lead + 1):
            position += arriving[due]
        fast_orders[t] = max(fast_level - position, 0.0)
        arriving[t + fast_lead] += fast_orders[t]

        position = stock
        for due in range(t, t + slow_lead + 1):
            position += arriving[due]
        slow_orders[t] = min(max(slow_level - position, 0.0), cap)
        arriving[t + slow_lead] += slow_orders[t]

        stock += arriving[t]  # orders with a lead time of 0 arrive before demand
        stock -= demand[t]
        net_stock[t] = stock
    return net_stock, fast_orders, slow_orders
