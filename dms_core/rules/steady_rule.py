"""The paper's rule, whose levels never move, and what a real year does to it."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from dms_core.forecast import Given, Prospect, prospect_of, ratio
from dms_core.model import (
    Assortment,
    Floats,
    Ints,
    PolicyKind,
    ProductPlans,
    SupplyCalendar,
    share_on_sale,
    timetables_of,
    while_on_sale,
)
from dms_core.rules.closure_notes import notes_on_supply
from dms_core.rules.departures import when_goods_leave
from dms_core.rules.ordering import Levels
from dms_core.rules.outlook import Doubt, Outlook
from dms_core.rules.record import UNTESTED, record_of
from dms_core.rules.rule import Schedule
from dms_core.rules.steady_levels import SteadyLevels
from dms_core.rules.stockroom import Stockroom
from dms_core.simulator import TradeOffs, affected_by, build_tradeoffs, delays_for, kept_levels
from dms_core.threads import Progress

#: Product-periods that the range of one plan may replay, and the most years that it takes from the past.
_CELLS, _MOST_YEARS = 300_000, 3
_MOST_REPEATS = 16
_RUSH_PER_DEMAND, _DRIFT_GOES_ON = 1.5, 0.3
_NO_CAP = (
    "The capped rule does not plan with production time, order cycles or closures. Products that have them"
    " get no cap, and follow the dual-index rule."
)


class SteadyRule:
    def __init__(self, products: Assortment, kind: PolicyKind, seed: int) -> None:
        self._products, self._kind, self._seed = products, kind, seed
        self._year, self.expected = products.period.per_year, products
        self.notes: tuple[str, ...] = ()
        self._periods = products.period.most_in_a_year
        if products.has_forecast or np.nan_to_num(products.yearly_growth).any():
            self.expected = products.with_demand(self._given_mean())
            self.notes = (
                (
                    "Steady levels take only the coming year's average from your forecast or growth. The"
                    f" forecast rule (--policy forecast) follows it {products.period} by {products.period}."
                ),
            )
        if products.has_endings:
            self.expected = self.expected.with_demand(self.expected.demand_mean * share_on_sale(products))
        if kind is PolicyKind.CAPPED and products.has_timetables:
            self.notes += (_NO_CAP,)
        self.notes += tuple(notes_on_supply(products))

    def _calendar(self, first: int) -> SupplyCalendar:
        """From period `first` to the end of the coming year."""
        return SupplyCalendar(self.expected, first, self._products.past_periods + self._periods)

    @cached_property
    def _coming(self) -> SupplyCalendar:
        return self._calendar(self._products.past_periods)

    @cached_property
    def _prospect(self) -> Prospect:
        return prospect_of(self._products)

    def _given_mean(self) -> Floats:
        products, everyone = self._products, np.arange(len(self._products))
        flat = np.broadcast_to(1.0, (len(products), products.past_periods + self._year))
        path = Given(products, products.history, flat).path(flat[:, : self._year], everyone, everyone < 0)
        return path.mean(axis=1)

    def tradeoffs(self, min_fill_rates: Mapping[str, float], progress: Progress | None = None) -> TradeOffs:
        return build_tradeoffs(self.expected, self._kind, self._seed, min_fill_rates, progress)

    def schedule(self, first: int, later_sales: Floats | None = None) -> Schedule:
        return SteadyLevels(self._calendar(first))

    def flows(self, plans: ProductPlans) -> tuple[Floats, Floats]:
        mean, shape = self.expected.demand_mean, (len(self.expected), self._periods)
        demand = np.broadcast_to(mean[:, None], shape)
        fast = np.broadcast_to((mean * plans.fast_share)[:, None], shape)
        if self.expected.has_endings:
            periods = self.expected.past_periods + np.arange(self._periods)
            on_sale = periods <= timetables_of(self.expected).last_sale[:, None]
            demand = while_on_sale(self.expected).demand_mean[:, None] * on_sale
            fast = demand * plans.fast_share[:, None]
        return demand, when_goods_leave(self._coming, fast)

    def kept(
        self, plans: ProductPlans, changed: Assortment, progress: Progress | None = None
    ) -> tuple[ProductPlans, int]:
        expected = SteadyRule(changed, self._kind, self._seed).expected
        affected = affected_by(plans, expected)
        return kept_levels(plans, expected, affected, self._seed, progress), len(affected)

    def outlook(self, plans: ProductPlans) -> Outlook:
        products = self.expected
        if not products.has_history:
            return Outlook.of(products, *self.flows(plans), UNTESTED if products.has_forecast else Doubt())
        prospect = self._prospect
        demand = prospect.path[:, : self._periods]
        as_stated = when_goods_leave(self._coming, demand * plans.fast_share[:, None])
        fast = np.where((prospect.observed & (plans.fast_share < 1))[:, None], self._flown(plans), as_stated)
        return record_of(prospect).outlook(products, demand, fast, _RUSH_PER_DEMAND)

    @property
    def _years(self) -> Floats:
        """Possible coming years: each is a past one, scaled to the forecast and to either side of it."""
        prospect, year = self._prospect, self._year
        sales, drift = prospect.forecaster.sales, record_of(prospect).product_drift
        past, coming = sales.shape[1], prospect.path[:, :year]
        count = int(np.clip(min(past // year, _CELLS // (2 * coming.size)), 1, _MOST_YEARS))
        # A product that has moved away from the mean that its levels were set for tends to move further.
        onward = np.clip(ratio(prospect.mean, self.expected.demand_mean, 1.0), 0.25, 4) ** _DRIFT_GOES_ON
        years = []
        for back in range(1, count + 1):
            start = max(past - back * year, 0)
            sold = sales[:, start + np.arange(year) % min(year, past)]
            sold = np.where(np.isnan(sold), coming, sold)
            # A few sales more or less are chance, and no reason to change the size of each.
            chance = ratio((sold**2).sum(axis=1), sold.sum(axis=1))
            scale = ratio(coming.sum(axis=1) + 3 * chance, sold.sum(axis=1) + 3 * chance)
            years += [
                sold * (scale * onward * np.exp(side * drift) / np.cosh(drift))[:, None] for side in (-1, 1)
            ]
        return np.concatenate(years).T.copy()

    @cached_property
    def _courses(self) -> tuple[Floats, Ints]:
        """Those years' demand and the slow orders' delays, a row a period of a lead-in and a year.

        Each year is led in by its own end. Where orders are large or late, chance decides when stock runs
        out, so a short list takes each year several times, each beginning a little later in its lead-in.
        """
        years, products = self._years, self.expected
        repeats = int(np.clip(_CELLS // 2 // years.size, 1, _MOST_REPEATS)) if products.has_terms else 1
        spread = self._year // 2 * (repeats > 1)
        lead_in = int(products.slow_lead_time.max()) + products.longest_lead_time + 2 + spread
        lead_in += 2 * timetables_of(products).longest_usual_wait
        periods = np.arange(-lead_in, self._year)
        if not products.has_terms:
            return years[periods % self._year], np.zeros((len(periods), 1), np.int64)
        demand = np.tile(years[periods % self._year], repeats)
        copies = demand.shape[1] // len(products)
        demand *= np.arange(len(periods))[:, None] >= np.repeat(
            np.arange(copies) * spread // copies, len(products)
        )
        return demand, delays_for(products, self._seed, "range", len(periods) * copies).reshape(demand.shape)

    def _flown(self, plans: ProductPlans) -> Floats:
        """The mean fast order in each period of those years."""
        (demand, delays), products = self._courses, self.expected
        copies = demand.shape[1] // len(products)
        first = products.past_periods + self._year - len(demand)
        calendar = self._calendar(first)
        schedule = SteadyLevels(calendar)

        def levels_in(period: int) -> Levels:
            return Levels(*(np.tile(each, copies) for each in schedule(plans, period)))

        levels = levels_in(first)
        room, flown = Stockroom(calendar, levels, copies), np.empty((self._year, len(products)))
        for row in range(len(demand)):
            levels = levels_in(first + row) if schedule.ever_move else levels
            orders, _ = room.advance(levels, demand[row], delays[row])
            flown[(row - len(demand)) % self._year] = orders.fast.reshape(copies, -1).mean(axis=0)
        return flown.T[:, np.arange(self._periods) % self._year]
