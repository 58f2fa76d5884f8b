"""Delays and order sizes under the forecast rule, and which products may share a replay of them.

A replay borrows other products' sales, so it counts sizes in *usual orders*: the root mean square of a
period's demand. One least unit is taken off first, since every order is a multiple of that anyway.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from dms_core.forecast import SLOW_DEMAND, SLOW_ERROR, Guide, ratio
from dms_core.model import Assortment, Floats, Ints, usual_windows
from dms_core.model.supply import DelayChances, placeable, settled

#: Products share a replay if their terms differ by less than this, in logarithms. It widens on long lists.
_ALIKE, _MOST_CLASSES = 0.25, 24
_Key = TypeVar("_Key", bound=Hashable)


def with_delays(
    figures: Floats, window: Ints | float, mean: Floats | float, variance: Floats | float
) -> Floats:
    """A `Guide`'s figures, with a slow window that also covers a delay of this mean and variance."""
    if not np.any(mean):
        return figures
    periods = np.maximum(window, 1)
    figures, rate = figures.copy(), figures[..., SLOW_DEMAND] / periods
    figures[..., SLOW_DEMAND] += mean * rate
    figures[..., SLOW_ERROR] = np.sqrt(
        figures[..., SLOW_ERROR] ** 2 * (1 + mean / periods) + variance * rate**2
    )
    return figures


def usual_order(mean: Floats, window_error: Floats, window: Ints | float) -> Floats:
    return np.sqrt(mean**2 + window_error**2 / window)


@dataclass(frozen=True)
class Allowance:
    """The terms of a class of products, with sizes in usual orders."""

    pack: float = 0.0
    #: What the least slow order holds beyond one pack.
    minimum: float = 0.0
    delay_chances: DelayChances = ()

    def sizes(self, usual: Floats, step: Floats) -> tuple[Floats, Floats]:
        """Pack and least slow order in units, for products with these usual orders; 0 for none."""
        pack = step * np.rint(1 + self.pack * usual / step)
        least = pack * np.rint(1 + self.minimum * usual / pack)
        return pack * (pack > step), least * (least > pack)


class Allowances:
    """Every product's terms. `step` is its least unit, and `error` that of its slow window."""

    def __init__(self, products: Assortment, step: Floats, error: Floats) -> None:
        self._chances = products.slow_delay_chances or ((),) * len(products)
        self._delays = products.delay_moments
        pack = np.fmax(products.order_multiple, step)
        least = np.maximum(
            placeable(np.nan_to_num(products.slow_minimum_order), products.order_multiple), pack
        )
        self._usual = usual_order(products.demand_mean, error, usual_windows(products).slow)
        self._pack, self._minimum = ratio(pack - step, self._usual), ratio(least - pack, self._usual)
        #: The least by which the slow level lies above the fast one. At 0, a minimum would never be ordered.
        self.apart = np.where(least > pack, pack, 0.0)

    def figures(self, guide: Guide) -> Floats:
        """`with_delays` for each product's row."""
        mean, variance = self._delays.reshape((2, -1) + (1,) * (guide.slow.demand.ndim - 1))
        return with_delays(guide.figures(), guide.slow.length, mean, variance)

    def classes(self, groups: list[Ints]) -> list[list[Ints]]:
        """Each group of products, split by their terms."""
        traits = np.log1p(
            np.column_stack((3 * self._pack, self._minimum, self._delays[0], 2 * np.sqrt(self._delays[1])))
        )
        if not traits.any():
            return [[members] for members in groups]
        alike = _ALIKE
        while True:
            cells = np.ceil(traits / alike)
            classes = [
                [*grouped(members, map(tuple, cells[members].tolist())).values()] for members in groups
            ]
            if sum(map(len, classes)) <= max(_MOST_CLASSES, 2 * len(groups)) or alike > traits.max():
                return classes
            alike *= 1.2

    def of(self, members: Ints) -> Allowance:
        """The middle of these products' terms."""
        pack, minimum = (
            float(np.expm1(np.log1p(each[members]).mean())) for each in (self._pack, self._minimum)
        )
        laws = [self._chances[index] or (1.0,) for index in members.tolist()]
        chances = np.zeros(max(map(len, laws)))
        for law in laws:
            chances[: len(law)] += law
        return Allowance(pack, minimum, settled(chances))

    def further_stock(self, index: int, middle: Allowance, fast_share: Floats) -> Floats:
        """Units on hand beyond what the `middle` of its class has: half of what their orders differ by."""
        pack, minimum = self._pack[index] - middle.pack, self._minimum[index] - middle.minimum
        return self._usual[index] * (pack + minimum * (1 - fast_share)) / 2


def grouped(members: Ints, keys: Iterable[_Key]) -> dict[_Key, Ints]:
    """The members that have each key, in the order in which the keys first come."""
    found = defaultdict(list)
    for index, key in zip(members.tolist(), keys, strict=True):
        found[key].append(index)
    return {key: np.array(each) for key, each in found.items()}
