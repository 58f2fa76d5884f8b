import io
import json
from pathlib import Path

import pandas as pd
import pytest

from tests.inputs.supply_files import FOUR_ORIGINS, RATE_CARD, REPORT


@pytest.fixture(autouse=True)
def _files(dms):
    for name, text in (("four.csv", FOUR_ORIGINS), ("card.csv", RATE_CARD), ("report.csv", REPORT)):
        Path(name).write_text(text)


def checked(dms, flags):
    code, out, messages = dms(f"check {flags}")
    assert code == 0, messages
    return pd.read_csv(io.StringIO(out), index_col="sku"), messages


@pytest.mark.parametrize(
    "files", ["report.csv", "--shipments report.csv", "report.csv --shipments report.csv"]
)
def test_a_report_stands_in_for_the_list_however_it_is_given(dms, files):
    table, messages = checked(dms, f"{files} --destination Hamburg")
    assert table["weight_kg"].to_dict() == {"A": 0.5, "B": 2}
    assert table["fast_cost"].tolist() == [2.1, 8.4] and "From the shipment report" in messages


def test_without_any_file_there_is_an_error(dms):
    code, _, messages = dms("check")
    assert code == 2 and "FILE" in messages


def test_flags_for_lanes(dms):
    table, _ = checked(dms, "four.csv --rates card.csv --gateway China=Yantian --avoid suez --avoid panama")
    assert table.loc["A-100", "slow_cost"] == pytest.approx(1.2 * 0.42)
    assert table.loc["A-100", "slow_distance_km"] == pytest.approx(18_566 + 6_200, rel=0.05)


def test_a_saved_scenario_can_have_suez_closed_but_not_a_canal_it_never_passes(dms):
    assert dms("solve four.csv --reduce 100 --save plan.json")[0] == 0
    code, out, _ = dms("stress plan.json --vary suez --out stress")
    assert code == 0 and "With the Suez Canal closed, the ships of 5 products" in out
    closed = pd.read_csv("stress/sensitivity.csv").iloc[-1]
    anew = json.loads(dms("solve four.csv --reduce 100 --avoid suez --json")[1])
    assert closed["replanned_emission_tonnes_per_year"] == pytest.approx(
        anew["emission_tonnes_per_year"], rel=1e-4
    )
    code, _, messages = dms("stress plan.json --vary panama")
    assert code == 2 and "Panama Canal" in messages
