"""Demand over any window and the scale of its error, for each product, from what was known before it."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from dms_core.forecast import cleaning
from dms_core.forecast.blas import on_one_thread
from dms_core.forecast.given import Given
from dms_core.forecast.guide import Guide, Window
from dms_core.forecast.seasons import CATEGORY, LIST, PROFILES, fit_seasons
from dms_core.forecast.series import ratio
from dms_core.forecast.smoothers import KINDS, SPEEDS, Smoothers
from dms_core.forecast.weights import PLAIN_MIX, PLAIN_SCALE, Cases
from dms_core.model import Assortment, Floats, Ints, SupplyCalendar
from dms_core.model.supply import Windows
from dms_core.threads import Progress, in_threads

#: Product-periods to work on at once, and to fit weights on.
_CELLS_AT_ONCE, _CELLS_TO_FIT = 50_000, 80_000
#: An error grows with this power of a window's demand: by chance it would be 0.5, and by a wrong level 1.
_ERROR_GROWTH = 0.7


def anchor(periods: Ints) -> Ints:
    """Long windows of about the same length share their weights."""
    steps = np.round(np.log(np.maximum(periods, 1) / 8) / np.log(1.3))
    return np.where(periods <= 8, periods, np.round(8 * 1.3**steps)).astype(np.int64)


def spread_over(rows: Ints, most: int) -> Ints:
    """At most so many of the rows, evenly picked."""
    return rows if len(rows) <= most else rows[np.arange(most) * len(rows) // max(most, 1)]


class Forecaster:
    """Fitted once on a list's history. Later sales move its forecasts, but not its seasons or weights."""

    def __init__(self, products: Assortment) -> None:
        self.period, self.past, self.year = products.period, products.past_periods, products.period.per_year
        #: Periods that can be forecast from: the history and the coming year.
        self.reach = self.past + self.period.most_in_a_year
        furthest = products.slow_lead_time.max() + SupplyCalendar(products, 0, self.reach).longest_wait - 1
        length = self.reach + max(int(1.5 * furthest) + 2, self.year // 2)
        launched = cleaning.from_launch(products.history)
        # A first look at the whole list tells a peak that all products share from one customer's order.
        rough = fit_seasons(
            cleaning.without_huge_order(launched, np.ones(1)), self.period, self.past, {}, None
        )
        #: The history as the forecast reads it.
        self.sales = cleaning.without_huge_order(launched, rough.profiles[LIST])
        groups = {name: products.carried[name] for name in products.groupings}
        self.seasons = fit_seasons(self.sales, self.period, length, groups, products.first_day)
        self.given = Given(products, self.sales, self.seasons.profiles[CATEGORY])
        selling = np.flatnonzero((self.sales > 0).any(axis=1))
        largest_first = selling[np.argsort(-np.nansum(self.sales[selling], axis=1), kind="stable")]
        #: The products that weights are fitted on.
        self.sample = np.sort(spread_over(largest_first, max(_CELLS_TO_FIT // max(self.past, 1), 40)))
        self._mixes: dict[int, Floats] = {}
        self._scales: dict[int, Floats] = {}

    def smoothers(self, rows: Ints, later: Floats | None = None) -> Smoothers:
        """Over the history, then `later` sales if any, and the period after them."""
        sales, seasons = self.sales[rows], self.seasons.of(rows)
        if later is not None:
            season = seasons.profiles[CATEGORY, :, self.past : self.past + later.shape[1]]
            sales = cleaning.with_later(sales, later, season)
        return Smoothers(np.pad(sales, ((0, 0), (0, 1)), constant_values=np.nan), seasons, self.period)

    def blocks(self, count: int, periods: int) -> Iterator[slice]:
        size = max(_CELLS_AT_ONCE // (periods + 1), 1)
        return (slice(first, first + size) for first in range(0, count, size))

    @on_one_thread()
    def fit(self, windows: Ints, progress: Progress | None = None) -> None:
        """Find the weights for these windows now, or threads that need the same ones each find them."""
        self._mix(1)
        in_threads(self._scale, np.unique(anchor(windows)).tolist(), progress)

    def windows(self, view: Smoothers, rows: Ints | None, *lengths: Ints) -> list[Window]:
        """`rows` are the products in `view`; None for made-up sales, of which nothing else is known."""
        next_period, found = self._next_period(view, rows), []
        for windows in lengths:
            rivals = view.rivals(windows)
            demand = self._demand(view, rows, windows, rivals)
            error = view.combined(
                view.signs(windows, demand, next_period, rivals), _each(self._scale, windows)
            )
            if rows is not None:
                error = self.given.error(rows, windows, demand, error, view.count)
            found.append(Window(demand, error, np.broadcast_to(windows[:, None], demand.shape)))
        return found

    def guide(
        self, view: Smoothers, rows: Ints | None, usual: Windows, actual: Windows, step: Floats
    ) -> Guide:
        """For `actual` windows, which have a column a period, with the weights of the `usual` ones."""
        fast, slow = self.windows(view, rows, usual.fast, usual.slow)
        # With production time the air window is near the slow one, and without it is the fast one.
        is_longer = (usual.air > usual.fast)[:, None]
        air = fast
        if is_longer.any():
            air = Window(
                np.where(is_longer, slow.demand, fast.demand),
                np.where(is_longer, slow.error, fast.error),
                np.where(is_longer, slow.length, fast.length),
            )
        held = fast, slow, air, fast
        return Guide.of((self._resized(view, rows, *each) for each in zip(held, actual, strict=True)), step)

    def _resized(self, view: Smoothers, rows: Ints | None, usual: Window, lengths: Ints) -> Window:
        if (lengths == usual.length).all():
            return usual
        demand = view.combined(view.rivals(lengths), _each(self._mix, usual.length[:, 0]))
        if rows is not None:
            demand = self.given.laid_over(demand, rows, lengths, view.count > 0)
        # A stretch that is added out of season still has some doubt, and one in a peak not without bound.
        longer = lengths / usual.length
        times = np.clip(ratio(demand, usual.demand, longer), longer / 2, 2 * longer)
        times = np.where(longer >= 1, np.maximum(times, 1.0), np.minimum(times, 1.0))
        return Window(demand, usual.error * times**_ERROR_GROWTH, lengths)

    def path(self, rows: Ints, windows: Ints) -> Floats:
        """Each coming period's demand as seen now: weighted first as for `windows`, then for half a year."""
        paths = []
        for block in self.blocks(len(rows), self.past):
            view, near = self.smoothers(rows[block]), _each(self._mix, windows[block])
            kinds, levels, shape = (
                view.kinds[..., -1],
                view.levels[..., -1],
                view.seasons.profiles[..., self.past :],
            )
            soon, late = (
                np.einsum(
                    "np,pnt->nt",
                    np.einsum("kn,nkps,psn->np", kinds, each.reshape(-1, KINDS, PROFILES, SPEEDS), levels),
                    shape,
                )
                for each in (near, np.broadcast_to(self._mix(self.year // 2), near.shape))
            )
            if self.past < self.year:  # no window of half a year has been seen to its end often enough
                late = soon
            onward = np.clip((np.arange(shape.shape[2]) - windows[block, None]) / (self.year / 4), 0, 1)
            own = soon + onward * (late - soon)
            paths.append(self.given.path(own, rows[block], view.count[:, -1] > 0))
        return np.concatenate(paths)

    def _next_period(self, view: Smoothers, rows: Ints | None) -> Floats:
        ones = np.ones(len(view.sales), np.int64)
        return self._demand(view, rows, ones, view.rivals(ones))

    def _demand(self, view: Smoothers, rows: Ints | None, windows: Ints, rivals: Floats) -> Floats:
        weights = _each(self._mix, windows)
        demand = view.combined(rivals, weights)
        if rows is None:
            return demand
        return self.given.laid_over(demand, rows, windows, view.count > 0)

    @cached_property
    def _fitting(self) -> Smoothers:
        return self.smoothers(self.sample)

    def _mix(self, window: int) -> Floats:
        if window not in self._mixes:
            self._mixes[window] = Cases(self._fitting, window).mix() if len(self.sample) else PLAIN_MIX
        return self._mixes[window]

    def _scale(self, window: int) -> Floats:
        if not len(self.sample):
            return PLAIN_SCALE
        if window not in self._scales:
            view, cases = self._fitting, Cases(self._fitting, window)
            rivals = view.rivals(cases.windows)
            forecast = self._demand(view, self.sample, cases.windows, rivals)
            signs = view.signs(cases.windows, forecast, self._next_period(view, self.sample), rivals)
            self._scales[window] = cases.scale(forecast, signs)
        return self._scales[window]


def _each(weights: Callable[[int], Floats], windows: Ints) -> Floats:
    lengths, places = np.unique(anchor(windows), return_inverse=True)
    return np.array([weights(each) for each in lengths.tolist()])[places]
