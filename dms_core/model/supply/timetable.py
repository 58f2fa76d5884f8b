"""When one product can be ordered and when its goods can leave, in periods from the history's first."""

import math
from dataclasses import dataclass, replace

import numpy as np

from dms_core.model.units import Bools, Ints


@dataclass(frozen=True, eq=False)
class Turns:
    """What a timetable allows, with an entry for each period of a stretch.

    A stock level lasts until the next chance to act. In a period without such a chance, `next_goods` and
    `next_flight` are those of the next period that has one.
    """

    #: Whether a purchase order may be placed; without production time, a slow order.
    orders: Bools
    #: Whether goods may leave by the fast mode.
    flies: Bools
    #: Periods until an order that is placed now is ready.
    ready_in: Ints
    #: Periods from an order until the order after it is ready to leave.
    next_goods: Ints
    #: Periods from one chance to fly to the next.
    next_flight: Ints
    has_production: bool

    def slow_window(self, slow_lead: Ints | int) -> Ints:
        """The periods of demand that the slow level covers: until the next order would arrive."""
        return self.next_goods + slow_lead

    def fast_window(self, fast_lead: Ints | int, slow_lead: Ints | int) -> Ints:
        """The same for the fast level: until the next flight would land, or today's ship if sooner."""
        return np.maximum(np.minimum(self.next_flight + fast_lead, slow_lead), fast_lead + 1)

    def air_window(self, fast_lead: Ints | int) -> Ints:
        """The same for the one level of a product that only flies."""
        return (self.next_goods if self.has_production else self.next_flight) + fast_lead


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
        return Turns(
            orders=order_periods[order] == wanted,
            flies=flights[flight] == wanted,
            ready_in=ready(wanted) - wanted if production else np.zeros(len(wanted), np.int64),
            next_goods=ready(order_periods[order + 1]) - order_periods[order],
            next_flight=flights[flight + 1] - flights[flight],
            has_production=production > 0,
        )

    def year_from(self, first: int, year: int) -> "Timetable":
        """Counted from period `first`, and with only the closures of the `year` periods that begin there."""

        def within(closed: tuple[int, ...]) -> tuple[int, ...]:
            return tuple(period - first for period in closed if first <= period < first + year)

        coming = replace(self, fast_closed=within(self.fast_closed), slow_closed=within(self.slow_closed))
        # Without a closure, it makes no difference in the long run which period is the order period.
        order_period = (self.order_period - first) % self.order_cycle if coming.has_closures else 0
        return replace(coming, order_period=order_period)

    def repeating(self, year: int) -> Turns:
        """One round of a timetable from `year_from`, if its closures came back every year for ever."""
        if not self.has_closures:
            return self.turns(0, self.order_cycle)
        length = math.lcm(year, self.order_cycle)
        around = 2 + 8 * (self.production_time + self.order_cycle) // year
        years = range(-around, length // year + around)

        def every_year(closed: tuple[int, ...]) -> tuple[int, ...]:
            return tuple(year * number + period for number in years for period in closed)

        fast, slow = every_year(self.fast_closed), every_year(self.slow_closed)
        turns = replace(self, fast_closed=fast, slow_closed=slow).turns(0, length)
        # If every order day is closed, the closure cannot be a yearly one.
        return turns if turns.orders.any() else self.usual.repeating(year)
