"""A whole list's stock, moved on one period at a time under levels that may change."""

import numpy as np

from dms_core.model import Floats, Ints

#: Fast level, slow level and slow order cap, an entry a product. NaN: never that mode, or no cap.
Levels = tuple[Floats, Floats, Floats]


class Stockroom:
    """It opens with stock up to the higher level and nothing on its way."""

    def __init__(self, fast_lead_time: Ints, slow_lead_time: Ints, opening: Levels) -> None:
        self._fast_lead, self._slow_lead = fast_lead_time, slow_lead_time
        #: On hand less backlog, at the end of the last period.
        self.net_stock = np.maximum(np.fmax(opening[0], opening[1]), 0.0)
        self._near, self._whole = self.net_stock.copy(), self.net_stock.copy()
        self._ring, self._now = int(slow_lead_time.max()) + 1, 0
        self._products = np.arange(len(fast_lead_time))
        # What arrives in a period, and which slow orders come within the fast lead time in it.
        self._arriving, self._nearing = np.zeros((2, self._ring, len(fast_lead_time)))

    def orders(self, levels: Levels) -> tuple[Floats, Floats]:
        """The fast and the slow order that these levels ask for now. Nothing is placed."""
        near = self._near + self._nearing[self._now % self._ring]
        fast = np.round(np.fmax(levels[0] - near, 0.0), 9)
        return fast, np.round(np.fmin(np.fmax(levels[1] - self._whole - fast, 0.0), levels[2]), 9)

    def advance(self, fast: Floats, slow: Floats, demand: Floats) -> None:
        """Place these orders, take in what arrives, and meet the period's demand."""
        now, ring, everyone = self._now, self._ring, self._products
        self._arriving[(now + self._fast_lead) % ring, everyone] += fast
        self._arriving[(now + self._slow_lead) % ring, everyone] += slow
        self._nearing[(now + self._slow_lead - self._fast_lead) % ring, everyone] += slow
        self.net_stock = self.net_stock + self._arriving[now % ring] - demand
        self._near += self._nearing[now % ring] + fast - demand
        self._whole += fast + slow - demand
        self._arriving[now % ring] = self._nearing[now % ring] = 0.0
        self._now += 1
