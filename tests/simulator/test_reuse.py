"""What is simulated, what is remembered, and what stays the same."""

import threading
from dataclasses import replace

import numpy as np
import pytest

from dms_core import Planner, Recipe, Target, generate, policy_table
from dms_core.cache import BoundedCache
from dms_core.simulator.tradeoffs import CURVES
from dms_core.threads import in_threads


def test_only_what_changed_is_simulated():
    CURVES.clear()
    first = generate(Recipe(products=70))
    assert Planner(first).products_simulated == 70
    prices = replace(first, fast_cost=2 * first.fast_cost, slow_emission=first.slow_emission / 3)
    assert Planner(prices).products_simulated == 0
    edited = replace(first, demand_mean=first.demand_mean + (np.arange(70) == 5))
    assert Planner(edited).products_simulated == 1


def test_no_target_triggers_a_simulation(monkeypatch):
    planner = Planner(generate(Recipe(products=70)))
    CURVES.clear()
    monkeypatch.setattr("dms_core.simulator.tradeoffs.dual_index_curve", None)
    costs = [planner.solve(Target.reduce(30), approach).cost_per_period for approach in ("dms", "bms", "sms")]
    assert costs == sorted(costs)


def test_the_thread_count_changes_nothing_and_the_seed_does(monkeypatch):
    def table(threads, seed):
        CURVES.clear()
        monkeypatch.setenv("DMS_THREADS", str(threads))
        return policy_table(Planner(generate(Recipe(products=66)), seed=seed).solve(Target.reduce(50)))

    assert table(1, 0).equals(table(5, 0))
    assert not table(2, 0).equals(table(2, 1))


def test_raising_in_progress_cancels_the_rest():
    started, cancelled = [], threading.Event()

    def work(item):
        started.append(item)
        cancelled.wait(30)
        threading.Event().wait(0.05)

    def progress(done, total):
        cancelled.set()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        in_threads(work, range(1000), progress)
    assert 0 < len(started) < 1000


def test_an_error_in_a_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        in_threads(lambda item: 1 / item, [3, 2, 0, 1])


def test_the_cache_drops_what_was_used_longest_ago():
    cache = BoundedCache(5, len)
    for text in ("aa", "bb", "aa", "cc"):
        cache.get_or_make(text, text.upper)
    assert [cache.get(text) for text in ("aa", "bb", "cc")] == ["AA", None, "CC"]
