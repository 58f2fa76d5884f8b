"""What the company says of demand: its own forecast, its growth, and its figures for unobserved products."""

import numpy as np

from dms_core.forecast.demand.series import ahead, ratio
from dms_core.model.assortment import Assortment
from dms_core.model.bounds import MAX_DEMAND
from dms_core.model.units import Bools, Floats, Ints

#: A past forecast's bias counts half once it has been seen for this share of a year.
_HALF_BELIEVED = 0.1
_LAUNCH_ERROR = 0.4


class Given:
    """`sales` is the cleaned history, and `season` each product's profile over every period to come."""

    def __init__(self, products: Assortment, sales: Floats, season: np.ndarray) -> None:
        self._products, self._season = products, season
        self._past, self._year = products.past_periods, products.period.per_year
        self._growth = 1 + np.nan_to_num(products.yearly_growth)
        self._unsold = np.asarray(np.isfinite(sales).any(axis=1) & ~(sales > 0).any(axis=1))
        kept = products.forecast[:, : self._past]
        both = np.isfinite(kept) & np.isfinite(sales[:, : kept.shape[1]])
        sold, said = sales[:, : kept.shape[1]][both].sum(), kept[both].sum()
        periods = both.any(axis=0).sum()
        #: What the company's forecast is multiplied by: sales over forecast, where both were kept.
        self.correction = 1.0
        if said > 0:
            belief = periods / (periods + _HALF_BELIEVED * self._year)
            self.correction = float(np.clip(sold / said, 0.25, 4) ** belief)

    def _own(self, rows: Ints) -> Floats:
        own = np.full((len(rows), self._season.shape[1]), np.nan)
        given = self._products.forecast[rows, : own.shape[1]]
        own[:, : given.shape[1]] = self.correction * given
        return own

    def _grown(self, rows: Ints, periods: Floats) -> Floats:
        return self._growth[rows, None] ** (periods / self._year)

    def laid_over(self, demand: Floats, rows: Ints, windows: Ints, observed: Bools, age: Floats) -> Floats:
        """`demand` over each window, as seen from each period, with what the company says in its place."""
        periods, season = demand.shape[1], self._season[rows]
        exposure, time = ahead(season, windows, periods), np.arange(periods) - self._past
        demand = np.where(observed, demand, self._products.demand_mean[rows, None] * exposure)
        age = np.where(observed, age[:, None], self._year / 2 + time)
        demand = demand * np.where(time >= 0, self._grown(rows, age + windows[:, None] / 2), 1.0)
        if self._products.has_forecast:
            own = self._own(rows)
            open_periods = np.isnan(own)
            rest = ratio(ahead(season * open_periods, windows, periods), exposure)
            return demand * rest + ahead(np.nan_to_num(own), windows, periods)
        return demand

    def path(self, demand: Floats, rows: Ints, observed: Bools, age: Floats) -> Floats:
        """The same for single coming periods, all as seen now."""
        coming = slice(self._past, self._past + demand.shape[1])
        listed = self._products.demand_mean[rows, None] * self._season[rows, coming]
        since = np.where(observed, age, self._year / 2)[:, None] + np.arange(demand.shape[1]) + 0.5
        grown = np.where(observed[:, None], demand, listed) * self._grown(rows, since.astype(float))
        own = self._own(rows)[:, coming]
        return np.minimum(np.where(np.isnan(own), grown, own), MAX_DEMAND)

    def error(self, rows: Ints, windows: Ints, demand: Floats, measured: Floats, count: Floats) -> Floats:
        """`measured` on `count` sales; with none, the list's deviation in step with the forecast."""
        error = np.where(count > 0, measured, self.listed_error(rows, windows, demand))
        if not self._products.has_forecast:
            return error
        # Sales that were all 0 say nothing of how far off a forecast of a launch will be.
        own = ahead(np.nan_to_num(self._own(rows)), windows, demand.shape[1])
        return np.where(
            self._unsold[rows, None], np.maximum(error, np.sqrt(own + (_LAUNCH_ERROR * own) ** 2)), error
        )

    def listed_error(self, rows: Ints, windows: Ints, demand: Floats) -> Floats:
        mean, deviation = self._products.demand_mean[rows, None], self._products.demand_std[rows, None]
        width = windows[:, None]
        return np.where(mean > 0, deviation * np.sqrt(width) * ratio(demand / width, mean), np.sqrt(demand))
