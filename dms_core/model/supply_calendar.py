"""What every product of a list may do in each period of a stretch, and how long its levels must last."""

import numpy as np

from dms_core.model.assortment import Assortment
from dms_core.model.supply import Turns, Windows
from dms_core.model.timetables import timetables_of
from dms_core.model.units import Floats, Ints


class SupplyCalendar:
    """For the periods from `start` up to `stop`, counted from the history's first.

    Tables have a row for each of the products that are asked for, by default all, and a column a period.
    """

    def __init__(self, products: Assortment, start: int, stop: int) -> None:
        self.products, self.start, self.stop = products, start, stop
        timetables = timetables_of(products)
        self._place, self._last_sale = timetables.place, timetables.last_sale
        by_timetable = [each.turns(start, stop) for each in timetables.distinct]
        self._tables = [np.array(each) for each in zip(*by_timetable, strict=True)]

    @property
    def longest_wait(self) -> int:
        """The most periods from any order until the one after it is ready."""
        turns = Turns(*self._tables)
        return int(max(turns.next_goods.max(), turns.next_ready.max()))

    def turns(self, rows: Ints | slice = slice(None)) -> Turns:
        return Turns(*(table[self._place[rows]] for table in self._tables))

    def turns_in(self, period: int, rows: Ints | slice = slice(None)) -> Turns:
        """With an entry a product."""
        places = self._place[rows]
        return Turns(*(table[:, period - self.start][places] for table in self._tables))

    def windows(self, rows: Ints | slice = slice(None)) -> Windows:
        """None reaches past the product's last sale."""
        leads = self.products.fast_lead_time[rows, None], self.products.slow_lead_time[rows, None]
        left = self._last_sale[rows, None] + 1 - np.arange(self.start, self.stop)
        return _at_most(self.turns(rows).windows(*leads), left)

    def windows_in(self, period: int) -> Windows:
        """The same with an entry a product."""
        whole = self.turns_in(period).windows(self.products.fast_lead_time, self.products.slow_lead_time)
        return _at_most(whole, self._last_sale + 1 - period)


def _at_most(windows: Windows, periods_left: Floats) -> Windows:
    return Windows(*(np.clip(periods_left, 0, each).astype(np.int64) for each in windows))


def usual_windows(products: Assortment) -> Windows:
    """Each product's, where no closure and no last sale is near."""
    timetables = timetables_of(products)
    by_timetable = [each.usual.turns(0, 1) for each in timetables.distinct]
    turns = Turns(*(np.concatenate(each)[timetables.place] for each in zip(*by_timetable, strict=True)))
    return turns.windows(products.fast_lead_time, products.slow_lead_time)
