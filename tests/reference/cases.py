"""The reference files as product lists."""

import csv
from pathlib import Path

import numpy as np

from dms_core.simulator import curve
from dms_core.simulator.curve import CurveKey, Product
from dms_core.simulator.dual_index import anchored_estimate
from dms_core.simulator.runs import NO_CAP
from tests.instances import products


def rows(name):
    with (Path(__file__).parent / name).open() as file:
        return list(csv.DictReader(file))


EXACT, OPTIMAL = rows("exact_values.csv"), rows("optimal_costs.csv")


def instance(row):
    names = ("fast_lead_time", "slow_lead_time", "fast_cost", "slow_cost", "holding_cost", "backorder_cost")
    columns, words = {name: float(row[name]) for name in names}, row["demand"].split()
    if words[0] == "uniform":
        return products(demand_mean=2, demand_std=2**0.5, history=np.arange(5.0), empirical=True, **columns)
    mean = float(words[words.index("mean") + 1])
    return products(demand_mean=mean, demand_std=float(words[-1]) if "std" in words else mean**0.5, **columns)


def simulated(row):
    """The kernel's cost and fast volume for the row's policy."""
    one = instance(row)
    product = Product(CurveKey.of(one, 0, seed=0))
    lot, cap = product.lattice.lot, row["slow_order_cap"]
    deltas, caps = np.array([int(row["delta"]) / lot]), np.array([int(cap) / lot if cap else NO_CAP])
    assert deltas % 1 == caps % 1 == 0
    estimate = anchored_estimate(product, deltas.astype(int), caps.astype(int))
    (point,) = product.points(estimate.rows, deltas, caps)
    fast = point[curve.FAST_SHARE] * one.demand_mean
    cost = one.holding_cost * point[curve.ON_HAND] + one.backorder_cost * point[curve.BACKLOG]
    cost += one.fast_cost * fast + one.slow_cost * (one.demand_mean - fast)
    return cost[0], fast[0]
