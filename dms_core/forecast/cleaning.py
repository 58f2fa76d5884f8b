"""What a forecast should not learn from: the time before a product was launched, and one huge order."""

import numpy as np

from dms_core.model import Bools, Floats

#: A run of zeros that a product's own rate of selling makes less likely than this is no chance.
_UNLIKELY = 1e-4
_PLAUSIBLE = 0.1
_FEWEST_SALES_FOR_A_CEILING = 5
_HUGE, _CUT_TO = 5.0, 1.5


def from_launch(history: Floats) -> Floats:
    """The history, with the zeros before a launch as unobserved."""
    if not history.size:
        return history
    silent, rate = _silence(history)
    waiting = np.cumsum(history > 0, axis=1) == 0
    # As many zeros stay as a product that sells at this rate may well open with.
    kept = np.floor(np.log(_PLAUSIBLE) / np.log1p(-np.maximum(rate, 1e-9)))
    before = silent[:, None] & (np.arange(history.shape[1]) < (waiting.sum(axis=1) - kept)[:, None])
    return np.where(before, np.nan, history)


def has_stopped(sales: Floats) -> Bools:
    return _silence(sales[:, ::-1])[0]


def _silence(sales: Floats) -> tuple[Bools, Floats]:
    """Whether each row opens with more zeros than its later sales explain, and how often it then sells."""
    seen, sold = np.isfinite(sales), sales > 0
    begun = np.cumsum(sold, axis=1) > 0
    zeros, periods, times = (seen & ~begun).sum(axis=1), (seen & begun).sum(axis=1), sold.sum(axis=1)
    rate = np.maximum(times - 1, 0) / (periods + 1)
    return (1 - rate) ** zeros < _UNLIKELY, rate


def without_huge_order(sales: Floats, season: Floats) -> Floats:
    """Cuts a product's largest sale down if, season aside, it is several times its second largest."""
    if sales.shape[1] < _FEWEST_SALES_FOR_A_CEILING:
        return sales
    lift = np.maximum(season, 1.0)
    amounts = np.nan_to_num(sales)
    second = np.partition(amounts, -2, axis=1)[:, -2:-1]
    usual = (amounts > 0).sum(axis=1, keepdims=True) >= _FEWEST_SALES_FOR_A_CEILING
    return np.where(usual & (amounts > _HUGE * second * lift), _CUT_TO * second * lift, sales)


def with_later(sales: Floats, later: Floats, season: Floats) -> Floats:
    """`sales` and then `later`, whose huge orders are judged by the periods before each alone."""
    whole = np.hstack((sales, later))
    amounts, start = np.nan_to_num(whole), sales.shape[1]
    earlier = np.pad(amounts, ((0, 0), (1, 0)))[:, :-1]
    record = np.maximum.accumulate(earlier, axis=1)[:, start:] * np.maximum(season, 1.0)
    usual = np.cumsum(earlier > 0, axis=1)[:, start:] >= _FEWEST_SALES_FOR_A_CEILING
    whole[:, start:] = np.where(usual & (amounts[:, start:] > _HUGE * record), _CUT_TO * record, later)
    return whole
