"""What the company says of demand: its own forecast, its growth, and its figures for unobserved products."""

import numpy as np

from dms_core.forecast.series import TINY, ahead, by_period, ratio
from dms_core.model import MAX_DEMAND, Assortment, Bools, Floats, Ints

#: A past forecast's bias is believed from this many periods on, and by half where its t statistic is 2.
_FEWEST_PERIODS, _DOUBT = 6, 2.0
_LAUNCH_ERROR = 0.4


class Given:
    """`sales` is the cleaned history, and `season` each product's profile over every period to come."""

    def __init__(self, products: Assortment, sales: Floats, season: np.ndarray) -> None:
        self._products, self._season = products, season
        self._past, self._year = products.past_periods, products.period.per_year
        self._growth = 1 + np.nan_to_num(products.yearly_growth)
        self._unsold = np.asarray(np.isfinite(sales).any(axis=1) & ~(sales > 0).any(axis=1))
        # The errors of past forecasts say nothing where no coming one is followed.
        followed = np.isfinite(products.forecast[:, self._past :]).any(axis=1, keepdims=True)
        #: The company's forecast, as far as it is used.
        self.forecast = np.where(followed, products.forecast, np.nan)
        #: What that is multiplied by: sales over forecast, where both were kept and surely differ.
        self.correction = _correction(self.forecast[:, : self._past], sales)

    def _own(self, rows: Ints) -> Floats:
        own = np.full((len(rows), self._season.shape[1]), np.nan)
        given = self.forecast[rows, : own.shape[1]]
        own[:, : given.shape[1]] = self.correction * given
        return own

    def _grown(self, rows: Ints, periods_ahead: np.ndarray) -> Floats:
        """Growth runs from the middle of the last year, so that the coming year has one year's."""
        return self._growth[rows, None] ** (0.5 + periods_ahead / self._year)

    def laid_over(self, demand: Floats, rows: Ints, windows: Ints, observed: Bools) -> Floats:
        """`demand` over each window, as seen from each period, with what the company says in its place."""
        periods, season = demand.shape[1], self._season[rows]
        exposure, time = ahead(season, windows, periods), np.arange(periods) - self._past
        demand = np.where(observed, demand, self._products.demand_mean[rows, None] * exposure)
        grown = self._grown(rows, np.where(observed, 0, time) + by_period(windows) / 2)
        demand = demand * np.where(time >= 0, grown, 1.0)
        if not self._products.has_forecast:
            return demand
        own = self._own(rows)
        rest = ratio(ahead(season * np.isnan(own), windows, periods), exposure)
        return demand * rest + ahead(np.nan_to_num(own), windows, periods)

    def path(self, demand: Floats, rows: Ints, observed: Bools) -> Floats:
        """The same for single coming periods, all as seen now."""
        coming = slice(self._past, self._past + demand.shape[1])
        listed = self._products.demand_mean[rows, None] * self._season[rows, coming]
        grown = np.where(observed[:, None], demand, listed) * self._grown(
            rows, np.arange(demand.shape[1]) + 0.5
        )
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


def _correction(kept: Floats, sales: Floats) -> float:
    sold = sales[:, : kept.shape[1]]
    both = np.isfinite(kept + sold)
    sold, said = (np.where(both, each, 0.0).sum(axis=0)[both.any(axis=0)] for each in (sold, kept))
    if len(said) < _FEWEST_PERIODS or not said.any():
        return 1.0
    missed = sold - said
    noise = missed.var(ddof=1) / len(missed) / max(missed.mean() ** 2, TINY)
    return float(np.clip(sold.sum() / said.sum(), 0.25, 4) ** (1 / (1 + _DOUBT**2 * noise)))
