"""Files and corrections that meet a draft: nothing that the user gave vanishes unsaid."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from dms_core import InputError
from dms_core.inputs import Role
from dms_core.inputs.products import Edits
from dms_core.samples import load_sample
from dms_core.sheets import File
from dms_core.store import Draft, KeptFile, lost_between, reopened_draft
from tests.inputs.sales.test_new_sales import (
    LANE,
    LINES,
    LIST,
    WEEK,
    assert_history,
    between,
    export,
    moved,
    weekly,
)


def read(shelf, draft):
    return shelf.reading(draft, shelf.tables(draft)).assortment


def waiting(shelf, *files):
    return shelf.dropped(files, Draft(), None)[0]


@pytest.fixture
def in_use(shelf):
    return replace(waiting(shelf, File("list.csv", LIST), export(between(LINES, 0, 142))), settings=LANE)


@pytest.mark.parametrize("has_files", [True, False])
def test_dropped_sales_are_added_to_the_list_in_use(shelf, in_use, has_files):
    products = read(shelf, in_use)
    for parts, weeks in (([(142, 149)], 21), ([(149, 152), (152, 156)], 22), ([(0, 170)], 24)):
        new = waiting(shelf, *(export(between(LINES, *part)) for part in parts))
        draft = shelf.joined(reopened_draft(shelf, products, in_use if has_files else None), new)
        assert not has_files or draft.file_keys > in_use.file_keys
        in_use = Draft.from_source(draft.to_source())
        products = read(shelf, in_use)
        assert_history(products, weekly(LINES, weeks))


def test_dropped_sales_are_added_to_a_sample(shelf):
    sample = load_sample("outdoor")
    day = sample.first_day + timedelta(weeks=sample.past_periods)
    rows = "".join(f"{sku},{units}\n" for sku, units in zip(sample.sku, sample.history[:, -1], strict=True))
    week = File("week.csv", f"sku,{day}\n{rows}".encode())
    reopened = reopened_draft(shelf, sample, None)
    for draft in (shelf.joined(reopened, waiting(shelf, week)), shelf.dropped([week], reopened, None)[0]):
        assert_history(read(shelf, draft), np.column_stack([sample.history, sample.history[:, -1]]))


def test_a_doubt_is_a_question_with_two_answers(shelf, in_use):
    draft = shelf.joined(in_use, waiting(shelf, export(moved(WEEK, times=100))))
    with pytest.raises(InputError) as raised:
        read(shelf, draft)
    (question,) = raised.value.problems
    confirmed = Draft.from_source(draft.answered(question, "yes").to_source())
    assert read(shelf, confirmed).history[:, 20].tolist() == (100 * weekly(LINES, 21)[:, 20]).tolist()
    declined = draft.answered(question, "no")
    assert read(shelf, declined).past_periods == 20 and declined.unused == draft.new_sales
    earlier = {name: value for name, value in draft.to_source()["draft"].items() if name != "confirmed_sales"}
    assert read(shelf, Draft.from_source({"version": 5, "draft": earlier})).past_periods == 21


def test_an_answer_about_new_sales_leaves_the_historys_reading_alone(shelf, in_use):
    unclear = File("day.csv", b"sku,date,quantity\nP1,03/04/2025,-1\n")
    draft = in_use.with_new_sales(KeptFile.of(unclear.name, unclear.content, shelf.keep))
    with pytest.raises(InputError) as raised:
        read(shelf, draft)
    answered = draft.answered(raised.value.problems[0], "dmy")
    assert answered.settings == in_use.settings
    assert_history(read(shelf, answered), weekly([*LINES, (0, 87, -1)], 20))


def test_a_second_report_of_the_same_name_stays_beside_the_first(shelf, in_use):
    first, second = (KeptFile.of("report.csv", each, shelf.keep, True) for each in (b"one", b"two"))
    draft = shelf.joined(replace(in_use, shipments=(first,)), Draft(shipments=(second, first)))
    assert [file.key for file in draft.shipments] == [first.key, second.key]


def test_new_sales_are_set_aside_with_their_history_and_named(shelf, in_use):
    week = KeptFile.of("week.csv", export(WEEK).content, shelf.keep, True)
    before = in_use.with_new_sales(week)
    after = before.with_files(Role.HISTORY, ())
    assert after.unused == (week,) and not after.new_sales
    assert "'week.csv'" in lost_between(before, after) and "'sales.csv'" in lost_between(before, after)


SHEET = "Item,Annual demand,Coût,Other,Weight (kg),Note\nA,52,1,5,1,x\nB,104,2,6,2,y\nC,156,3,7,3,z\n"


@pytest.fixture
def corrected(shelf):
    """'Coût' is chosen as the value, B's weight is edited, C is deleted and D added."""
    draft = replace(waiting(shelf, File("list.csv", SHEET.encode("cp1252"))), settings=LANE)
    new_row = {"Item": "D", "Annual demand": 52.0, "Coût": 4.0, "Weight (kg)": 4.0}
    draft = draft.with_setting(("products", "encoding"), "cp1252")
    draft = draft.with_setting(("products", "columns", "unit_value"), "Coût")
    return replace(draft, edits=Edits({3: {"Weight (kg)": 20.0}, 5: new_row}, (4,)))


def figures(products):
    return products.sku, products.unit_value.tolist(), products.weight_kg.tolist()


CORRECTED = ("A", "B", "D"), [1, 2, 4], [1, 20, 4]


@pytest.mark.parametrize(("name", "value"), [("encoding", "cp1251"), ("header_row", 1)])
def test_corrections_outlast_another_way_to_open_the_file(shelf, corrected, name, value):
    draft, notice = shelf.with_setting(corrected, ("products", name), value)
    assert figures(read(shelf, draft)) == CORRECTED and not notice


@pytest.mark.parametrize(("old", "new"), [("Note", "Remark"), ("Coût", "Prix"), ("Item", "SKU")])
def test_corrections_follow_their_products_into_a_new_version(shelf, corrected, old, new):
    head, *rows = SHEET.replace(old, new).splitlines()
    file = File("again.csv", "\n".join([head, *rows[1:], rows[0]]).encode("cp1252"))
    for draft, in_use in ((corrected, None), (Draft(), corrected)):
        revised, notice = shelf.dropped([file], draft, in_use)
        assert figures(read(shelf, revised)) == CORRECTED and "Not carried" not in notice


def test_an_edit_gives_way_to_a_newer_cell_and_is_named(shelf, corrected):
    file = File("list.csv", SHEET.replace("6,2,y", "6,9,y").encode("cp1252"))
    draft, notice = shelf.dropped([file], corrected, None)
    assert read(shelf, draft).weight_kg.tolist() == [1, 9, 4]
    assert "the edit of 'B' under 'Weight (kg)'" in notice


@pytest.mark.parametrize("source", ["own files", "files gone", "sample"])
def test_a_sheet_of_packs_and_minimums_supplements_the_list_in_use(shelf, in_use, source):
    products = load_sample("apparel") if source == "sample" else read(shelf, in_use)
    rows = "".join(f"{sku},6,120\n" for sku in products.sku[:5])
    packs = File("packs.csv", f"SKU,Case pack,MOQ\n{rows}".encode())
    draft, notice = shelf.dropped([packs], Draft(), in_use if source == "own files" else None, products)
    joined = read(shelf, draft)
    assert joined.order_multiple[:5].tolist() == [6] * 5 and "joined" in notice
    assert_history(joined, products.history)
