"""Which products share a replay: those with about the same lead times and terms."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dms_core.cache import BoundedCache
from dms_core.forecast.allowances import Allowances, grouped
from dms_core.forecast.demand import Prospect, anchor
from dms_core.forecast.donors import Donors
from dms_core.forecast.pooling import Pool, Setting
from dms_core.model import Assortment, Floats, Ints

#: Product-periods to replay for the whole list, and the bounds for one pair of lead times.
_CELLS, _FEWEST_CELLS, _MOST_CELLS = 600_000, 12_000, 150_000
#: Where terms split the products of a pair of lead times, they share this many times its replay.
_REPLAYS = 8
#: Products whose variability, or odds of service, differ by less than this share their curve.
ALIKE = 0.1
POOLS: BoundedCache[Pool] = BoundedCache(200)
#: Whether its products were observed, and about their fast and slow lead time.
Lane = tuple[bool, int, int]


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
        lanes = zip(prospect.observed.tolist(), fast.tolist(), slow.tolist(), strict=True)
        self._members: dict[Lane, Ints] = grouped(prospect.everyone, lanes)
        self.by_lane: dict[Lane, list[Cohort]] = {lane: [] for lane in self._members}
        for lane, classes in zip(
            self._members, allowances.classes(list(self._members.values())), strict=True
        ):
            for members in classes:
                terms = allowances.of(members)
                setting = Setting(lane[1], lane[2] + 1, terms, lane[2], terms.delay_chances)
                self.by_lane[lane].append(Cohort(members, setting))

    def donors(self, lane: Lane) -> Donors:
        cells = int(np.clip(_CELLS // len(self.by_lane), _FEWEST_CELLS, _MOST_CELLS))
        return Donors(self._prospect, self._members[lane], *lane[1:], self._seed, cells)

    def _pool_key(self, lane: Lane, cohort: Cohort) -> tuple[object, ...]:
        return self._key, self._seed, lane, len(self.by_lane[lane]), cohort.members.tobytes(), cohort.setting

    def unknown(self) -> int:
        """How many products' replays are not remembered."""
        cohorts = ((lane, cohort) for lane, cohorts in self.by_lane.items() for cohort in cohorts)
        return sum(len(each.members) for lane, each in cohorts if not POOLS.get(self._pool_key(lane, each)))

    def tables(self, donors: Donors, lane: Lane, cohort: Cohort) -> Iterator[tuple[Ints, Floats]]:
        """Each set of the cohort's products that vary alike, with its `Pool.table`."""
        members, share = cohort.members, _REPLAYS / len(self.by_lane[lane])
        pool = POOLS.get_or_make(
            self._pool_key(lane, cohort),
            lambda: donors.pool(cohort.setting, int(members[0]), self._variability[members], share),
        )
        steps = np.rint(np.log(self._variability[members]) / ALIKE)
        for step in np.unique(steps):
            yield members[steps == step], pool.table(float(np.exp(step * ALIKE)))
