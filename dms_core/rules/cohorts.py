"""Which products share a replay: those with about the same lead times, timetable and terms."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dms_core.cache import BoundedCache
from dms_core.forecast import Prospect, anchor
from dms_core.model import Assortment, Floats, Ints, timetables_of
from dms_core.model.supply import Timetable
from dms_core.rules.allowances import Allowance, Allowances, grouped
from dms_core.rules.donors import Donors, Timing
from dms_core.rules.pooling import Pool, Setting

#: Product-periods to replay for the whole list, and the bounds for one pair of lead times.
_CELLS, _FEWEST_CELLS, _MOST_CELLS = 600_000, 12_000, 150_000
#: Where terms split the products of a pair of lead times, they share this many times its replay.
_REPLAYS = 8
#: Products whose variability, or odds of service, differ by less than this share their curve.
ALIKE = 0.1
POOLS: BoundedCache[Pool] = BoundedCache(200)
#: Timetables split the products of a pair of lead times. Together they replay this many times as much.
_WITH_TIMETABLES = 1.5
#: Production times and cycles share a replay if they lie in the same power of this.
_ALIKE_WAITS = 1.6


class Group(NamedTuple):
    """Products that are forecast over about the same windows, and so can borrow the same donors."""

    observed: bool
    timing: Timing


@dataclass(frozen=True, eq=False)
class Cohort:
    members: Ints
    setting: Setting


class Cohorts:
    """`key` stands for all that the forecast depends on. `variability` is the slow error over its demand."""

    def __init__(
        self,
        products: Assortment,
        prospect: Prospect,
        allowances: Allowances,
        variability: Floats,
        key: str,
        seed: int,
    ) -> None:
        self._prospect, self._variability, self._key, self._seed = prospect, variability, key, seed
        fast = anchor(products.fast_lead_time + 1) - 1
        slow = fast + anchor(products.slow_lead_time - products.fast_lead_time)
        alike = _alike_timetables(products, fast, slow)
        keys = zip(prospect.observed.tolist(), map(Timing, fast.tolist(), slow.tolist(), alike), strict=True)
        self._members = {Group(*key): rows for key, rows in grouped(prospect.everyone, keys).items()}
        self.by_group: dict[Group, list[Cohort]] = {group: [] for group in self._members}
        for group, classes in zip(
            self._members, allowances.classes(list(self._members.values())), strict=True
        ):
            for members in classes:
                setting = _setting(group.timing, allowances.of(members), products.period.per_year)
                self.by_group[group].append(Cohort(members, setting))
        pairs = len({(group.observed, *group.timing[:2]) for group in self.by_group})
        share = min(_WITH_TIMETABLES * pairs / len(self.by_group), 1.0)
        self._cells = max(int(min(_CELLS // pairs, _MOST_CELLS) * share), _FEWEST_CELLS)

    @property
    def windows(self) -> Ints:
        """The lengths that the replays forecast over."""
        timings = (group.timing for group in self.by_group)
        return np.array([each.timetable.usual.turns(0, 1).windows(*each[:2])[:2] for each in timings]).ravel()

    def donors(self, group: Group) -> Donors:
        return Donors(self._prospect, self._members[group], group.timing, self._seed, self._cells)

    def _pool_key(self, group: Group, cohort: Cohort) -> tuple[object, ...]:
        return (
            self._key,
            self._seed,
            group,
            len(self.by_group[group]),
            cohort.members.tobytes(),
            cohort.setting,
        )

    def unknown(self) -> int:
        """How many products' replays are not remembered."""
        cohorts = ((group, cohort) for group, cohorts in self.by_group.items() for cohort in cohorts)
        return sum(len(each.members) for group, each in cohorts if not POOLS.get(self._pool_key(group, each)))

    def tables(self, donors: Donors, group: Group, cohort: Cohort) -> Iterator[tuple[Ints, Floats]]:
        """Each set of the cohort's products that vary alike, with its `Pool.table`."""
        members, share = cohort.members, _REPLAYS / len(self.by_group[group])
        pool = POOLS.get_or_make(
            self._pool_key(group, cohort),
            lambda: donors.pool(cohort.setting, int(members[0]), self._variability[members], share),
        )
        steps = np.rint(np.log(self._variability[members]) / ALIKE)
        for step in np.unique(steps):
            yield members[steps == step], pool.table(float(np.exp(step * ALIKE)))


def _alike_timetables(products: Assortment, fast_lead: Ints, slow_lead: Ints) -> list[Timetable]:
    """For each product, the middle one of the coming year's timetables that are much like its own."""
    timetables, now, year = timetables_of(products), products.past_periods, products.period.per_year
    coming = [each.year_from(now, year) for each in timetables.distinct]
    if len(coming) == 1:
        return coming * len(products)

    def kind(timetable: Timetable) -> Timetable:
        waits = np.log([timetable.production_time + 0.5, timetable.order_cycle]) / np.log(_ALIKE_WAITS)
        production, cycle = np.ceil(waits - 1e-9).astype(int).tolist()
        return replace(timetable, production_time=production, order_cycle=cycle, order_period=0)

    kinds, places = [kind(each) for each in coming], timetables.place
    keys = zip(fast_lead.tolist(), slow_lead.tolist(), (kinds[place] for place in places), strict=True)
    middle = np.empty(len(products), np.int64)
    for rows in grouped(np.arange(len(products)), keys).values():
        middle[rows] = sorted(places[rows], key=lambda place: coming[place].usual_wait)[len(rows) // 2]
    return [coming[place] for place in middle]


def _setting(timing: Timing, terms: Allowance, year: int) -> Setting:
    fast_lead, slow_lead, timetable = timing
    turns, has_production = timetable.repeating(year), timetable.production_time > 0
    between_goods = turns.next_flight[turns.flies] if has_production else turns.next_goods[turns.orders]
    cycle_stock = float((between_goods * (between_goods - 1)).sum() / 2 / between_goods.sum())
    window = float(turns.windows(fast_lead, slow_lead).slow.mean())
    return Setting(fast_lead, window, terms, slow_lead, terms.delay_chances, timetable, cycle_stock)
