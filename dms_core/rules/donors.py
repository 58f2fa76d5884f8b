"""Whose past is replayed for a pair of lead times: the products, and made-up twins where they are few."""

from typing import NamedTuple

import numpy as np

from dms_core.forecast import (
    TINY,
    Guide,
    Prospect,
    Seasons,
    Smoothers,
    Window,
    ahead,
    ratio,
    spread_over,
)
from dms_core.model import DemandLaw, Floats, Ints
from dms_core.model.supply import Timetable, Turns, Windows
from dms_core.rules import pooling
from dms_core.rules.pooling import Past, Pool, Setting

#: Product-periods of twins to replay, and how many real ones they count as.
_TWIN_CELLS = 16_000
_TWINS_COUNT_AS = 8000.0
_FEWEST_DONORS = 12
#: Observed periods, if that is more than half a year, from which on a forecast counts in full.
_INFORMED = 30
_EACH_YEAR_BACK = 0.75
#: What a period counts whose season had not been seen before. A timetable's long windows leave so few
#: independent ones in a history that these cannot be spared.
_UNSEEN_SEASON, _UNSEEN_SEASON_WITH_A_TIMETABLE = 0.1, 0.5


class Timing(NamedTuple):
    """The lead times and the timetable of a replay. The timetable's year begins with the coming period."""

    fast_lead: int
    slow_lead: int
    timetable: Timetable


class Donors:
    """`members` are the products with about this `timing`. `cells` bounds the real product-periods."""

    def __init__(self, prospect: Prospect, members: Ints, timing: Timing, seed: int, cells: int) -> None:
        self._prospect, self._forecaster, self._members = prospect, prospect.forecaster, members
        self._timing, self._seed, self._cells = timing, seed, cells
        self._round = timing.timetable.repeating(self._forecaster.year)
        #: The most periods from a sale until the order that replaces it has arrived.
        self._pipeline = timing.slow_lead + int(self._round.next_goods.max()) - 1
        self._pasts: list[Past] = []

    def pool(self, setting: Setting, stream: int, variability: Floats, share: float) -> Pool:
        """From this `share` of the donors: those that are most like products of this `variability`."""
        if not self._pasts:
            observed = self._prospect.observed[self._members[0]]
            self._pasts = self._sold(self._cells) if observed else [self._known_twins()]
        random = np.random.default_rng([self._seed, stream])
        first, *others = (
            pooling.replay(_nearest(past, variability, share), setting, self._forecaster.year / 2, random)
            for past in self._pasts
        )
        return sum(others, first)

    def _turns(self, before: int, periods: int) -> Turns:
        """For so many periods, of which those `before` the coming one had the same closures as its year."""
        return self._round.take((np.arange(periods) - before) % len(self._round.orders))

    def _windows(self, turns: Turns, count: int) -> tuple[Windows, Windows]:
        """The usual ones with an entry for each of `count` products, and the actual ones with a row."""
        fast_lead, slow_lead, timetable = self._timing
        usual, actual = (each.windows(fast_lead, slow_lead) for each in (timetable.usual.turns(0, 1), turns))
        return (
            Windows(*(np.repeat(each, count) for each in usual)),
            Windows(*(np.broadcast_to(each, (count, len(each))) for each in actual)),
        )

    def _sold(self, cells: int) -> list[Past]:
        forecaster, past = self._forecaster, self._forecaster.past
        most = max(cells // past, 20)
        own = spread_over(self._members[(forecaster.sales[self._members] > 0).any(axis=1)], most)
        others = np.setdiff1d(forecaster.sample, own)
        rows = np.concatenate((own, spread_over(others, max(min(most, 300) - len(own), 0))))
        if not len(rows):
            return [self._known_twins()]
        view = forecaster.smoothers(rows)
        turns = self._turns(past, view.periods)
        guide = forecaster.guide(view, rows, *self._windows(turns, len(rows)), self._prospect.step[rows])
        # Early forecasts had less to go on than the coming year's will.
        informed = max(forecaster.year / 2, _INFORMED)
        weight = np.minimum(view.count / informed, 1.0) ** 3 * _EACH_YEAR_BACK ** (
            np.arange(past, -1, -1) / forecaster.year
        )
        unseen = _UNSEEN_SEASON_WITH_A_TIMETABLE if self._timing.timetable else _UNSEEN_SEASON
        weight *= np.where(forecaster.seasons.telling[: past + 1], 1.0, unseen)
        sales = np.where(view.count >= min(informed / 4, past / 3), view.sales, np.nan)
        real = Past(sales, guide, weight, turns)
        if weight.sum() > 8 * _TWINS_COUNT_AS:
            return [real]
        (one,), seen = forecaster.windows(view, rows, np.ones(len(rows), np.int64)), weight * view.seen
        mean = ratio((seen * np.nan_to_num(view.sales)).sum(axis=1), seen.sum(axis=1), one.demand[:, -1])
        missed = ratio(
            (seen * np.nan_to_num(view.sales - one.demand) ** 2).sum(axis=1), seen.sum(axis=1), mean
        )
        mean = np.where(mean > 0, mean, np.nanmean(view.sales, axis=1))
        return [real, self._forecast_twins(mean, np.sqrt(missed), real.guide.step)]

    def _draw(self, mean: Floats, deviation: Floats, step: Floats, periods: int) -> tuple[Ints, Floats]:
        """Steady random sales like those of some of these products, and which products those are."""
        count = max(_TWIN_CELLS // periods, 12)
        like = np.argsort(ratio(deviation, mean), kind="stable")[
            (2 * np.arange(count) + 1) * len(mean) // (2 * count)
        ]
        random = np.random.default_rng(self._seed)
        laws = [DemandLaw.fit(mean[row] / step[row], deviation[row] / step[row]) for row in like]
        return like, step[like, None] * np.array([law.sample(random, periods) for law in laws])

    def _forecast_twins(self, mean: Floats, deviation: Floats, step: Floats) -> Past:
        forecaster = self._forecaster
        before = min(forecaster.past, 2 * forecaster.year)
        periods = before + forecaster.year + 2 * self._pipeline
        like, sales = self._draw(mean, deviation, step, periods)
        view = Smoothers(sales, Seasons.flat(len(like), periods + self._pipeline + 1), forecaster.period)
        turns = self._turns(before, periods)
        guide = forecaster.guide(view, None, *self._windows(turns, len(like)), step[like])
        # Only what follows a history as long as the list's is counted, after a short lead-in.
        time = np.broadcast_to(np.arange(periods) - before, sales.shape)
        replayed = np.where(time >= -2 * self._pipeline - 4, sales, np.nan)
        return Past(replayed, guide, (time >= 0) * _TWINS_COUNT_AS / (time >= 0).sum(), turns)

    def _known_twins(self) -> Past:
        """For products with no sales, whose demand is taken to be as the list or the forecast says."""
        prospect, members = self._prospect, self._members
        mean, step = np.maximum(prospect.mean[members], 0.01), prospect.step[members]
        deviation = self._forecaster.given.listed_error(members, np.ones_like(members), mean[:, None])[:, 0]
        deviation = np.maximum(deviation, 0.01 * mean)
        periods = 1000 + 10 * self._pipeline
        like, sales = self._draw(mean, deviation, step, periods)
        level = np.broadcast_to(mean[like, None], (len(like), periods + self._pipeline + 1))
        turns = self._turns(0, periods)
        windows = (
            Window(ahead(level, lengths, periods), deviation[like, None] * np.sqrt(lengths), lengths)
            for lengths in self._windows(turns, len(like))[1]
        )
        return Past(sales, Guide.of(windows, step[like]), np.ones(sales.shape), turns)


def _nearest(past: Past, variability: Floats, share: float) -> Past:
    count = max(round(share * len(past.demand)), _FEWEST_DONORS)
    if count >= len(past.demand):
        return past
    kinds = np.unique(np.round(np.log(variability), 1))
    own = np.log(np.maximum(pooling.variability_of(past), TINY))
    # Each kind picks in turn, so that none is left without donors.
    turn = np.abs(own[:, None] - kinds).argsort(axis=0, kind="stable").argsort(axis=0).min(axis=1)
    return past.take(np.sort(np.argsort(turn, kind="stable")[:count]))
