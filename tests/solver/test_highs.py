"""Sharing HiGHS with the caller, and what happens when it fails."""

import sys
from concurrent.futures import ThreadPoolExecutor

import highspy
import pytest

from dms_core import FastCeiling, Planner, Target, policy_table
from dms_core.outputs.files import csv_bytes
from dms_core.solver import SolverError
from tests.instances import grouped


def ours():
    return csv_bytes(policy_table(Planner(grouped(), limits=[FastCeiling(25)]).solve(Target.reduce(5))))


def theirs(threads=2):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", threads)
    highs.addCol(1.0, 0.0, 1.0, 0, [], [])
    highs.addRow(0.5, 1.0, 1, [0], [1.0])
    highs.run()
    return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal


def in_turn(*steps):
    """On a new thread, which has not met HiGHS yet."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(lambda: [step() for step in steps]).result()


def test_the_callers_solves_and_ours_leave_each_other_alone():
    (alone,) = in_turn(ours)
    assert in_turn(theirs, ours, theirs) == [True, alone, True]
    assert in_turn(ours, theirs, ours) == [alone, True, alone]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda step: step(), [ours, theirs] * 4)) == [alone, True] * 4


def fail(monkeypatch, module, turns=range(10**9)):
    """These of the runs that `module` asks for end without a verdict."""
    run, count = highspy.Highs.run, iter(range(10**9))

    def failing(highs):
        if module in sys._getframe(1).f_globals["__name__"] and next(count) in turns:
            highs.clearSolver()
            return highspy.HighsStatus.kError
        return run(highs)

    monkeypatch.setattr(highspy.Highs, "run", failing)


@pytest.mark.parametrize("module", ["pulp", "warm_start"])
def test_a_failure_is_an_error_and_not_a_worse_plan(monkeypatch, module):
    fail(monkeypatch, module)
    with pytest.raises(SolverError, match=r"HiGHS.*does not mean that the target is out of reach"):
        ours()


@pytest.mark.parametrize("module", ["pulp", "warm_start"])
def test_a_solve_without_a_verdict_is_tried_again(monkeypatch, module):
    expected = ours()
    fail(monkeypatch, module, turns=[0])
    assert ours() == expected


def test_the_node_limit_is_no_failure(monkeypatch):
    monkeypatch.setattr("dms_core.solver.master._MOST_NODES", 0)
    assert Planner(grouped(), limits=[FastCeiling(25)]).solve(Target.reduce(5)).limits[0].met
