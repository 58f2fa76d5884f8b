"""What the Products page keeps of a list."""

import json
from dataclasses import asdict, replace

import numpy as np
import pytest

from dms_core.inputs import Role, Settings
from dms_core.inputs.products import Edits, convert
from dms_core.inputs.sales import open_file
from dms_core.model import MODEL_COLUMNS
from dms_core.samples import load_sample
from dms_core.sheets import File, FileOptions
from dms_core.store import Draft, KeptFile, reopened_draft


def test_edits_follow_one_another_and_keep_the_files_row_numbers():
    table = open_file(
        File("list", b"sku,annual_demand,price,weight\nA,52,x,1\nB,104,2,1\nC,1,1,1\n"), FileOptions()
    )[0]
    new = {"sku": " D ", "annual_demand": 520, "price": "3", "weight": None}
    edits = Edits().followed_by(table, {2: {"price": "4"}}, [new, {}], [4])
    edits = edits.followed_by(table, {5: {"weight": 2}, 2: {"annual_demand": 156}}, [], [])
    assert edits.apply(table).rows.tolist() == [2, 3, 5]
    products = convert(edits.apply(table), (), Settings(lane="india-london")).assortment
    assert products.sku == ("A", "B", "D")
    assert products.demand_mean.tolist() == [3, 2, 10]
    assert products.unit_value.tolist() == [4, 2, 3]


def test_a_draft_survives_json_and_an_unknown_source_gives_none():
    settings = Settings(
        period="month", defaults={"weight_kg": "5 g"}, products=FileOptions(columns={"sku": "A"})
    )
    draft = Draft(
        (KeptFile("a.csv", "file-1", True),), (), settings, Edits({3: {"A": 1.5, "B": "007"}}, (4,))
    )
    assert Draft.from_source(json.loads(json.dumps(draft.to_source()))) == draft
    assert Settings.from_dict(settings.to_dict()) == settings
    for source in (None, {"version": 99}, {"version": 1}, {"version": 1, "draft": {"products": 3}}):
        assert Draft.from_source(source) is None


@pytest.mark.parametrize(("key", "name"), [("apparel", None), ("parts", "Renamed"), ("type3", None)])
def test_any_list_can_be_reopened_for_editing(shelf, key, name):
    products = load_sample(key)
    products = replace(products, name=name or products.name)
    draft = reopened_draft(shelf, products, None)
    again = shelf.reading(draft, shelf.tables(draft)).assortment
    for column in (*MODEL_COLUMNS, "history", "current_fast_share", "emission_source"):
        np.testing.assert_array_equal(getattr(again, column), getattr(products, column))


LIST = b"SKU,Annual demand,Unit cost,Weight (kg),Annual growth\nA,520,8,1,5%\nB,52,6,2,5%\n"
SALES = b"SKU,Date,Qty\nA,2025-03-03,5\nA,2025-03-10,7\n"


@pytest.mark.parametrize(("version", "growth"), [(1, False), (2, True)])
def test_a_draft_of_an_earlier_format_keeps_its_files_and_columns(shelf, version, growth):
    file = asdict(KeptFile.of("ours.csv", LIST, shelf.keep))
    fields = {"products": file, "history": None, "settings": {"lane": "vietnam-rotterdam"}}
    draft = Draft.from_source({"version": version, "draft": fields})
    products = shelf.reading(draft, shelf.tables(draft)).assortment
    assert products.demand_mean.tolist() == [10, 1]
    assert np.isfinite(products.yearly_growth).all() == growth


def test_a_stored_list_keeps_its_reading_though_its_files_now_read_otherwise(shelf):
    draft = Draft((KeptFile.of("ours.csv", LIST, shelf.keep),), settings=Settings(lane="vietnam-rotterdam"))
    now = shelf.reading(draft, shelf.tables(draft)).assortment
    assert reopened_draft(shelf, replace(now, notes=("In other words",)), draft) == draft
    then = replace(now, holding_cost=now.holding_cost * 50)
    reopened = reopened_draft(shelf, then, draft)
    again = shelf.reading(reopened, shelf.tables(reopened)).assortment
    assert reopened.as_stored and again.holding_cost.tolist() == then.holding_cost.tolist()


def test_dropped_files_find_their_roles_in_one_drop_or_several(shelf):
    ahead = SALES.replace(b"Qty", b"Forecast")
    files = [
        File("x.csv", SALES),
        File("y.csv", ahead),
        File("z.csv", LIST),
        File("w.csv", SALES + b"B,2025-03-10,1"),
    ]
    at_once, one_by_one = shelf.dropped(files, Draft(), None)[0], Draft()
    for file in files:
        one_by_one, _ = shelf.dropped([file], one_by_one, None)
    assert at_once == one_by_one
    assert [[file.name for file in at_once.files(role)] for role in Role] == [
        ["z.csv"],
        ["x.csv", "w.csv"],
        ["y.csv"],
        [],
        [],
    ]
