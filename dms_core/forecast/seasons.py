"""Seasonal profiles: how a period sells against its year, for the list, a category and a product.

A period's index comes from the same time in *other* years, not from its own sales. So the past can be
forecast with the same profiles as the future, and its errors are those of a real forecast.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from dms_core.forecast.counterparts import Counterparts
from dms_core.forecast.series import TINY, around, ratio
from dms_core.model import Bools, Floats, Ints, Period

FLAT, LIST, CATEGORY, OWN_SMOOTH, OWN, PROFILES = range(6)
#: Periods that share an index: of any profile, and of a product's smoothed one.
_WIDTHS = {Period.DAY: (5, 63), Period.WEEK: (1, 9), Period.MONTH: (1, 3)}
_MOST_CATEGORY_COLUMNS = 6
#: No product's index is taken as more precise than this, so that one steady seller cannot speak for all.
_LEAST_NOISE = 0.1
_LOWEST_INDEX = 0.02
#: The category's pull on a product's sharp profile: in years of its own sales, and in precision.
_PULL_IN_YEARS, _PULL_IN_PRECISION = 0.1, 0.3
#: The power to which unrest in other years is believed, on a long list.
_UNREST_BELIEVED = 0.6
#: With less of the history repeated than this, there is too little to tell a season from chance by.
_ENOUGH_REPEATED = 0.25


@dataclass(frozen=True, eq=False)
class Seasons:
    """Periods run from the history's first to some way past its last."""

    #: A profile, a product and a period.
    profiles: np.ndarray
    #: By period: how much more than usual the list's sales stray from their profiles at that time of year.
    unrest: Floats
    #: By period: whether an error in it is like those to come. It is not where its season was yet unseen.
    telling: Bools
    #: The carried column whose groups share a season best; "" if none does.
    category: str = ""

    @classmethod
    def flat(cls, products: int, length: int) -> "Seasons":
        return cls(np.ones((PROFILES, products, length), np.float32), np.ones(length), np.ones(length, bool))

    def of(self, rows: Ints) -> "Seasons":
        return Seasons(self.profiles[:, rows], self.unrest, self.telling, self.category)


def fit_seasons(
    sales: Floats, period: Period, length: int, groups: Mapping[str, Sequence[str]], first_day: date | None
) -> Seasons:
    """Profiles over `length` periods. Less than a year of sales has no season, but may have weekdays."""
    (count, past), (narrow, wide) = sales.shape, _WIDTHS[period]
    flat = Seasons.flat(count, length)
    profiles, telling = flat.profiles, flat.telling
    week = _weekdays(sales, length) if period is Period.DAY else np.ones((1, length))
    profiles *= week
    if past < period.per_year:
        return flat
    sold, usual = _evidence(sales, week[:, :past], period.per_year)
    volume = np.nansum(sales, axis=1)
    years = _better_calendar(sold, usual, volume, period, length, first_day)
    whole = _pooled(years, sold, usual, np.zeros(count, np.int64), np.ones((1, length)), narrow)
    category, shared, least = "", whole, 0.995 * _misfit(sold, usual, whole)
    for name, texts in list(groups.items())[:_MOST_CATEGORY_COLUMNS]:
        members = np.unique(np.array(texts, dtype=object), return_inverse=True)[1]
        if 0 < members.max() < count / 1.5:
            tried = _pooled(years, sold, usual, members, whole, narrow)
            if (misfit := _misfit(sold, usual, tried)) < least:
                category, shared, least = name, tried, misfit

    expected = usual * shared[:, :past]
    excess, pull = years.total(sold - expected), _pull(sold - expected, usual, wide)
    smooth = shared * (1 + around(excess, wide) / (around(years.total(expected), wide) + pull))
    a_year = ratio(usual.sum(axis=1), (usual > 0).sum(axis=1))[:, None]
    pull_of_category = _PULL_IN_YEARS * narrow * a_year + _PULL_IN_PRECISION
    sharp = shared + around(excess, narrow) / (around(years.total(usual), narrow) + pull_of_category)
    if years.repeated.mean() > _ENOUGH_REPEATED:
        # A peak that came only once is in next year's profile, so it must not also count as a high level.
        telling[:past], once = years.repeated, np.flatnonzero(~years.repeated)
        itself = around(sold - expected, narrow) / (around(usual, narrow) + pull_of_category)
        sharp[:, once] = shared[:, once] + itself[:, once]
    for place, profile in ((LIST, whole), (CATEGORY, shared), (OWN_SMOOTH, smooth), (OWN, sharp)):
        profiles[place] *= np.maximum(profile, _LOWEST_INDEX)

    missed, say = (
        np.abs(sold - usual * smooth[:, :past]) / np.sqrt(shared[:, :past]),
        np.sqrt(volume)[:, None],
    )
    counted: list[np.ndarray] = [ratio(missed, missed.mean(axis=1, keepdims=True)), usual > 0]
    missed, known = (
        around(years.total((each * say).sum(axis=0, keepdims=True)), 3 * narrow)[0] for each in counted
    )
    unrest = ratio(missed, known, 1.0) ** (_UNREST_BELIEVED * count / (count + 20))
    return Seasons(profiles, np.maximum(unrest, 0.5), telling, category)


def _evidence(sales: Floats, week: Floats, per_year: int) -> tuple[Floats, Floats]:
    """Sales, and what an average period of their year sells, in units in which noise has that as variance.

    Sums of the two over any cells then give an index and its precision. Cells without a year have none.
    """
    seen, amounts = np.isfinite(sales), np.nan_to_num(sales)
    known = seen & (around(seen, per_year) >= 0.6 * per_year)
    usual = known * week * ratio(around(amounts, per_year), around(seen * week, per_year))
    steps = np.diff(np.where(known, amounts - usual, np.nan), axis=1) ** 2 / 2
    noise = ratio(np.nansum(steps, axis=1), np.isfinite(steps).sum(axis=1))
    mean = ratio(usual.sum(axis=1), known.sum(axis=1))
    unit = ratio(mean, noise + (_LEAST_NOISE * mean) ** 2)[:, None]
    return unit * amounts * known, unit * usual


def _better_calendar(
    sold: Floats, usual: Floats, volume: Floats, period: Period, length: int, first_day: date | None
) -> Counterparts:
    """Fixed dates, or an Easter that moves: whichever matches one year to another better."""
    past = sold.shape[1]
    fixed = Counterparts(period, past, length)
    if not first_day or period is Period.MONTH:
        return fixed
    moving = Counterparts(period, past, length, first_day)
    compared = fixed.repeated & moving.repeated & (usual > 0)

    def misfit(years: Counterparts) -> float:
        others = ratio(years.total(sold), years.total(usual), 1.0)[:, :past]
        return float((((ratio(sold, usual) - others) ** 2 * compared).sum(axis=1) * volume).sum())

    return min(fixed, moving, key=misfit)


def _pull(excess: Floats, usual: Floats, width: int) -> float:
    """The precision of expecting no excess: 1 over the variance of indices that noise does not explain."""
    excess, weight = around(excess, width), around(usual, width)
    if not (some := weight > TINY).any():
        return 1 / TINY
    share = (weight / (weight + np.median(weight[some]))) ** 2
    return 1 / max(
        float((share * (ratio(excess, weight) ** 2 - ratio(some, weight))).sum() / share.sum()), TINY
    )


def _misfit(sold: Floats, usual: Floats, profile: Floats) -> float:
    return float(np.abs(sold - usual * profile[:, : sold.shape[1]]).sum())


def _pooled(
    years: Counterparts, sold: Floats, usual: Floats, members: Ints, parent: Floats, width: int
) -> Floats:
    """Each product's group's profile, drawn toward `parent` as far as the evidence is weak."""
    own = sold - usual * parent[:, : sold.shape[1]]
    excess, weight = np.zeros((2, members.max() + 1, sold.shape[1]))
    np.add.at(excess, members, own)
    np.add.at(weight, members, usual)
    top, bottom = years.total(excess)[members], years.total(weight)[members]
    # A time of year that came only once is judged by how the group's other products sold in it.
    once = np.flatnonzero(~years.repeated)
    top[:, once] = excess[:, once][members] - own[:, once]
    bottom[:, once] = weight[:, once][members] - usual[:, once]
    change = around(top, width) / (around(bottom, width) + _pull(excess, weight, width))
    return np.maximum(parent + change, _LOWEST_INDEX)


def _weekdays(sales: Floats, length: int) -> Floats:
    """Each product's pattern over the week, drawn toward the list's."""
    if sales.shape[1] < 14:
        return np.ones((1, length))
    sold, usual = (
        np.column_stack([each[:, day::7].sum(axis=1) for day in range(7)])
        for each in _evidence(sales, np.ones((1, sales.shape[1])), 7)
    )
    pattern = np.ones((1, 7))
    for top, bottom in ((sold.sum(axis=0)[None], usual.sum(axis=0)[None]), (sold, usual)):
        pull = _pull(top - bottom * pattern, bottom, 1)
        pattern = (top + pull * pattern) / (bottom + pull)
    pattern[:, ~sold.any(axis=0) & (usual.sum(axis=0) > 10)] = 0.0  # days on which the business is closed
    return ratio(pattern, pattern.mean(axis=1, keepdims=True), 1.0)[:, np.arange(length) % 7]
