"""When one product can be ordered and when its goods can leave, in periods from the history's first."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dms_core.model.units import Bools, Floats, Ints


class Windows(NamedTuple):
    """The periods of demand that each level covers."""

    #: Until the next flight would land, or a ship that leaves now if that is sooner.
    fast: Ints
    #: Until the next order would arrive by the slow mode.
    slow: Ints
    #: For the one level of a product that only flies: until the next order would land.
    air: Ints
    #: The start of the fast window: until the end of the period in which a flight lands.
    landing: Ints


class Turns(NamedTuple):
    """What a timetable allows, with an entry for each period of a stretch.

    A stock level lasts until the next chance to act. In a period without such a chance, the last three are
    those of the next period that has one.
    """

    #: Whether a purchase order may be placed; without production time, a slow order.
    orders: Bools
    #: Whether there may be goods to fly: with production time, whether an order becomes ready.
    flies: Bools
    #: Whether goods can leave by the fast mode, if there are any.
    is_open: Bools
    #: Periods until the next of those orders; 0 in an order period.
    order_in: Ints
    #: Periods until an order that is placed now is ready.
    ready_in: Ints
    #: Periods until the first order after this period is ready.
    next_ready: Ints
    #: Periods from an order until the order after it is ready to leave.
    next_goods: Ints
    #: Periods from one chance to fly to the next.
    next_flight: Ints
    #: For a product that only flies: `next_goods` with production time, and else `next_flight`.
    next_air_order: Ints

    def take(self, places: Ints) -> "Turns":
        return Turns._make(each[places] for each in self)

    def windows(self, fast_lead: Ints | int, slow_lead: Ints | int) -> Windows:
        fast = np.maximum(np.minimum(self.next_flight + fast_lead, slow_lead), fast_lead + 1)
        return Windows(
            fast,
            self.next_goods + slow_lead,
            self.next_air_order + fast_lead,
            np.minimum(fast, fast_lead + 1),
        )


@dataclass(frozen=True)
class Timetable:
    """It is false if the product can be ordered in any period and leaves at once."""

    production_time: int = 0
    order_cycle: int = 1
    #: One of the order periods, below `order_cycle`.
    order_period: int = 0
    #: The periods in which nothing can leave by each mode. With production time, the two are the same.
    fast_closed: tuple[int, ...] = ()
    slow_closed: tuple[int, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.production_time or self.order_cycle > 1 or self.has_closures)

    @property
    def has_closures(self) -> bool:
        return bool(self.fast_closed or self.slow_closed)

    @property
    def usual(self) -> "Timetable":
        """The same, with a supplier that never closes."""
        return replace(self, fast_closed=(), slow_closed=())

    @property
    def usual_wait(self) -> int:
        """The most periods from a sale until the order that replaces it is ready, closures aside."""
        return self.production_time + self.order_cycle - 1

    def turns(self, start: int, stop: int) -> Turns:
        """For the periods from `start` up to `stop`."""
        production, cycle, closed = (
            self.production_time,
            self.order_cycle,
            self.fast_closed + self.slow_closed,
        )
        # Wide enough for every order that may be ready in the stretch, and for two chances after it.
        first = start - production - len(self.slow_closed)
        last = max([stop, *closed]) + 2 * (production + 2 * cycle + 1)
        periods, wanted = np.arange(first, last), np.arange(start, stop)
        order_periods = periods[periods % cycle == self.order_period]
        slow_open = np.setdiff1d(periods, self.slow_closed, assume_unique=True)

        def ready(ordered: Ints) -> Ints:
            """The first open period that has `production_time` open ones before it, from the order's own."""
            return slow_open[np.minimum(np.searchsorted(slow_open, ordered) + production, len(slow_open) - 1)]

        if production:
            flights = np.unique(ready(order_periods))
        else:
            order_periods = np.intersect1d(order_periods, slow_open, assume_unique=True)
            flights = np.setdiff1d(periods, self.fast_closed, assume_unique=True)
        order, flight = np.searchsorted(order_periods, wanted), np.searchsorted(flights, wanted)
        next_goods = ready(order_periods[order + 1]) - order_periods[order]
        next_flight = flights[flight + 1] - flights[flight]
        return Turns(
            orders=order_periods[order] == wanted,
            flies=flights[flight] == wanted,
            is_open=np.isin(wanted, self.fast_closed, invert=True),
            order_in=order_periods[order] - wanted,
            ready_in=ready(wanted) - wanted if production else np.zeros(len(wanted), np.int64),
            next_ready=ready(order_periods[np.searchsorted(order_periods, wanted, "right")]) - wanted,
            next_goods=next_goods,
            next_flight=next_flight,
            next_air_order=next_goods if production else next_flight,
        )

    @lru_cache(1024)  # noqa: B019 - timetables are few and small
    def year_from(self, first: int, year: int) -> "Timetable":
        """Counted from period `first`, with the closures of the `year` periods from there as yearly ones."""

        def within(closed: tuple[int, ...]) -> tuple[int, ...]:
            return tuple(period - first for period in closed if first <= period < first + year)

        fast, slow = within(self.fast_closed), within(self.slow_closed)
        order_period = (self.order_period - first) % self.order_cycle
        step = 1 if self.production_time else math.gcd(year, self.order_cycle)
        if len(fast) == year or set(range(order_period % step, year, step)) <= set(slow):
            fast = slow = ()  # nothing could ever be bought if this closure came every year
        return replace(self, order_period=order_period, fast_closed=fast, slow_closed=slow)

    @lru_cache(256)  # noqa: B019
    def repeating(self, year: int) -> Turns:
        """One round of a timetable from `year_from`, after which it is the same again."""
        if not self.has_closures:
            return self.turns(0, self.order_cycle)
        length, open_a_year = math.lcm(year, self.order_cycle), year - len(self.slow_closed)
        around = 2 + (self.production_time + self.order_cycle) // open_a_year + length // year
        years = range(-around, length // year + around)

        def every_year(closed: tuple[int, ...]) -> tuple[int, ...]:
            return tuple(year * number + period for number in years for period in closed)

        fast, slow = every_year(self.fast_closed), every_year(self.slow_closed)
        return replace(self, fast_closed=fast, slow_closed=slow).turns(0, length)


@dataclass(frozen=True)
class SteadyTimetable:
    """All that steady levels need to follow a timetable for ever."""

    #: From `Timetable.year_from`.
    year: Timetable
    periods_a_year: int
    demand_a_period: float
    in_whole_units: bool

    def demand_over(self, periods: Ints) -> Floats:
        return mean_demand_over(periods, self.demand_a_period, self.in_whole_units)


def mean_demand_over(periods: Ints, a_period: Floats | float, in_whole_units: Bools | bool) -> Floats:
    """What a level gains or loses with so many periods more to cover."""
    units = periods * np.asarray(a_period, float)
    return np.where(in_whole_units, np.rint(units), units)
