"""The year's promise on the command line, and in a scenario."""

import json
from datetime import date
from pathlib import Path

import pytest

from tests.instances import list_without_demand, sales_file, seasonal_sales

#: The history ends with 29 June 2025.
SALES = seasonal_sales(4, 131)[0]
LIST = "list.csv --history sales.csv --policy forecast"


@pytest.fixture
def solve(dms):
    """Gives the figures and the messages. `steered.json` is steered to a promise of 4 t."""
    list_without_demand("list.csv", 4)
    sales_file("sales.csv", SALES[:, :-1])

    def run(line):
        code, said, messages = dms(f"solve {line} --json")
        assert code == 0, messages
        return json.loads(said), messages

    run(f"{LIST} --reduce 5 --promise 4 --emitted 2.9 --year-end 2025-12-31 --save steered.json")
    return run


def test_no_target_or_limit_moves_a_scenarios_promise(solve):
    saved, _ = solve("steered.json")
    moved, messages = solve("steered.json --reduce 92")
    assert moved == saved and "the target plays no part" in messages
    for figures in (saved, solve("steered.json --lock P1=slow")[0]):
        assert figures["promise"] == {"cap_tonnes": 4, "year_end": "2025-12-31"}
        assert figures["cap_tonnes_per_year"] == figures["steering"]["cap_tonnes"] == 4
    as_released, _ = solve(f"{LIST} --cap 4 --emitted 2.9 --year-end 2025-12-31")
    assert as_released == {name: value for name, value in saved.items() if name != "promise"}
    assert solve("steered.json --cap 4.2")[0]["steering"]["cap_tonnes"] == 4.2


def test_a_promise_alone_steers_nothing_until_tonnes_are_given(solve):
    figures, _ = solve(f"{LIST} --promise 4 --year-end 2025-12-31 --save promised.json")
    assert "steering" not in figures and figures["cap_tonnes_per_year"] == 4
    assert solve("promised.json --emitted 2.9")[0] == solve("steered.json")[0]


def test_stored_tonnes_do_not_pass_for_those_of_a_later_week(solve):
    sales_file("week.csv", SALES[:, -1:], date(2025, 6, 30))
    figures, messages = solve("steered.json --new-sales week.csv --save later.json")
    steering = figures["steering"]
    assert "out of date: it runs up to 2025-06-29" in messages
    assert 0.5 * 4 / 52 < steering["uncounted_tonnes"] < 2 * 4 / 52
    assert steering["left_tonnes"] == pytest.approx(4 - 2.9 - steering["uncounted_tonnes"])
    assert solve("later.json")[0] == figures
    assert solve("later.json --emitted 3")[0]["steering"]["uncounted_tonnes"] == 0


def test_a_command_that_does_not_steer_takes_the_promise(solve, dms):
    assert json.loads(dms("backtest steered.json --json")[1])["cap_tonnes_per_year"] == pytest.approx(4)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"{LIST} --promise 4", "Give its last day"),
        ("steered.json --emitted 0 --year-end 2026-06-30", "For another year, give --promise"),
        ("steered.json --promise -1", "Give a number from 0"),
        ("steered.json --save x.csv", "named twice"),
    ],
)
def test_bad_input_names_its_cause_and_writes_nothing(solve, dms, line, cause):
    code, _, messages = dms(f"solve {line} --out x.csv")
    assert code == 2 and cause in messages and not Path("x.csv").exists()


def test_a_base_year_that_has_passed_gets_its_own_tonnes_or_a_warning(dms):
    dms("generate --products 3 --out list.csv")
    path = "path list.csv --cut 50 --base-year 2019 --by 2100"
    assert "--base-tonnes" in dms(path)[2]
    _, table, messages = dms(f"{path} --base-tonnes 900")
    assert table.splitlines()[1].startswith(f"{date.today().year},") and "--base-tonnes" not in messages
