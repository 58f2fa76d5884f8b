import io
import json
import socket
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest


@pytest.fixture
def dms(dms):
    """Beside a small list.csv."""
    rows = [f"P{n},{'ab'[n % 2]},{10 + n},12,1,9,0,4,{2 + n},1,{3 + n},0.5,2" for n in range(1, 5)]
    header = (
        "sku,group,demand_mean,demand_std,holding_cost,backorder_cost,fast_lead_time,slow_lead_time,"
        "fast_cost,slow_cost,fast_emission,slow_emission,weight_kg"
    )
    Path("list.csv").write_text("\n".join([header, *rows]))
    Path("reversed.csv").write_text("\n".join([header, *rows[::-1]]))
    return dms


@pytest.mark.parametrize("approach", ["dms", "sms", "bms"])
def test_json_and_csv_tell_the_same_story(dms, approach):
    code, output, _ = dms(f"solve list.csv --reduce 40 --approach {approach} --json --out out.csv")
    figures, table = json.loads(output), pd.read_csv("out.csv")
    assert code == 0
    assert table["cost_per_period"].sum() == pytest.approx(figures["cost_per_period"])
    assert table["emission_kg_per_period"].sum() == pytest.approx(figures["emission_kg_per_period"])
    assert figures["emission_kg_per_period"] <= figures["cap_kg_per_period"]
    nulls = [figures[name] is None for name in ("lower_bound", "gap_percent", "carbon_price_per_tonne")]
    assert nulls == [approach == "bms"] * 3


def test_a_carbon_price_has_no_cap(dms):
    figures = json.loads(dms("solve list.csv --carbon-price 500 --json")[1])
    assert (figures["cap_kg_per_period"], figures["gap_percent"], figures["carbon_price_per_tonne"]) == (
        None,
        None,
        500,
    )


def test_the_frontier_has_every_whole_percent_for_each_approach(dms):
    assert dms("frontier list.csv --out out.csv")[0] == 0
    table = pd.read_csv("out.csv")
    assert list(table) == [
        "reduce_percent",
        "approach",
        "cost_per_period",
        "emission_kg_per_period",
        "fast_share",
    ]
    assert table.groupby("approach")["reduce_percent"].agg(list).to_dict() == {
        name: list(range(101)) for name in ("dms", "sms", "bms")
    }


def test_another_process_with_other_rows_and_threads_writes_the_same_bytes(dms, monkeypatch):
    output = dms("solve list.csv --cap 4 --policy capped --seed 3 --out -")[1]
    monkeypatch.setenv("DMS_THREADS", "1")
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))
    line = "solve reversed.csv --cap 4 --policy capped --seed 3 --out -"
    assert subprocess.check_output([sys.executable, "-m", "dms_core", *line.split()]).decode() == output


def test_a_scenario_with_limits_reopens_to_the_same_numbers(dms):
    limits = "--group-cap group=a=1.6 --fast-ceiling 1 --lock P1=slow --min-fill-rate P2=99%"
    first = dms(f"solve list.csv --below-baseline 30 --policy capped {limits} --json --save plan.json")
    assert [each["met"] for each in json.loads(first[1])["limits"]] == [True] * 4
    assert dms("solve plan.json --json") == (0, first[1], "")
    eased = json.loads(dms("solve plan.json --fast-ceiling 9 --json")[1])["limits"]
    assert [each["limit"] for each in eased if "fast freight" in each["limit"]] == [
        "fast freight at most 9 t of goods a year"
    ]
    assert "does not apply" in dms("solve plan.json --period day")[2]


def test_all_exports_are_written(dms):
    code, output, _ = dms(
        "solve list.csv --reduce 50 --workbook w.xlsx --report r.html --chart-data new/charts --totals-by"
        " group"
    )
    assert (code, output.split()[0]) == (0, "Cutting")
    assert pd.read_excel("w.xlsx", "Policies", engine="calamine")["sku"].tolist() == ["P1", "P2", "P3", "P4"]
    assert output.splitlines()[0] in Path("r.html").read_text("utf-8")
    assert sorted(pd.read_csv("new/charts/totals.csv")["group"]) == ["a", "b"]


def test_orders_for_one_product_and_for_a_table(dms):
    fast, slow = pd.read_csv(io.StringIO(dms("solve list.csv --reduce 20 --out -")[1])).loc[
        0, ["fast_base_stock", "slow_base_stock"]
    ]
    Path("stock.csv").write_text("sku,on_hand,backlog,due_in_2\nP1,0,3,5\n")
    output = dms("orders list.csv --reduce 20 --stock stock.csv")[1]
    assert (
        output == dms("orders list.csv --reduce 20 --sku P1 --on-hand 0 --backlog 3 --due 2=2 --due 2=3")[1]
    )
    assert pd.read_csv(io.StringIO(output)).loc[0, ["fast_order", "slow_order"]].tolist() == [
        fast + 3,
        slow - fast - 5,
    ]


def test_the_decimal_sign_of_a_stock_table_can_be_chosen_beside_a_scenario(dms):
    Path("stock.csv").write_text('sku,on_hand\nP1,"1,200"\n')
    dms("solve list.csv --reduce 20 --save plan.json")
    assert "--decimal point" in dms("orders plan.json --stock stock.csv")[2]
    for sign, units in (("point", 1200), ("comma", 1.2)):
        output = dms(f"orders plan.json --stock stock.csv --decimal {sign}")[1]
        assert output == dms(f"orders plan.json --sku P1 --on-hand {units}")[1] != ""


def test_a_share_by_weight_is_a_target(dms):
    figures = json.loads(dms("solve list.csv --fast-share 2 --json --out out.csv")[1])
    demand = pd.read_csv("list.csv")["demand_mean"]  # all weigh the same
    share = pd.read_csv("out.csv")["fast_share"] @ demand / demand.sum()
    assert 0.018 < share <= 0.02 and figures["fast_share_by_weight"] == pytest.approx(share)
    code, _, message = dms("solve list.csv --air-share 2")
    assert code == 2 and "fast_mode" in message


def test_a_scenario_keeps_its_path_and_own_price_for_later_commands(dms):
    path = "--cut 20 --base-year 2026 --by 2028 --demand-growth 10 --fast-factor-change -5"
    dms(f"solve list.csv --reduce 40 {path} --own-carbon-price 90 --save plan.json")
    said = dms("solve plan.json")[1]
    assert "At your own $90 a tonne" in said and "demand adds" in said
    stored = dms("path plan.json")[1]
    assert stored == dms(f"path list.csv {path}")[1]
    last = pd.read_csv(io.StringIO(stored)).iloc[-1]
    assert last["growth_tonnes_per_year"] == pytest.approx(0.21 * last["baseline_tonnes_per_year"])
    assert len(pd.read_csv(io.StringIO(dms("path plan.json --by 2030")[1]))) == 5
    code, _, message = dms("path list.csv --cut 20")
    assert code == 2 and "--base-year" in message


def test_a_path_over_years(dms):
    _, output, errors = dms("path list.csv --cut 90 --base-year 2025 --by 2030")
    assert pd.read_csv(io.StringIO(output))["cut_percent"].tolist() == [0, 18, 36, 54, 72, 90]
    assert "stops being enough" in errors


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve list.csv", "exactly one target"),
        ("solve list.csv --reduce 5 --cap 3", "exactly one target"),
        ("solve list.csv --reduce 101", "from 0 to 100"),
        ("solve list.csv --reduce nan", "from 0 to 100"),
        ("solve list.csv --carbon-price inf", "carbon price is inf"),
        ("solve list.csv --cap 1", "lowest reachable emission is 1.3 t"),
        ("solve list.csv --reduce 5 --seed -1", "seed is -1"),
        ("solve missing.csv --reduce 5", "missing.csv"),
        ("solve out.csv --reduce 5", "would be overwritten"),
        ("solve list.csv --reduce 5 --report nowhere/r.html", "Cannot write"),
        ("solve list.csv --reduce 5 --lock P1", "Cannot read --lock"),
        ("solve list.csv --reduce 5 --lock P1=fast --lock P1=slow", "conflict"),
        ("solve list.csv --reduce 5 --lock P1=fast --fast-ceiling 0", "nearest value that works is 1.144 t"),
        ("solve list.csv --reduce 5 --group-cap group=a", "Cannot read --group-cap"),
        ("solve list.csv --reduce 5 --min-fill-rate P1=100%", "from 0 to 99.99%"),
        ("frontier list.csv --group-cap size=L=3", "no column 'size'"),
        ("orders list.csv --reduce 5", "either --stock"),
    ],
)
def test_bad_input_exits_2_and_touches_no_file(dms, line, cause):
    Path("out.csv").write_text("earlier work")
    before = sorted(Path().iterdir())
    code, output, errors = dms(f"{line} --out out.csv")
    assert (code, output) == (2, "")
    assert cause in errors
    assert (Path("out.csv").read_text(), sorted(Path().iterdir())) == ("earlier work", before)


def test_a_port_in_use_is_named(dms):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        code, _, errors = dms(f"app --port {port}")
    assert (code, f"port {port}" in errors) == (2, True)
