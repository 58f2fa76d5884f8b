"""Small named product lists, and checks that share no code with the simulator's kernel."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from dms_core import Assortment, Recipe, generate
from dms_core.inputs.products import model_table
from dms_core.model import demand_law, with_history
from dms_core.simulator.replay import draw_delays, replay

TYPICAL = {
    "demand_mean": 20.0,
    "demand_std": 15.0,
    "holding_cost": 1.0,
    "backorder_cost": 9.0,
    "fast_lead_time": 0,
    "slow_lead_time": 3,
    "fast_cost": 4.0,
    "slow_cost": 1.0,
    "fast_emission": 5.0,
    "slow_emission": 0.5,
}
LATE = (0.55, 0.3, 0.1, 0.05)
AWKWARD_NAMES = ("=1+1", "<b>x</b>", "**x** $1$", "007", "NA", 'Größe; "M", blå')


def products(count=1, **columns):
    sku = columns.pop("sku", tuple(f"P{number}" for number in range(1, count + 1)))
    return Assortment(sku, **(TYPICAL | columns))


def with_terms(assortment, periods=4, delays=LATE):
    """Packs of about a third of a period's demand, a minimum of so many periods' demand, and late ships."""
    packs = np.array([2, 6, 12, 24, 37, 100, 144, 500, 1000, 5000, 20_000])
    pack = packs[np.minimum(np.searchsorted(packs, assortment.demand_mean / 3), len(packs) - 1)]
    minimum = np.ceil(periods * assortment.demand_mean)
    return replace(assortment, order_multiple=pack, slow_minimum_order=minimum, slow_delay_chances=delays)


def without_terms(assortment):
    return replace(assortment, order_multiple=np.nan, slow_minimum_order=np.nan, slow_delay_chances=())


def every_size(count=40, seed=0):
    """From 0.05 to 100,000 units a period. Small sellers are dearer, so that all of them count."""
    random, mean = np.random.default_rng(seed), np.geomspace(0.05, 100_000, count)
    unit = mean**-0.8
    return products(
        count,
        demand_mean=mean,
        demand_std=np.maximum(
            mean * random.uniform(0.1, 1, count), np.sqrt(mean) * random.uniform(1, 1.5, count)
        ),
        fast_lead_time=random.integers(0, 2, count),
        slow_lead_time=random.integers(3, 8, count),
        holding_cost=unit,
        backorder_cost=19 * unit,
        fast_cost=random.uniform(2, 10, count) * unit,
        slow_cost=0.3 * unit,
        fast_emission=20 * unit,
        slow_emission=unit,
    )


def tiny(seed, count=4):
    """Demand so small that every whole-unit policy is a column, and few enough to list all plans."""
    draw = np.random.default_rng(seed).uniform
    mean = draw(0.4, 1.2, count)
    return products(
        count,
        demand_mean=mean,
        demand_std=np.sqrt(mean * draw(1, 1.3, count)),
        slow_lead_time=2,
        fast_cost=draw(1.2, 5, count),
        fast_emission=draw(0, 6, count),
        slow_emission=draw(0, 4, count),
        weight_kg=draw(0.5, 3, count),
        carried={"group": tuple("ab"[index % 2] for index in range(count))},
    )


def grouped(assortment_type=1, count=70):
    return replace(
        generate(Recipe(assortment_type, count)),
        weight_kg=np.linspace(0.5, 2, count),
        carried={"group": tuple("abc"[index % 3] for index in range(count))},
    )


def followed(assortment, index, policy, periods, seed=1):
    """(cost, emission, fast share, fill rate) from following the policy on fresh demand."""
    a = assortment
    random, terms = np.random.default_rng([seed, index]), a.terms(index)
    demand, delays = demand_law(a, index).sample(random, periods), draw_delays(terms, random, periods)
    run = replay(policy, a.fast_lead_time[index], a.slow_lead_time[index], demand, 1000, terms, delays)
    fast, slow, sold = run.fast_order.mean(), run.slow_order.mean(), run.demand.mean()
    cost = a.holding_cost[index] * run.on_hand.mean() + a.backorder_cost[index] * run.backlog.mean()
    cost += a.fast_cost[index] * fast + a.slow_cost[index] * slow
    emission = a.fast_emission[index] * fast + a.slow_emission[index] * slow
    return cost, emission, fast / sold if sold else 0, 1 - run.served_late.mean() / sold if sold else 1


def followed_totals(plan, periods):
    rows = [
        followed(plan.assortment, i, plan.products.policy(i), periods) for i in range(len(plan.assortment))
    ]
    return np.sum(rows, axis=0)[:2]


@st.composite
def assortments(draw, most=6):
    """Demand comes from a short list, so that examples share their simulations."""
    count = draw(st.integers(1, most))

    def column(values):
        return np.array(draw(st.lists(values, min_size=count, max_size=count)))

    shapes = [
        (0, 0, 0, 2),
        (0.5, 0.8, 0, 2),
        (3, 1, 1, 2),
        (10, 0, 0, 3),
        (40, 50, 0, 1),
        (9, 4, 2, 2),
        (3e5, 1e5, 1, 3),
    ]
    mean, deviation, fast_lead, slow_lead = column(st.sampled_from(shapes)).T
    amounts = st.sampled_from([0.0, 1.0, 2.5]) | st.floats(0.001, 50)
    holding, modes = (
        column(st.sampled_from([0.25, 1.0, 64.0])),
        column(st.sampled_from(["fs"] * 6 + ["f", "s"])),
    )
    return products(
        count,
        demand_mean=mean,
        demand_std=deviation,
        fast_lead_time=fast_lead,
        slow_lead_time=slow_lead,
        holding_cost=holding,
        backorder_cost=9 * holding,
        **{
            name: column(amounts)
            for name in ("fast_cost", "slow_cost", "fast_emission", "slow_emission", "weight_kg")
        },
        has_fast=["f" in each for each in modes],
        has_slow=["s" in each for each in modes],
        carried={"group": tuple(column(st.sampled_from(["a", "b"])).tolist())},
    )


def selling(history, **columns):
    """A list whose demand is that of this history, as if read from a file."""
    history = np.atleast_2d(np.asarray(history, dtype=float))
    typical = {
        "holding_cost": 0.1,
        "backorder_cost": 3.0,
        "fast_lead_time": 1,
        "slow_lead_time": 5,
        "fast_cost": 2.0,
    }
    unsold = products(len(history), demand_mean=0, demand_std=0, **(typical | columns))
    return with_history(unsold, history)


def seasonal_sales(count=12, periods=156, year=52, seed=0, swing=0.7, mean=40):
    """(sales, their true means). All products peak in the same quarter."""
    random = np.random.default_rng(seed)
    season = 1 + swing * np.sin(2 * np.pi * np.arange(periods) / year)
    means = random.uniform(0.5, 1.5, (count, 1)) * mean * season
    return random.poisson(means * random.gamma(16, 1 / 16, means.shape)).astype(float), means


def sales_file(path, sales, first=date(2023, 1, 2), skus=None):
    """One column a week."""
    weeks = [str(first + timedelta(weeks=week)) for week in range(np.shape(sales)[1])]
    index = pd.Index(skus or [f"P{number + 1}" for number in range(len(sales))], name="sku")
    pd.DataFrame(sales, index, weeks).to_csv(path)
    return path


def list_without_demand(path, count):
    table = model_table(selling(np.ones((count, 1)))).drop(columns=["demand_mean", "demand_std"])
    table.assign(review_period="week").to_csv(path, index=False)
    return path
