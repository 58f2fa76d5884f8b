"""Whatever is downloaded and uploaded unchanged changes nothing."""

import codecs
import io
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from dms_core import Planner, Target
from dms_core.inputs import Files, Settings, read_files
from dms_core.inputs.products import exact_csv, model_table
from dms_core.outputs import Dossier
from dms_core.outputs.files import workbook_bytes
from dms_core.outputs.tables import quote_tables
from dms_core.samples import load_sample
from dms_core.sheets import File
from dms_core.store import Draft, draft_of_export
from tests.inputs.supply_files import FOUR_ORIGINS, RATE_CARD, REPORT, listed, warnings_of

FOLDER = Path(__file__).parent / "files"
FIVE = {name: (FOLDER / name).read_text() for name in ("five_products.csv", "five_products_report.csv")}
TO_HAMBURG = {"destination": "Hamburg"}
TYPED = {"origin": "China", "destination": "Hamburg", "mode": "sea", "cost_per_kg": 0.123456, "on_time": 0.7}
#: Under the name of the download, which therefore takes its place.
FULL_CARD = """\
origin,destination,mode,days,Rate per kg (EUR),km,delay_chances
China,,sea,50,0.4,21000,0.5 0.3 0.2
,Hamburg,air,4,4.567,,
"""
CASES = {
    "estimates": ({"list.csv": FOUR_ORIGINS}, {}),
    "report": (FIVE, {}),
    "report alone": ({"report.csv": REPORT}, {"defaults": TO_HAMBURG}),
    "report and typed quote": (FIVE, {"quotes": [TYPED], "period": "day"}),
    "card": ({"list.csv": FOUR_ORIGINS, "card.csv": RATE_CARD}, {"currency": "CNY"}),
    "replaced card": ({"list.csv": FOUR_ORIGINS, "rate-card.csv": FULL_CARD}, {}),
    "own columns": (
        {
            "list.csv": listed(
                "origin,slow_cost_per_kg,slow_lead_days,Sea on time,Case pack,MOQ,Buyer",
                "China,0.9,80,60%,12,500,=Ann",
                "China,,,,,,007",
                "Shanghai,0.3,,90%,6,,",
            )
        },
        {"defaults": TO_HAMBURG | {"transit_rate": "8%", "yearly_growth": "3%"}},
    ),
    "defaults and a closed canal": (
        {"list.csv": listed("origin", "China", "Shanghai")},
        {
            "defaults": TO_HAMBURG
            | {"slow_lead_days": 45, "slow_distance_km": 20000, "slow_delay_chances": "0.5 0 0.5"},
            "avoid": "suez",
        },
    ),
}


def drop(shelf, draft, files, in_use=None):
    uploads = [File(name, each.encode() if isinstance(each, str) else each) for name, each in files.items()]
    return shelf.dropped(uploads, draft, in_use)[0]


def draft_of(shelf, case):
    files, settings = CASES[case]
    return replace(drop(shelf, Draft(), files), settings=Settings.from_dict(settings))


def reading_of(shelf, draft):
    return shelf.reading(draft, shelf.tables(draft))


def assert_same(first, second):
    pd.testing.assert_frame_equal(model_table(first), model_table(second), rtol=1e-14, atol=0)


def with_card(shelf, draft, card, name="rate-card.csv"):
    return drop(shelf, draft, {name: exact_csv(card)})


def test_a_lanes_rate_is_what_was_paid_over_what_was_shipped(shelf):
    report = pd.read_csv(FOLDER / "five_products_report.csv").groupby("Mode").sum(numeric_only=True)
    paid = report["Freight charge (EUR)"] / report["Weight (kg)"]
    (lane,) = quote_tables.quote_table(reading_of(shelf, draft_of(shelf, "report")).assortment).itertuples()
    assert [lane.fast_cost_per_kg, lane.slow_cost_per_kg] == pytest.approx(paid.tolist(), rel=0.01)
    assert (lane.fast_days, lane.fast_basis) == (6, "measured") and 50 <= lane.slow_days <= 52


def test_rates_in_the_rows_count_by_weight(read):
    text = (
        "sku,annual_demand,unit_value,weight_kg,origin,slow_cost_per_kg\nA,100,9,1,China,5\nB,100,9,9,China,1"
    )
    assert quote_tables.quote_table(read(text, defaults=TO_HAMBURG))["slow_cost_per_kg"].tolist() == [1.4]


@pytest.mark.parametrize("case", CASES)
def test_the_rate_card_changes_nothing(shelf, case):
    before = reading_of(shelf, draft := draft_of(shelf, case))
    card = quote_tables.rate_card(before)
    after = reading_of(shelf, with_card(shelf, draft, card))
    assert_same(after.assortment, before.assortment)
    assert warnings_of(after.assortment) == warnings_of(before.assortment)
    assert after.assortment.slow_service == before.assortment.slow_service
    pd.testing.assert_frame_equal(quote_tables.rate_card(after), card)


def test_the_rate_card_leaves_the_plan_alone_also_after_a_spreadsheet_saved_it(shelf):
    before = reading_of(shelf, draft := draft_of(shelf, "report"))
    card, book = quote_tables.rate_card(before), io.BytesIO()
    card.to_excel(book, index=False)
    saved = {"card.xlsx": book.getvalue(), "card.csv": card.to_csv(index=False, sep=";", decimal=",")}
    lists = [reading_of(shelf, drop(shelf, draft, {name: file})).assortment for name, file in saved.items()]
    plans = [Planner(each).solve(Target.reduce(50)) for each in (before.assortment, *lists)]
    assert len({(plan.cost_per_year, plan.emission_tonnes_per_year) for plan in plans}) == 1


@pytest.mark.parametrize("case", CASES)
def test_a_changed_rate_counts_for_its_lane_and_mode_alone(shelf, case):
    before = reading_of(shelf, draft := draft_of(shelf, case))
    card, old = quote_tables.rate_card(before), before.assortment
    row = card.index[card["mode"] == "sea"][0]
    card.loc[row, "cost_per_kg"] = 0.777
    new = reading_of(shelf, with_card(shelf, draft, card)).assortment
    lane = np.array([each.origin.title == card.at[row, "origin"] for each in old.slow_service])
    wanted = lane & [each.rate_basis != "list" for each in old.slow_service]
    rates = np.array([each.cost_per_kg for each in old.slow_service])
    expected = old.slow_cost + np.where(wanted, (0.777 - rates) * old.weight_kg, 0)
    assert wanted.any() and new.slow_cost == pytest.approx(expected)
    assert_same(replace(new, slow_cost=old.slow_cost), old)


def test_changed_days_and_punctuality_leave_the_measured_rates(shelf):
    before = reading_of(shelf, draft := draft_of(shelf, "report"))
    card, old = quote_tables.rate_card(before), before.assortment
    card.loc[card["mode"] == "sea", ["days", "on_time", "delay_days"]] = 84, 0.6, 7
    new = reading_of(shelf, with_card(shelf, draft, card)).assortment
    assert (set(new.slow_lead_time), set(new.slow_delay_chances)) == ({12}, {(0.6, 0.4)})
    assert_same(
        replace(new, slow_lead_time=old.slow_lead_time, slow_delay_chances=old.slow_delay_chances), old
    )


def test_the_card_that_came_last_counts(shelf):
    def air_rate(draft):
        return quote_tables.quote_table(reading_of(shelf, draft).assortment).at[0, "fast_cost_per_kg"]

    draft = draft_of(shelf, "card")
    for name, rate in (("first.csv", 6.0), ("second.csv", 7.0)):
        card = quote_tables.rate_card(reading_of(shelf, draft))
        card.loc[0, "cost_per_kg"] = rate
        draft = with_card(shelf, draft, card, name)
        assert air_rate(draft) == rate
    newer = {"card.csv": RATE_CARD.replace("5.1", "8")}
    assert air_rate(drop(shelf, draft, newer)) == 8


def model_units(products):
    return codecs.BOM_UTF8 + exact_csv(model_table(products))


@pytest.mark.parametrize("case", CASES)
def test_the_list_in_model_units_and_the_settings_give_the_same_list(shelf, tmp_path, case):
    products = reading_of(shelf, draft := draft_of(shelf, case)).assortment
    assert_same(
        reading_of(shelf, drop(shelf, Draft(), {"again": model_units(products)})).assortment, products
    )
    (path := tmp_path / "settings.json").write_text(json.dumps(draft.settings.to_dict()))
    files = Files(tuple(File(name, text.encode()) for name, text in CASES[case][0].items()))
    assert_same(read_files(files, Settings.from_file(path)).assortment, products)

    assert draft_of_export(shelf, File("again.csv", model_units(products)), products, draft) == draft


def test_a_whole_workbook_is_read_for_its_inputs(shelf):
    products = reading_of(shelf, draft := draft_of(shelf, "report")).assortment
    book = workbook_bytes(Dossier(Planner(products), Target.reduce(50)))
    assert draft_of_export(shelf, File("plan.xlsx", book), products, draft) == draft
    assert_same(reading_of(shelf, drop(shelf, Draft(), {"plan.xlsx": book})).assortment, products)


def test_the_list_in_use_keeps_its_history_when_it_comes_back_in_model_units(shelf):
    products = load_sample("parts")
    table = model_table(products)
    dearer = table.assign(fast_cost=2 * table["fast_cost"])
    for sent, times in ((table[::-1], 1), (dearer, 2)):
        draft = draft_of_export(shelf, File("model-units.csv", exact_csv(sent)), products, None)
        again = reading_of(shelf, draft).assortment
        assert again.fast_cost[products.has_fast] == pytest.approx(
            times * products.fast_cost[products.has_fast]
        )
        assert np.array_equal(again.history, products.history, equal_nan=True)
        assert (again.first_day, again.demand_std.tolist()) == (
            products.first_day,
            products.demand_std.tolist(),
        )
    others = table.assign(sku="new " + table["sku"])
    assert draft_of_export(shelf, File("others.csv", exact_csv(others)), products, None) is None
