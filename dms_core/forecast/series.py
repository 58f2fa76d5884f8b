"""Running sums along time. Rows are products and columns are periods; NaN is unobserved."""

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import Floats, Ints

TINY = 1e-12


@compiled
def _faded(values: Floats, seen: Floats, keep: float) -> Floats:
    sums = np.empty(values.shape)
    for row in range(values.shape[0]):
        total = 0.0
        for period in range(values.shape[1]):
            sums[row, period] = total
            if seen[row, period]:
                total = keep * total + values[row, period]
    return sums


def faded(values: np.ndarray, seen: np.ndarray, memory: float) -> Floats:
    """For each period, the sum of the earlier observed ones, each fading over about `memory` of them."""
    return _faded(np.ascontiguousarray(values, float), np.ascontiguousarray(seen, float), 1 - 1 / memory)


def _before(values: np.ndarray) -> Floats:
    """For each period and the one after the last, the sum of the earlier ones."""
    return np.pad(np.cumsum(values, axis=1, dtype=float), ((0, 0), (1, 0)))


def by_period(windows: Ints) -> Ints:
    """As a table with a row a product: one column if they are the same in every period."""
    return windows[:, None] if windows.ndim == 1 else windows


def ahead(values: np.ndarray, windows: Ints, periods: int) -> Floats:
    """For each of the first `periods`, the sum over it and the rest of its window.

    `windows` has an entry for each row, or for each row and period.
    """
    sums = _before(values)
    ends = np.minimum(np.arange(periods) + by_period(windows), values.shape[1])
    return np.maximum(np.take_along_axis(sums, ends, axis=1) - sums[:, :periods], 0.0)


def around(values: np.ndarray, width: int) -> Floats:
    """The sum over `width` periods centred on each; at either end, over the first or last so many."""
    periods = values.shape[1]
    width = min(width, periods)
    sums = _before(values)
    first = np.clip(np.arange(periods) - width // 2, 0, periods - width)
    return sums[:, first + width] - sums[:, first]


def delayed(values: Floats, by: Ints) -> Floats:
    """Each row moved later by its own number of periods; NaN comes in."""
    source = np.arange(values.shape[1]) - by[:, None]
    return np.where(source >= 0, np.take_along_axis(values, np.maximum(source, 0), axis=1), np.nan)


def ratio(top: np.ndarray, bottom: np.ndarray, otherwise: Floats | float = 0.0) -> Floats:
    return np.where(bottom > TINY, top / np.maximum(bottom, TINY), otherwise)


@compiled
def silence(sales: Floats, profile: Floats) -> Floats:
    """For each period, how many average periods' worth of selling time has passed since the last sale."""
    waited = np.zeros(sales.shape)
    for row in range(sales.shape[0]):
        for period in range(1, sales.shape[1]):
            sold, before = sales[row, period - 1], waited[row, period - 1]
            waited[row, period] = (
                0.0 if sold > 0 else before + profile[row, period - 1] if sold == 0 else before
            )
    return waited


@compiled
def _robust_levels(sales: Floats, profile: Floats, keep: float, keep_error: float, most: Floats) -> Floats:
    levels = np.zeros(sales.shape)
    for row in range(sales.shape[0]):
        sold = exposed = missed = count = seen = 0.0
        for period in range(sales.shape[1]):
            level = sold / exposed if exposed > TINY else 0.0
            levels[row, period], amount, index = level, sales[row, period], profile[row, period]
            if np.isnan(amount):
                continue
            error = amount - level * index
            if seen > 3 and missed > 0:
                limit = most[row, period] * missed / count
                amount = level * index + min(error, limit)
                error = min(abs(error), 3 * limit)
            if seen > 0:
                missed, count = keep_error * missed + abs(error), keep_error * count + 1
            sold, exposed, seen = keep * sold + amount, keep * exposed + index, seen + 1
    return levels


def robust_levels(sales: Floats, profile: Floats, memory: float, error_memory: float, most: Floats) -> Floats:
    """For each period, earlier sales over their seasonal index, each fading over about `memory` periods.

    A sale counts as no more than `most` usual errors above what was expected of it.
    """
    return _robust_levels(
        sales, np.ascontiguousarray(profile, float), 1 - 1 / memory, 1 - 1 / error_memory, most
    )
