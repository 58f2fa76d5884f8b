"""What a stress test changes in a product list. A change stops at the model's bounds."""

from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum

import numpy as np

from dms_core.model import (
    MAX_AMOUNT,
    MAX_COST_RATIO,
    MAX_DEMAND,
    MAX_DEMAND_CV,
    MAX_LEAD_TIME,
    MIN_AMOUNT,
    Assortment,
    Floats,
    Period,
    canals_used,
    percent,
    with_canal_closed,
)
from dms_core.model.supply import CANALS
from dms_core.stress.punctuality import mean_on_time, on_time_shares, with_on_time_shares

_INSIDE = 1 - 1e-9  # keeps rounding from stepping over a bound
#: An empirical law is repeated to at least this many periods, so that a few more change it by little.
_FINE_HISTORY = 200


class Factor(StrEnum):
    """Amounts are percent changes, but whole periods for the lead time, and 1 for a closed canal.

    For the share on time, they are the percent of late orders that are avoided.
    """

    DEMAND = "demand"
    VARIABILITY = "variability"
    SLOW_LEAD_TIME = "slow-lead-time"
    ON_TIME = "on-time"
    FAST_PRICE = "fast-price"
    SERVICE = "service"
    EMISSION = "emission"
    SUEZ = "suez"
    PANAMA = "panama"

    @property
    def is_canal(self) -> bool:
        return self.value in CANALS

    def bears_on(self, products: Assortment) -> bool:
        if self is Factor.ON_TIME:
            return bool(products.slow_delay_chances)
        return not self.is_canal or self.value in canals_used(products)

    @property
    def label(self) -> str:
        return {
            "demand": "Demand level",
            "variability": "Demand variability",
            "slow-lead-time": "Slow lead time",
            "on-time": "Slow orders on time",
            "fast-price": "Fast freight price",
            "service": "Service level",
            "emission": "Emission factors",
            **CANALS,
        }[self.value]

    @property
    def meaning(self) -> str:
        return {
            "demand": "Every product sells more or less, with swings in proportion.",
            "variability": "The same sales on average, with wider or narrower swings.",
            "slow-lead-time": "The slow mode takes longer, or less long.",
            "on-time": "From half as many late orders again, to none. The late ones are as late as now.",
            "fast-price": "The fast mode's freight rate changes.",
            "service": "Backorders cost from half to twice as much, which moves the service level aimed for.",
            "emission": "Both modes emit more or less a unit than the factors say.",
            **dict.fromkeys(
                CANALS, "Ships go round, which takes longer and emits more. Rates stay the same."
            ),
        }[self.value]

    def amounts(self, period: Period) -> tuple[float, ...]:
        """The changes that are tried, in rising order with 0 among them."""
        if self.is_canal:
            return 0, 1
        if self is Factor.SLOW_LEAD_TIME:
            return {"day": (-7, 0, 7, 14, 21), "week": (-1, 0, 1, 2, 3), "month": (-1, 0, 1)}[period.value]
        return {
            "demand": (-20, -10, 0, 10, 20),
            "variability": (-30, -15, 0, 15, 30),
            "on-time": (-50, 0, 25, 50, 100),
            "fast-price": (-50, -25, 0, 50, 100),
            "service": (-50, -25, 0, 50, 100),
            "emission": (-20, -10, 0, 10, 20),
        }[self.value]

    def apply(self, products: Assortment, amount: float, in_order: bool = False) -> Assortment:
        """With `in_order`, the history stays one that can be forecast: in its order, and in whole units."""
        if amount == 0:
            return products
        if self.is_canal:
            return with_canal_closed(products, self.value)
        if in_order and self in (Factor.DEMAND, Factor.VARIABILITY):
            changed = _SCALINGS[self](replace(products, empirical=False), 1 + amount / 100)
            history = (
                changed.history if self is Factor.DEMAND else _swinging(products.history, 1 + amount / 100)
            )
            whole = (np.nan_to_num(products.history) % 1 == 0).all(axis=1, keepdims=True)
            rounded = np.diff(np.rint(np.nancumsum(history, axis=1)), axis=1, prepend=0.0) + 0 * history
            return replace(changed, history=np.minimum(np.where(whole, rounded, history), MAX_DEMAND))
        if self is Factor.SLOW_LEAD_TIME:
            return _with_delay(products, int(amount))
        return _SCALINGS[self](products, 1 + amount / 100)

    def describe(self, amount: float, changed: Assortment, today: Assortment | None = None) -> str:
        """+20%, −1 week; for the service level and the share on time, the new mean."""
        if self is Factor.ON_TIME:
            return percent(100 * mean_on_time(changed, today))
        if self is Factor.SERVICE:
            return percent(mean_service_percent(changed))
        if amount == 0:
            return "as now"
        if self.is_canal:
            return "closed"
        unit = f" {changed.period}{'s' * (abs(amount) != 1)}" if self is Factor.SLOW_LEAD_TIME else "%"
        return f"{amount:+g}{unit}".replace("-", "−")


def mean_service_percent(products: Assortment) -> float:
    return 100 * float(np.mean(products.backorder_cost / (products.backorder_cost + products.holding_cost)))


def _bounded(values: Floats, largest: float | Floats = MAX_AMOUNT) -> Floats:
    return np.where(values > 0, np.clip(values, MIN_AMOUNT, largest), 0.0)


def _with_demand(products: Assortment, times: float) -> Assortment:
    peak = np.fmax.reduce(products.history, axis=1, initial=0.0)
    largest = np.maximum.reduce([products.demand_mean, products.demand_std, peak, np.ones(len(products))])
    each = np.minimum(times, np.maximum(_INSIDE * MAX_DEMAND / largest, 1.0))
    mean = _bounded(products.demand_mean * each)
    deviation = _bounded(products.demand_std * each, MAX_DEMAND_CV * mean)
    history, forecast = (
        products.history * each[:, None],
        np.minimum(products.forecast * each[:, None], MAX_DEMAND),
    )
    return replace(products, demand_mean=mean, demand_std=deviation, history=history, forecast=forecast)


def _swinging(history: Floats, times: float) -> Floats:
    """The same totals and seasons, with each period `times` as far from the mean of its neighbours.

    Sales stay at 0 or more, so the swings of a lumpy seller can widen only a little.
    """
    from dms_core.forecast import around, ratio

    usual = ratio(around(np.nan_to_num(history), 7), around(np.isfinite(history), 7))
    swung = np.maximum(usual + times * (history - usual), 0.0)
    return swung * ratio(np.nansum(history, axis=1), np.nansum(swung, axis=1))[:, None]


def _with_variability(products: Assortment, times: float) -> Assortment:
    largest = np.minimum(MAX_DEMAND_CV * products.demand_mean, MAX_DEMAND)
    deviation = _bounded(products.demand_std * times, largest)
    if not (products.empirical and products.has_history):
        return replace(products, demand_std=deviation)
    rows = [_spread(row[np.isfinite(row)], times) for row in products.history]
    history = np.full((len(rows), max(map(len, rows))), np.nan)
    for index, row in enumerate(rows):
        history[index, : len(row)] = row
    return replace(products, demand_std=deviation, history=history)


def _spread(sales: Floats, times: float) -> Floats:
    """An empirical law with the same mean and `times` the deviation.

    The values move away from their mean until the smallest reaches 0. Beyond that, which is at once for
    intermittent demand, sales come less often and in larger amounts.
    """
    if len(sales) == 0 or sales.min() == sales.max():
        return sales
    mean = sales.mean()
    stretch = min(times, mean / (mean - sales.min()))
    spread = np.maximum(mean + stretch * (sales - mean), 0.0)
    if stretch < times:
        spread = np.tile(spread, -(-_FINE_HISTORY // len(sales)))
        idle = round(len(spread) * ((times**2 * sales.var() + mean**2) / np.mean(spread**2) - 1))
        spread = np.append(spread * (1 + idle / len(spread)), np.zeros(idle))
    return spread if spread.max() <= MAX_DEMAND else sales


def _with_delay(products: Assortment, periods: int) -> Assortment:
    shortest = np.where(products.has_fast, products.fast_lead_time, 0)
    return replace(
        products, slow_lead_time=np.clip(products.slow_lead_time + periods, shortest, MAX_LEAD_TIME)
    )


def _with_fewer_late(products: Assortment, times: float) -> Assortment:
    return with_on_time_shares(products, np.maximum(1 - (2 - times) * (1 - on_time_shares(products)), 0.0))


def _with_fast_price(products: Assortment, times: float) -> Assortment:
    return replace(products, fast_cost=_bounded(products.fast_cost * times))


def _with_backorder_cost(products: Assortment, times: float) -> Assortment:
    holding, widest = products.holding_cost, _INSIDE * MAX_COST_RATIO
    cost = np.clip(products.backorder_cost * times, holding / widest, holding * widest)
    return replace(products, backorder_cost=_bounded(cost))


def _with_emission(products: Assortment, times: float) -> Assortment:
    fast, slow = _bounded(products.fast_emission * times), _bounded(products.slow_emission * times)
    return replace(products, fast_emission=fast, slow_emission=slow)


_SCALINGS: dict[Factor, Callable[[Assortment, float], Assortment]] = {
    Factor.DEMAND: _with_demand,
    Factor.VARIABILITY: _with_variability,
    Factor.ON_TIME: _with_fewer_late,
    Factor.FAST_PRICE: _with_fast_price,
    Factor.SERVICE: _with_backorder_cost,
    Factor.EMISSION: _with_emission,
}
