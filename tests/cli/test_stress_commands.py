"""`dms stress` and `dms reproduce`."""

import json
from pathlib import Path

import pandas as pd
import pytest

PRODUCTS = """\
sku,holding_cost,backorder_cost,fast_lead_time,slow_lead_time,fast_cost,slow_cost,fast_emission,slow_emission
=1+1,1,9,0,2,4,1,5,0.5
"""
SALES = "sku,2024-01,2024-02,2024-03,2024-04,2024-05,2024-06\n=1+1,4,22,9,3,15,7\n"
STRESS = "stress list.csv --history sales.csv --period month --reduce 30"


@pytest.fixture
def dms(dms):
    """Beside a small list.csv."""
    Path("list.csv").write_text(PRODUCTS)
    Path("sales.csv").write_text(SALES)
    return dms


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_stress_tests_the_plan_that_solve_gives_and_repeats_itself(dms):
    line = f"{STRESS} --vary slow-lead-time --vary emission --currency '<b>'"
    code, said, _ = dms(f"{line} --out first/run")
    assert code == 0
    assert "holds" not in said  # with a history, random demand alone proves nothing
    for finding in (
        "Had you followed",
        "checks the arithmetic",
        " within 0.09",
        "true order",
        "largest risk",
    ):
        assert finding in said
    solved = json.loads(dms(f"{STRESS.replace('stress', 'solve')} --json")[1])
    cases = pd.read_csv("first/run/sensitivity.csv")
    assert cases["factor"].unique().tolist() == ["slow-lead-time", "emission"]
    unchanged = cases.loc[cases["amount"] == 0, "kept_cost_per_year"]
    assert unchanged.tolist() == pytest.approx([12 * solved["cost_per_period"]] * 2)
    assert pd.read_csv("first/run/history-replay-products.csv")["sku"].tolist() == ["'=1+1"]
    assert "<b>" not in Path("first/run/stress-test.html").read_text().partition("<body>")[2]
    assert dms(f"{line} --out second")[1] == said
    assert contents("first/run") == contents("second")


def test_replay_only_changes_no_factor(dms):
    assert "largest risk" not in dms(f"{STRESS} --replay-only --decimal-comma --out run")[1]
    assert "sensitivity.csv" not in contents("run")
    assert contents("run")["replay-totals.csv"].startswith(b"figure;stated;realised")


def test_reproduce_writes_its_tables_and_figures(dms):
    line = "reproduce --step 50 --vary fast-premium"
    code, said, messages = dms(f"{line} --seeds 1 0 --out paper")
    assert code == 0 and "%BMS at 50%" in said and "Reproducing the paper: 50%" in messages
    runs = pd.read_csv("paper/base_case_runs.csv")
    assert len(runs) == 2 * 3 * 3 * 3
    sms = runs.query("approach == 'sms' and assortment_type == 1")
    unused = pd.read_csv("paper/unused_cap.csv").query("approach == 'sms' and assortment_type == 1")
    assert unused[["paper", "mean"]].to_numpy()[0] == pytest.approx([12.16, sms["unused_cap_percent"].mean()])
    assert contents("paper")["figures.html"].count(b"<figcaption>") == 3 * (4 + 1)
    dms(f"{line} --seeds 0 --seeds 1 --out again")
    assert contents("paper") == contents("again")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("reproduce --out run --seeds 0 --seeds -1", "Seed is -1"),
        ("reproduce --out run 3", "--seeds"),
        ("reproduce --out run --step 0", "step"),
        ("reproduce --out run --vary colour", "colour"),
        ("reproduce --out list.csv/run", "not a folder"),
        (f"{STRESS} --out list.csv", "not a folder"),
        (f"{STRESS} --out run --vary demand --replay-only", "Give one"),
        (f"{STRESS.replace('--reduce 30', '--cap 0')} --out run", "lowest reachable"),
    ],
)
def test_bad_input_names_its_cause_and_writes_nothing(dms, line, cause):
    code, said, messages = dms(line)
    assert (code, said) == (2, "") and cause in messages
    assert contents(".") == {"list.csv": PRODUCTS.encode(), "sales.csv": SALES.encode()}


def test_a_history_that_cannot_be_replayed_does_not_make_the_plan_hold(dms):
    code, said, _ = dms(f"{STRESS.replace('month', 'week')} --replay-only")
    assert code == 0 and "checks the arithmetic" in said and "plan holds" not in said
