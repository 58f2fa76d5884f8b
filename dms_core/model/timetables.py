"""A list's production times, order cycles, closures and endings, counted in its periods."""

from dataclasses import dataclass
from datetime import date
from weakref import WeakKeyDictionary

import numpy as np

from dms_core.model.assortment import Assortment
from dms_core.model.supply import Closures, SteadyTimetable, Timetable, closed_periods
from dms_core.model.units import Bools, Floats, Ints, Period, number_of


@dataclass(frozen=True, eq=False)
class Timetables:
    """The products of one supplier share a timetable, so each is worked out once."""

    distinct: tuple[Timetable, ...]
    #: Each product's place in `distinct`.
    place: Ints
    #: Each product's last period of sale; infinite if it has none. For a blocked one it is long past.
    last_sale: Floats

    def of(self, index: int) -> Timetable:
        return self.distinct[self.place[index]]

    @property
    def longest_usual_wait(self) -> int:
        return max(each.usual_wait for each in self.distinct)


_KNOWN: WeakKeyDictionary[Assortment, Timetables] = WeakKeyDictionary()


def timetables_of(products: Assortment) -> Timetables:
    """They last as long as the list."""
    if products not in _KNOWN:
        _KNOWN[products] = _work_out(products)
    return _KNOWN[products]


def lacks_order_day(products: Assortment) -> Bools:
    """For each product, whether it has an order cycle that counts from the plan's first period."""
    undated = [day is None for day in products.order_day or (None,) * len(products)]
    return np.isfinite(products.order_cycle) & np.array(undated)


def steady_timetable(products: Assortment, index: int) -> SteadyTimetable | None:
    """None if the coming year holds no production time, order cycle or closure for this product."""
    if not products.has_timetables:
        return None
    periods = products.period.per_year
    year = timetables_of(products).of(index).year_from(products.past_periods, periods)
    demand, whole = products.demand_mean.item(index), products.in_whole_units.item(index)
    return SteadyTimetable(year, periods, demand, whole) if year else None


def _work_out(products: Assortment) -> Timetables:
    count, period = len(products), products.period
    start = products.calendar_start or date.min  # it is known wherever a date needs it
    last_sale = np.full(count, np.inf)
    for index, day in enumerate(products.last_sale_day):
        if day:
            last_sale[index] = number_of(start, period, day)
    last_sale[~products.can_order] = -np.inf
    if not products.has_timetables:
        return Timetables((Timetable(),), np.zeros(count, np.int64), last_sale)
    rows = list(
        zip(
            np.nan_to_num(products.production_time).astype(int).tolist(),
            np.nan_to_num(products.order_cycle, nan=1).astype(int).tolist(),
            products.order_day or (None,) * count,
            products.closed or ((),) * count,
            strict=True,
        )
    )
    by_row = {}
    for row in dict.fromkeys(rows):
        production, cycle, day, closures = row
        order_period = number_of(start, period, day) if day else products.past_periods
        closed = (_closed(closures, mode, production, start, period) for mode in ("fast", "slow"))
        by_row[row] = Timetable(production, cycle, order_period % cycle, *closed)
    places = {timetable: place for place, timetable in enumerate(dict.fromkeys(by_row.values()))}
    place_of_row = {row: places[timetable] for row, timetable in by_row.items()}
    return Timetables(tuple(places), np.array([place_of_row[row] for row in rows]), last_sale)


def _closed(closures: Closures, mode: str, production: int, start: date, period: Period) -> tuple[int, ...]:
    """A product with production time has one supplier, whose closures stop both modes."""
    return closed_periods((each for each in closures if production or each.only in ("", mode)), start, period)
