"""A list's coming year as it looks now, worked out once for each history and then remembered."""

import hashlib
import json
from functools import cached_property

import numpy as np

from dms_core.cache import BoundedCache
from dms_core.forecast.forecaster import Forecaster
from dms_core.forecast.guide import Guide, Window
from dms_core.forecast.series import ahead, ratio
from dms_core.model import Assortment, Floats, Ints, SupplyCalendar, timetables_of, usual_windows
from dms_core.model.supply import Windows
from dms_core.threads import Progress, in_threads, part_of

#: Observed periods from which on a forecast is as good as it gets.
_INFORMED = 26


class Prospect:
    """It depends on sales, forecasts, groups, lead times and timetables, and on no price or emission."""

    def __init__(self, products: Assortment) -> None:
        self.forecaster = forecaster = Forecaster(products)
        self.everyone = np.arange(len(products))
        self._usual = usual_windows(products)
        self.slow_window = self._usual.slow
        self._calendar = SupplyCalendar(products, 0, forecaster.reach + 1)
        self.observed = np.asarray(np.isfinite(forecaster.sales).any(axis=1))
        self.step = _steps(products)
        #: Demand in each period from the coming one on, for well over a year.
        self.path = forecaster.path(self.everyone, self.slow_window)
        self.path[self.path[:, : forecaster.year].sum(axis=1) < 1e-4 * self.step] = 0.0
        coming = products.past_periods + np.arange(self.path.shape[1])
        self.path[coming > timetables_of(products).last_sale[:, None]] = 0.0
        self._coming: Guide | None = None

    @cached_property
    def mean(self) -> Floats:
        """A period, over the coming year."""
        return self.path[:, : self.forecaster.year].mean(axis=1)

    def guide(
        self, rows: Ints, first: int, later: Floats | None = None, progress: Progress | None = None
    ) -> Guide:
        """From period `first` to the one after the last sales. `later` has a row for each of `rows`."""
        forecaster = self.forecaster
        forecaster.fit(np.concatenate([each[rows] for each in self._usual[:2]]), part_of(progress, 0, 2))

        def work(block: slice) -> Floats:
            these = rows[block]
            view = forecaster.smoothers(these, None if later is None else later[block])
            usual = Windows(*(each[these] for each in self._usual))
            actual = Windows(*(each[:, : view.periods] for each in self._calendar.windows(these)))
            guide = forecaster.guide(view, these, usual, actual, self.step[these])
            # Before a product had much of a past, its forecast is the first one that did.
            informed = view.count >= np.minimum(view.count[:, forecaster.past, None], _INFORMED)
            column = np.maximum(np.arange(first, view.periods), informed.argmax(axis=1)[:, None])
            return np.array([_taken_from(each, column) for each in guide.windows[:distinct]])

        distinct = 4 if self._calendar.products.has_timetables else 2
        blocks = list(
            forecaster.blocks(len(rows), forecaster.past + (0 if later is None else later.shape[1]))
        )
        parts = np.concatenate(in_threads(work, blocks, part_of(progress, 1, 2)), axis=2)
        windows = (Window(demand, error, length.astype(np.int64)) for demand, error, length in parts)
        return Guide.of(windows, self.step[rows])

    def coming(self, progress: Progress | None = None) -> Guide:
        """The coming year and a few periods more, if sales follow the path."""
        if self._coming is None:
            periods = self.forecaster.reach - self.forecaster.past
            unknown = np.broadcast_to(np.nan, (len(self.everyone), periods - 1))
            held = self.guide(self.everyone, self.forecaster.past, unknown, progress)
            self._coming = Guide.of(map(self._along_path, held.distinct_windows), self.step)
        return self._coming

    def one_period(self, index: int) -> tuple[Floats, Floats]:
        """One product's forecast and error for each single period of the history and the coming year."""
        forecaster, rows, past = self.forecaster, np.array([index]), self.forecaster.past
        view = forecaster.smoothers(rows, np.full((1, forecaster.year - 1), np.nan))
        (held,) = forecaster.windows(view, rows, np.ones(1, np.int64))
        known = np.where(view.count[0, :past] > 0, held.demand[0, :past], np.nan)
        demand = np.append(known, self.path[index, : forecaster.year])
        return demand, held.error[0] * ratio(demand, held.demand[0], 1.0)

    def _along_path(self, held: Window) -> Window:
        """`held` keeps today's level for ever. That is right for now, and gives way to the path."""
        periods = held.demand.shape[1]
        onward = np.minimum(np.arange(periods) / self.slow_window[:, None], 1.0)
        demand = held.demand + onward * (ahead(self.path, held.length, periods) - held.demand)
        return Window(demand, held.error * np.minimum(ratio(demand, held.demand, 1.0), 20), held.length)


def _taken_from(window: Window, column: Ints) -> tuple[Floats, Floats, Ints]:
    """For the window's last periods: its demand and error in that `column`, fitted to their own length."""
    demand, error, theirs = (
        np.take_along_axis(each, column, axis=1) for each in (window.demand, window.error, window.length)
    )
    length = window.length[:, -column.shape[1] :]
    longer = length / np.maximum(theirs, 1)
    return np.asarray(demand * longer, float), np.asarray(error * np.sqrt(longer), float), length


def _steps(products: Assortment) -> Floats:
    """Levels are whole units, unless sales come in small fractions."""
    sold = np.nan_to_num(products.history)
    size = ratio(sold.sum(axis=1), (sold > 0).sum(axis=1), 1.0)
    fine = np.clip(10.0 ** np.floor(np.log10(size / 20)), 1e-9, 1.0)
    return np.where((sold % 1 > 0).any(axis=1), fine, 1.0)


#: Weighed in product-periods.
PROSPECTS: BoundedCache[Prospect] = BoundedCache(
    4_000_000, lambda each: 2 * each.path.size + each.forecaster.sales.size
)


def demand_key(products: Assortment) -> str:
    """A hash of all that a forecast depends on."""
    unobserved = ~np.isfinite(products.history).any(axis=1)
    listed = products.demand_mean[unobserved], products.demand_std[unobserved]
    shape = [products.period, len(products), products.past_periods, str(products.first_day)]
    digest = hashlib.sha256(json.dumps([*shape, dict(products.carried)]).encode())
    for values in (products.history, products.forecast, products.yearly_growth, *listed):
        digest.update(values.tobytes())
    digest.update(products.fast_lead_time.tobytes() + products.slow_lead_time.tobytes())
    timetables = timetables_of(products)
    digest.update(
        repr(timetables.distinct).encode() + timetables.place.tobytes() + timetables.last_sale.tobytes()
    )
    return digest.hexdigest()


def prospect_of(products: Assortment) -> Prospect:
    return PROSPECTS.get_or_make(demand_key(products), lambda: Prospect(products))
