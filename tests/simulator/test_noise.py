"""What makes runs short and curves small must not move their figures."""

from dataclasses import replace

import numpy as np
import pytest

from dms_core import Planner, Recipe, Target, generate
from dms_core.model import DemandLaw
from dms_core.simulator import build_tradeoffs, curve
from dms_core.simulator.curve import CurveKey, Product
from dms_core.simulator.dual_index import anchored_estimate, dual_index_curve
from dms_core.simulator.kernel import count_plain_room, count_room, fits_short
from dms_core.simulator.lattice import Lattice
from dms_core.simulator.newsvendor import FAST, stock_cost
from dms_core.simulator.noise import cycle_demand, cycle_near, powers_modulo
from dms_core.simulator.runs import NO_CAP, precision_for
from dms_core.simulator.vectors import WIDTH
from tests.instances import followed_totals, products
from tests.reference.chain import Case, exact

LONG = precision_for(1000)


@pytest.mark.parametrize("periods", [2000, 4000, 8000, 16_000, 32_000, 64_000])
def test_every_root_runs_through_a_whole_cycle(periods):
    prime = cycle_near(periods)
    for powers in powers_modulo(prime):
        assert (np.sort(np.concatenate((powers, prime - powers))) == np.arange(1, prime)).all()


@pytest.mark.parametrize("shift", [0.0, 0.31, 1 - 2**-53])
def test_a_cycle_holds_each_demand_as_often_as_its_chance_says(shift):
    chances = np.array([0.5, 0.0, 0.3, 0.199, 0.001])
    demand, missing = cycle_demand(chances.cumsum(), powers_modulo(2039)[0], shift)
    assert np.bincount([*demand, missing], minlength=5) == pytest.approx(2039 * chances, abs=1)


@pytest.mark.parametrize(("lanes", "gap"), [(3, 2), (16, 3), (27, 7)])
def test_the_short_kernel_counts_as_the_general_one(lanes, gap):
    demand = np.random.default_rng(lanes).geometric(1 / 300, 1024).astype(np.int32)
    deltas = np.linspace(1, 4000, lanes).astype(np.int64)
    starts = np.append(0, np.cumsum(np.minimum(deltas, 3000) + 1))
    short, general = np.zeros((2, starts[-1] + WIDTH), np.int32)
    assert fits_short(deltas, starts, demand.max())
    count_plain_room(demand, 96, gap, 300.0, deltas, starts, short)
    count_room(demand, 96, gap, 300.0, deltas, np.full(lanes, NO_CAP), starts, general, None)
    # The short one counts the last 16 periods from the warm-up, where a lane may not have settled.
    for lane in range(lanes):
        ours, theirs = (each[starts[lane] : starts[lane + 1]] for each in (short, general))
        assert ours.sum() == theirs.sum() == 1024
        assert np.abs(ours - theirs).sum() <= 32


def test_lanes_that_need_more_bits_are_told_apart():
    starts = np.arange(33) * 4000
    assert fits_short(np.full(32, 9), starts, 9)
    assert not fits_short(np.full(32, 9), 2 * starts, 9)
    assert not fits_short(np.full(32, 2**15), starts, 9)
    assert not fits_short(np.full(32, 9), starts, 2**15)


@pytest.mark.parametrize("case", [Case((0, 1, 2, 5), 0, 3), Case((0, 0, 0, 0, 1, 4), 1, 5)])
def test_the_mean_of_many_short_runs_is_the_markov_chain_s(case):
    law, deltas = DemandLaw.observed(np.array(case.sales, dtype=float)), np.array([2, 5, 8])
    keys = [CurveKey(law, case.fast_lead, case.slow_lead, 0.9, 0.0, seed, LONG) for seed in range(100)]
    rows = np.mean([anchored_estimate(Product(key), deltas, np.full(3, NO_CAP)).rows for key in keys], axis=0)
    for delta, row in zip(deltas, rows, strict=True):
        on_hand, owed, flown = exact(case, round(row[0]), round(row[0]) + delta, None)
        assert stock_cost(row, 0.9) == pytest.approx(0.1 * on_hand + 0.9 * owed, rel=5e-4)
        assert row[FAST] == pytest.approx(flown, rel=1e-3, abs=1e-4)


@pytest.mark.parametrize("mean", [4, 400])
def test_errors_do_not_add_up_over_alike_products(mean):
    means = mean * np.linspace(1, 1.001, 80)
    alike = products(80, demand_mean=means, demand_std=1.2 * means, fast_cost=6)
    plan = Planner(alike).solve(Target.reduce(30))
    assert followed_totals(plan, 150_000) == pytest.approx(
        (plan.cost_per_period, plan.emission_kg_per_period), rel=0.002
    )


@pytest.mark.parametrize(("mean", "deviation"), [(100, 130), (0.01, 0.5), (3, 1), (1e6, 3e7)])
def test_a_sum_s_loss_is_that_of_plain_convolution(mean, deviation):
    lattice, summed = Lattice.of(DemandLaw.fit(mean, deviation), gap=3), np.ones(1)
    lattice.convolve(2, 3, 4, 7)
    for periods in range(1, 8):
        summed, (start, table) = np.convolve(summed, lattice.chances), lattice.loss(periods)
        loss = np.cumsum(np.cumsum(summed[:0:-1]))[::-1]
        assert table[:-1] == pytest.approx(loss[start : start + len(table) - 1], rel=1e-6, abs=1e-7)


def test_a_long_list_s_curves_are_compact_unless_that_would_move_a_level():
    drawn = generate(Recipe(products=65))
    large = np.where(np.arange(65) == 1, 1e7, 1)
    listed = replace(drawn, demand_mean=large * drawn.demand_mean, demand_std=large * drawn.demand_std)
    tradeoffs = build_tradeoffs(listed)
    for index, compact in enumerate((True, False)):
        rows = np.arange(*tradeoffs.starts[index : index + 2])
        kept, made = tradeoffs.points[rows], dual_index_curve(CurveKey.of(listed, index, 0)).points
        assert (kept == made).all() != compact
        assert (kept == made)[:, [curve.DELTA, curve.LEVEL]].all()
        assert kept == pytest.approx(made, rel=1e-7)
        assert (tradeoffs.points[rows, curve.BACKLOG] == kept[:, curve.BACKLOG]).all()
