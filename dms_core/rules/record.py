"""How far the past year's demand and shortages strayed, as a measure of how far the coming one's may.

What all products share is measured on their total, since it does not cancel over a list as noise does.
"""

import math
from dataclasses import replace
from functools import cached_property
from weakref import WeakKeyDictionary, proxy

import numpy as np

from dms_core.forecast import LIST, TINY, Prospect, ratio
from dms_core.model import Assortment, Floats
from dms_core.rules.outlook import Doubt, Outlook

#: What a list's demand may do in a year before its own history is heard, and how many years that counts as.
_SHARED, _SHARED_WEIGHT = 0.06, 0.5
#: The same where the history holds no full year, and so no season.
_UNSEEN = 0.2
#: What rush freight may do beyond all that the history shows, and how much of its past swings will recur.
_RUSH, _RUSH_PER_SWING = 0.2, 0.6
#: Larger measures come from launches and closures in the past, which a plan does not expect again.
_MOST = Doubt(demand=0.25, rush=0.5)
#: For a list with a forecast and no sales to judge it by.
UNTESTED = Doubt(demand=0.12, rush=0.4)
#: A forecast that must reach over production and an order cycle misses more alike for all products. This
#: adds to the doubt on rush freight, times the share of the slow window that is such waiting.
_RUSH_PER_WAITING = 0.65
_SHORT_BEYOND = 1.0


class Record:
    def __init__(self, prospect: Prospect) -> None:
        self._prospect, self._forecaster = prospect, prospect.forecaster
        self._year = self._forecaster.year

    @cached_property
    def _stretches(self) -> tuple[Floats, Floats]:
        """By product, the totals of stretches of the history and of the same stretches a year earlier.

        With less than a year and a quarter, the history's two halves stand in for them.
        """
        sales, year = self._forecaster.sales, self._year
        past = sales.shape[1]
        lag = year if past >= 1.25 * year else past // 2
        pairs = []
        for stop in range(past, lag + lag // 4, -max(lag, 1))[:4]:
            start = max(stop - lag, lag)
            now, before = sales[:, start:stop], sales[:, start - lag : stop - lag]
            if lag != year:
                season = self._forecaster.seasons.profiles[LIST]
                now, before = (
                    ratio(now, season[:, start:stop]),
                    ratio(before, season[:, start - lag : stop - lag]),
                )
            both = np.isfinite(now + before)
            pairs.append([np.where(both, each, 0.0).sum(axis=1) for each in (now, before)])
        table = np.array(pairs).reshape(-1, 2, len(sales))
        return table[:, 0], table[:, 1]

    @cached_property
    def product_drift(self) -> Floats:
        """The relative standard deviation of each product's yearly total, apart from the list's."""
        now, before = self._stretches
        before = before * ratio(now.sum(axis=1), before.sum(axis=1), 1.0)[:, None]
        change, size = (now - before) ** 2, ((now + before) / 2) ** 2
        own = ratio(change.sum(axis=0), size.sum(axis=0))
        # One or two changes say little about a product, so those that sell about as much have their say.
        order = np.argsort(self._prospect.mean, kind="stable")
        typical = np.empty(len(own))
        for group in np.array_split(order, max(min(len(own) // 10, 8), 1)):
            typical[group] = np.median(own[group]) / 0.455 if len(now) == 1 else own[group].mean()
        return np.sqrt(np.minimum((own + typical) / 2, 1.0) * 0.75)

    @cached_property
    def _misses(self) -> tuple[Floats, Floats, float]:
        """By product and quarter: demand beyond the slow forecast and its error, and that error.

        Also how far the whole list's demand in one period strays from the forecast, as a share.
        """
        prospect, forecaster = self._prospect, self._forecaster
        rows, past = forecaster.sample, forecaster.past
        first = max(min(past // 3, self._year // 2), past - 3 * self._year)
        beyond, error = np.zeros((2, len(prospect.everyone), max(4 * (past - first) // self._year, 1)))
        if not len(rows):
            return beyond, error, 0.0
        view = forecaster.smoothers(rows)
        slow, one = forecaster.windows(view, rows, prospect.slow_window[rows], np.ones_like(rows))
        over = view.realised(prospect.slow_window[rows]) - slow.demand - _SHORT_BEYOND * slow.error
        for table, values in ((beyond, np.fmax(over, 0.0)), (error, np.isfinite(over) * slow.error)):
            parts = np.array_split(values[:, first:past], table.shape[1], axis=1)
            table[rows] = np.column_stack([part.sum(axis=1) for part in parts])
        sold, said = (
            np.nansum((each * view.seen)[:, first:past], axis=0) for each in (view.sales, one.demand)
        )
        return (
            beyond,
            error,
            float(np.sqrt(((sold - said) ** 2).mean()) / max(said.mean(), sold.mean(), TINY)),
        )

    def outlook(
        self,
        products: Assortment,
        demand: Floats,
        fast: Floats,
        rush_per_demand: float,
        bias_per_waiting: float = 0.0,
    ) -> Outlook:
        """`rush_per_demand` is the percent by which rush freight rises when demand is 1% above the plan's.

        `bias_per_waiting` is the `rush_bias` of a list whose slow window would be all waiting.
        """
        sold, flown = demand[:, : self._year].mean(axis=1), fast[:, : self._year].mean(axis=1)
        share, dirtier = np.minimum(ratio(flown, sold), 1.0), products.fast_emission - products.slow_emission
        usual_kg = sold * (products.slow_emission + dirtier * share**2)
        rush_kg = dirtier * flown * (1 - share)
        doubt = self._doubt(usual_kg, rush_kg, rush_per_demand)
        if products.has_timetables:
            wait = np.nan_to_num(products.production_time) + np.nan_to_num(products.order_cycle - 1)
            waiting = np.average(wait / self._prospect.slow_window, weights=np.abs(rush_kg) + TINY)
            wider = math.hypot(doubt.rush, _RUSH_PER_WAITING * waiting)
            doubt = replace(doubt, rush=wider, rush_bias=float(bias_per_waiting * waiting))
        return Outlook.of(products, demand, fast, doubt)

    def _doubt(self, usual_kg: Floats, rush_kg: Floats, rush_per_demand: float) -> Doubt:
        """The first two say how much of each part of the emission is each product's."""
        weight = usual_kg / max(usual_kg.sum(), TINY)
        per_unit = ratio(weight, self._prospect.mean)
        now, before = (np.einsum("kn,n->k", each, per_unit) for each in self._stretches)
        changes = (2 * ratio(now - before, now + before)) ** 2
        seen = self._forecaster.past / self._year
        prior = _SHARED + (_UNSEEN - _SHARED) * float(np.clip(1.5 - seen, 0, 1))
        counts = 0.75 ** np.arange(len(changes)) * (1.0 if seen >= 1.25 else 0.3)
        shared = (_SHARED_WEIGHT * prior**2 + (counts * changes).sum()) / (_SHARED_WEIGHT + counts.sum())
        shared = max(shared, prior**2 * (seen < 1.25))
        demand = math.sqrt(shared + float(((weight * self.product_drift) ** 2).sum()))

        beyond, error, one_period = self._misses
        part = np.abs(rush_kg) / max(np.abs(rush_kg).sum(), TINY)
        per_error = ratio(part, error.sum(axis=1))
        short, exposed = (np.einsum("nq,n->q", each, per_error) for each in (beyond, error))
        rate = ratio(short, exposed)[exposed > 0]
        swing = float(rate.var(ddof=1) / rate.mean() ** 2 / 4) if len(rate) > 2 and rate.any() else 0.1
        drift = shared + float(((part * self.product_drift) ** 2).sum())
        rush = math.sqrt(
            _RUSH**2 + _RUSH_PER_SWING * math.log1p(swing) + math.log1p(rush_per_demand**2 * drift)
        )
        return Doubt(min(demand, _MOST.demand), min(rush, _MOST.rush), one_period)


_RECORDS: WeakKeyDictionary[Prospect, Record] = WeakKeyDictionary()


def record_of(prospect: Prospect) -> Record:
    """It lasts as long as the prospect."""
    return _RECORDS.setdefault(prospect, Record(proxy(prospect)))
