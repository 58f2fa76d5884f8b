"""Signs that a history is not the steady demand that fixed stock levels assume."""

import numpy as np

from dms_core.inputs.sales.aggregation import History
from dms_core.inputs.sales.entries import SPANS_A_YEAR
from dms_core.model import NOT_STEADY, Bools, Floats, count, named
from dms_core.sheets import Findings, Weight

_SHORT = {"day": 90, "week": 26, "month": 12, "quarter": 8, "year": 5}
_FEWEST_PERIODS = 8
_PRODUCTS_AT_ONCE = 5000
# F statistics that steady demand reaches for a few products in a thousand.
_CLEAR_TREND, _CLEAR_SEASON = 14.0, 7.0
#: A pattern matters when its own standard deviation is this share of the mean.
_LARGE = 0.08
#: The mean correlation of one period with the next that matters, and in how many standard errors.
_LARGE_RUNS, _CLEAR_RUNS = 0.1, 3.5


def flag_patterns(history: History, findings: Findings) -> None:
    names, span = np.array(history.sku, dtype=object), history.span
    if (short := history.periods < _SHORT[span]).any():
        findings.warn(
            f"Short history, under {count(_SHORT[span], span)}, for {count(int(short.sum()), 'product')} "
            f"({named(names[short], 3)}): the mean and the deviation are rough.",
            Weight.ROUGH if short.mean() > 0.2 else Weight.NOTE,
        )
    if (history.periods == 1).any():
        findings.note("Where only one period was observed, the deviation is the square root of the mean.")
    if history.demand.shape[1] < _FEWEST_PERIODS:
        return
    found, persistence, total = [], [], np.zeros(history.demand.shape[1])
    for start in range(0, len(names), _PRODUCTS_AT_ONCE):
        block = _filled(history.demand[start : start + _PRODUCTS_AT_ONCE])
        total += block.sum(axis=0)
        persistence.append(_persistence(block))
        found.append(_patterns(block, SPANS_A_YEAR[span]))
    overall = _patterns(total[None, :], SPANS_A_YEAR[span])[:, 0]
    said, matters = [], False
    for what, in_total, each in zip(("a trend", "seasonality"), overall, np.hstack(found), strict=True):
        where = ["total demand"] if in_total else []
        if each.any():
            where.append(f"{each.sum():,} of {count(len(each), 'product')} ({named(names[each], 3)})")
        if where:
            said.append(f"{what.capitalize()} shows in {' and in '.join(where)}.")
            matters |= bool(in_total or each.mean() >= 0.05)
    if said:
        findings.note(" ".join([*said, NOT_STEADY]), Weight.DOUBT if matters else Weight.NOTE)
    if not matters:
        runs = np.concatenate(persistence)
        if runs.mean() > _LARGE_RUNS and runs.mean() * np.sqrt(len(runs) * len(total)) > _CLEAR_RUNS:
            findings.warn(f"Busy and quiet {span}s come in runs. {NOT_STEADY}")


def _filled(demand: Floats) -> Floats:
    """An unobserved period takes the product's mean, which adds no pattern."""
    seen = np.isfinite(demand)
    mean = np.nansum(demand, axis=1, keepdims=True) / np.maximum(seen.sum(axis=1, keepdims=True), 1)
    return np.where(seen, demand, mean)


def _persistence(demand: Floats) -> Floats:
    """Each product's correlation of one period with the next."""
    rest = demand - demand.mean(axis=1, keepdims=True)
    return (rest[:, 1:] * rest[:, :-1]).sum(axis=1) / np.maximum((rest**2).sum(axis=1), 1e-300)


def _patterns(demand: Floats, per_year: int) -> Bools:
    """Trend (first row) and yearly season (second) by product, from one regression on both."""
    periods = demand.shape[1]
    time = np.arange(periods)
    level, slope = [np.ones(periods)], [time / periods]
    harmonics = () if periods < per_year or per_year < 4 else (1,) if per_year == 4 else (1, 2)
    waves = [wave(2 * np.pi * each * time / per_year) for each in harmonics for wave in (np.sin, np.cos)]

    def unexplained(columns: list[Floats]) -> Floats:
        basis = np.linalg.qr(np.column_stack(columns))[0]
        return ((demand - (demand @ basis) @ basis.T) ** 2).sum(axis=1)

    rest = unexplained(level + slope + waves)
    noise = rest / (periods - 2 - len(waves))
    large = periods * (_LARGE * demand.mean(axis=1)) ** 2
    by_trend, by_season = unexplained(level + waves) - rest, unexplained(level + slope) - rest
    # Within one year the waves can stand in for a slope, so its size is judged without them.
    trend = (by_trend > _CLEAR_TREND * noise) & (unexplained(level) - rest - by_season > large)
    return np.array([trend, (by_season > _CLEAR_SEASON * len(waves) * noise) & (by_season > large)])
