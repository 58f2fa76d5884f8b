"""A whole list's stock, moved on one period at a time under levels that may change."""

import numpy as np

from dms_core.model import SIZE_COLUMNS, Assortment, Floats, Ints
from dms_core.model.supply import placeable
from dms_core.simulator.evaluate import generator_for
from dms_core.simulator.replay import draw_delays

#: Fast level, slow level and slow order cap, an entry a product. NaN: never that mode, or no cap.
Levels = tuple[Floats, Floats, Floats]


def delays_for(products: Assortment, seed: int, stream: str, periods: int) -> Ints:
    """How late each period's slow order is: a row a period, a column a product."""
    delays = np.zeros((periods, len(products)), np.int64)
    for index, chances in enumerate(products.slow_delay_chances):
        if chances:
            generator = generator_for(products.sku[index], seed, f"delays {stream}")
            delays[:, index] = draw_delays(products.terms(index), generator, periods)
    return delays


class Stockroom:
    """It opens with stock up to the higher level and nothing on its way.

    It may hold several `copies` of the list, one after the other.
    """

    def __init__(self, products: Assortment, opening: Levels, copies: int = 1) -> None:
        self._fast_lead, self._slow_lead, self._multiple, self._minimum = (
            np.tile(getattr(products, name), copies)
            for name in ("fast_lead_time", "slow_lead_time", *SIZE_COLUMNS)
        )
        self._sized = bool(products.sizes)
        #: On hand less backlog, at the end of the last period.
        self.net_stock = np.maximum(np.fmax(opening[0], opening[1]), 0.0)
        self._near, self._whole = self.net_stock.copy(), self.net_stock.copy()
        self._ring, self._now = products.longest_lead_time + 1, 0
        self._products = np.arange(len(self.net_stock))
        # What arrives in a period, and which slow orders come within the fast lead time in it.
        self._arriving, self._nearing = np.zeros((2, self._ring, len(self.net_stock)))

    def orders(self, levels: Levels) -> tuple[Floats, Floats]:
        """The fast and the slow order that these levels ask for now. Nothing is placed."""
        near = self._near + self._nearing[self._now % self._ring]
        fast = np.round(np.fmax(levels[0] - near, 0.0), 9)
        if self._sized:
            fast = placeable(fast, self._multiple)
        slow = np.round(np.fmin(np.fmax(levels[1] - self._whole - fast, 0.0), levels[2]), 9)
        return fast, placeable(slow, self._multiple, self._minimum) if self._sized else slow

    def advance(self, fast: Floats, slow: Floats, demand: Floats, delay: Ints | int = 0) -> None:
        """Place these orders, the slow one with its `delay`, take in what arrives, and meet the demand."""
        now, ring, everyone, due = self._now, self._ring, self._products, self._now + self._slow_lead + delay
        self._arriving[(now + self._fast_lead) % ring, everyone] += fast
        self._arriving[due % ring, everyone] += slow
        self._nearing[(due - self._fast_lead) % ring, everyone] += slow
        self.net_stock = self.net_stock + self._arriving[now % ring] - demand
        self._near += self._nearing[now % ring] + fast - demand
        self._whole += fast + slow - demand
        self._arriving[now % ring] = self._nearing[now % ring] = 0.0
        self._now += 1
