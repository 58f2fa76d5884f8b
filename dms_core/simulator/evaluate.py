"""Follows every product's policy on fresh demand with the literal replay, and adds up what happens."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dms_core.model import (
    Assortment,
    Floats,
    Ints,
    ProductPlans,
    demand_law,
    share_on_sale,
    steady_timetable,
    timetables_of,
    while_on_sale,
)
from dms_core.simulator.replay import Replay, draw_delays, replay
from dms_core.threads import Progress, in_threads

_BATCHES = 20
_STUDENT_T = 2.093  # 95%, for that many batches
_PERIODS_IN_A_JOB = 400_000
_MOST_PERIODS = 2_600_000


@dataclass(frozen=True, eq=False)
class Realised:
    """Averages a period in units, one entry a product in the assortment's order."""

    assortment: Assortment
    demand: Floats
    fast_volume: Floats
    slow_volume: Floats
    on_hand: Floats
    backlog: Floats
    served_late: Floats

    @property
    def cost(self) -> Floats:
        flows = self.fast_volume, self.slow_volume, self.on_hand, self.backlog
        return cost_of(self.assortment, slice(None), *flows)

    @property
    def emission_kg(self) -> Floats:
        return emission_of(self.assortment, slice(None), self.fast_volume, self.slow_volume)

    @property
    def fast_share(self) -> Floats:
        """0 where nothing was shipped."""
        shipped = self.fast_volume + self.slow_volume
        return self.fast_volume / np.where(shipped > 0, shipped, 1.0)

    @property
    def fill_rate(self) -> Floats:
        return 1 - self.served_late / np.where(self.demand > 0, self.demand, 1.0)


@dataclass(frozen=True, eq=False)
class Years:
    """A long replay: averages by product, and the whole assortment's totals year by year."""

    products: Realised
    cost: Floats
    emission_kg: Floats


@dataclass(frozen=True)
class Effort:
    """How long to replay. Work is counted in product-periods and wins over the other two."""

    #: The relative 95% half-width to reach on total cost and emission.
    precision: float
    wanted_years: int
    most_work: float


def cost_of(
    products: Assortment, which: int | slice, fast: Floats, slow: Floats, on_hand: Floats, backlog: Floats
) -> Floats:
    stock = products.holding_cost[which] * on_hand + products.backorder_cost[which] * backlog
    return stock + products.fast_cost[which] * fast + products.slow_cost[which] * slow


def emission_of(products: Assortment, which: int | slice, fast: Floats, slow: Floats) -> Floats:
    return products.fast_emission[which] * fast + products.slow_emission[which] * slow


def generator_for(sku: str, seed: int, stream: str) -> np.random.Generator:
    """A product's demand follows from its name, so two plans replayed on one stream see the same."""
    text = f"replay {seed} {stream} {sku}".encode(errors="surrogatepass")
    return np.random.default_rng(int.from_bytes(hashlib.blake2b(text, digest_size=16).digest()))


def delays_for(products: Assortment, seed: int, stream: str, periods: int) -> Ints:
    """How late each period's slow order is: a row a period, a column a product."""
    delays = np.zeros((periods, len(products)), np.int64)
    for index, chances in enumerate(products.slow_delay_chances):
        if chances:
            generator = generator_for(products.sku[index], seed, f"delays {stream}")
            delays[:, index] = draw_delays(products.terms(index), generator, periods)
    return delays


def warm_up_periods(assortment: Assortment, index: int) -> int:
    """Long enough to sell the opening stock and to turn the pipeline over many times."""
    lead_time = int(assortment.slow_lead_time[index]) + assortment.terms(index).longest_delay
    return 100 + 12 * (lead_time + timetables_of(assortment).of(index).usual_wait)


def follow(
    plans: ProductPlans, index: int, demand: Floats, warm_up: int, generator: np.random.Generator
) -> Replay:
    """`generator` draws the delays. A product that ends is followed as it is while on sale."""
    products, terms = plans.assortment, plans.assortment.terms(index)
    lead_times = int(products.fast_lead_time[index]), int(products.slow_lead_time[index])
    delays, timetable = (
        draw_delays(terms, generator, len(demand)),
        steady_timetable(while_on_sale(products), index),
    )
    return replay(plans.policy(index), *lead_times, demand, warm_up, terms, delays, timetable)


def series_of(run: Replay) -> tuple[Floats, ...]:
    """In the order of the fields of `Realised`."""
    return run.demand, run.fast_order, run.slow_order, run.on_hand, run.backlog, run.served_late


def half_width(yearly: Floats) -> float:
    """Of the mean, at 95%. Neighbouring years share a pipeline, so it comes from batch means."""
    means = [batch.mean() for batch in np.array_split(yearly, _BATCHES)]
    return _STUDENT_T * float(np.std(means, ddof=1)) / math.sqrt(_BATCHES)


def work_per_year(assortment: Assortment, positions: Ints | slice = slice(None)) -> float:
    """In product-periods. The replay walks the pipeline every period, so long lead times count more."""
    return assortment.period.per_year * float((1 + assortment.slow_lead_time[positions] / 100).sum())


def replay_periods(
    plans: ProductPlans, periods: int, seed: int, progress: Progress | None = None
) -> Realised:
    """One run of this length for every product, after its warm-up."""
    everything = np.arange(len(plans.assortment))
    sums, _ = _run(plans, everything, periods, [(1, "single")], seed, progress)
    return Realised(plans.assortment, *(sums / periods))


def replay_years(
    plans: ProductPlans,
    seed: int,
    stream: str,
    effort: Effort,
    *,
    only: Ints | None = None,
    progress: Progress | None = None,
) -> Years:
    """Replay until the totals are precise enough. Products outside `only` count as 0."""
    assortment, per_year = plans.assortment, plans.assortment.period.per_year
    positions = np.arange(len(assortment)) if only is None else only
    affordable = effort.most_work / work_per_year(assortment, positions)
    most = int(np.clip(affordable, _BATCHES, _MOST_PERIODS // per_year))
    sums, totals = np.zeros((6, len(assortment))), np.zeros((2, 0))
    wanted, longest = min(max(effort.wanted_years, _BATCHES), most), _PERIODS_IN_A_JOB // per_year
    while (done := totals.shape[1]) < wanted:
        runs = [(min(longest, wanted - year), f"{stream} {year}") for year in range(done, wanted, longest)]
        more = _run(plans, positions, per_year, runs, seed, _years_of(progress, done, wanted))
        sums, totals = sums + more[0], np.hstack((totals, more[1]))
        error = max(half_width(total) / (total.mean() or 1.0) for total in totals)
        if error > effort.precision:
            wanted = min(math.ceil(wanted * max(1.1 * (error / effort.precision) ** 2, 1.3)), most)
    return Years(Realised(assortment, *(sums / (wanted * per_year))), *totals)


def _years_of(progress: Progress | None, first: int, last: int) -> Progress | None:
    if progress is None:
        return None
    return lambda done, total: progress(first + (last - first) * done // total, last)


def _centre_in_its_cycle(demand: Floats, warm_up: int, plans: ProductPlans, index: int) -> None:
    """An order that outlasts the warm-up would be seen only while it is new. Sell part of it beforehand."""
    if not plans.assortment.has_terms:
        return
    terms, mean = plans.assortment.terms(index), plans.assortment.demand_mean[index]
    order = terms.least_slow_order if np.isfinite(plans.slow_base_stock[index]) else terms.order_multiple
    if order > mean * warm_up > 0:
        demand[0] += 1
        demand[warm_up // 2] += max(
            (order - mean * (len(demand) - warm_up) % order) // 2 - mean * warm_up // 1, 0
        )


def _run(
    plans: ProductPlans,
    positions: Ints,
    block: int,
    runs: Sequence[tuple[int, str]],
    seed: int,
    progress: Progress | None,
) -> tuple[Floats, Floats]:
    """Each run is (blocks, stream). Gives each product's sums, and cost and emission block by block.

    The split into jobs depends on the input alone, so the sums do not depend on the thread count.
    """
    products = plans.assortment
    on_sale, share = while_on_sale(products), share_on_sale(products)

    def work(job: tuple[int, Ints]) -> tuple[Floats, Floats]:
        (blocks, stream), group = runs[job[0]], job[1]
        sums, totals = np.zeros((6, len(group))), np.zeros((2, blocks))
        for place, index in enumerate(group.tolist()):
            warm_up = warm_up_periods(products, index)
            generator = generator_for(products.sku[index], seed, stream)
            demand = demand_law(on_sale, index).sample(generator, warm_up + blocks * block)
            _centre_in_its_cycle(demand, warm_up, plans, index)
            run = follow(plans, index, demand, warm_up, generator)
            by_block = np.array([values.reshape(blocks, block).sum(axis=1) for values in series_of(run)])
            by_block *= share[index]
            sums[:, place] = by_block.sum(axis=1)
            totals[0] += cost_of(products, index, *by_block[1:5])
            totals[1] += emission_of(products, index, *by_block[1:3])
        return sums, totals

    size = min(max(_PERIODS_IN_A_JOB // (runs[0][0] * block), 1), 200)
    groups = [positions[start : start + size] for start in range(0, len(positions), size)]
    jobs = [(run, group) for run in range(len(runs)) for group in groups]
    sums, totals = np.zeros((6, len(products))), [np.zeros((2, blocks)) for blocks, _ in runs]
    for (run, group), result in zip(jobs, in_threads(work, jobs, progress), strict=True):
        sums[:, group] += result[0]
        totals[run] += result[1]
    return sums, np.hstack(totals)
