"""Suppliers' timetables in drafts: typed, carried to new versions, read again later, and from before them."""

import sys
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import pytest

from dms_core import Planner
from dms_core.inputs import SupplierTerms, understood_list
from dms_core.inputs.products import Edits
from dms_core.model import DmsError, timetables_of
from dms_core.samples import load_sample
from dms_core.sheets import File
from dms_core.store import (
    Draft,
    KeptFile,
    Shelf,
    SupplierTable,
    Work,
    read_scenario,
    reopened_draft,
    with_supplier_edit,
    without_closures,
    without_supplier_edits,
)
from dms_core.store.actions import ChangeSuppliers, StaleError
from tests.store.stored import list_in_use, stored_view

HERE = Path(__file__).parent
LIST = """\
sku,Supplier,unit_value,weight_kg,annual_demand,Factory closed
A,Acme,9,1,520,2031-08-04..2031-08-24
B,Acme,9,1,520,2031-08-04..2031-08-24
C,Bolt,9,1,520,2031-08-04..2031-08-24
"""
UNDATED = "sku,unit_value,weight_kg,order_cycle_days,week 1,week 2,week 3\nA,9,1,28,4,6,5\n"


def drafted(shelf, *texts):
    files = [File(f"file-{number}.csv", text.encode()) for number, text in enumerate(texts)]
    return shelf.dropped(files, Draft(), None)[0].with_setting(("lane",), "vietnam-rotterdam")


def table_of(shelf, draft):
    return SupplierTable(shelf.list_of(draft), draft.settings, shelf.list_of(without_closures(draft)))


def typed(shelf, draft, name, column, text):
    return with_supplier_edit(shelf, draft, table_of(shelf, draft), name, column, text)


def revised(shelf, draft, text):
    return shelf.dropped([File("newer.csv", text.encode())], Draft(), draft, shelf.list_of(draft))[0]


@pytest.fixture
def let_days_pass(monkeypatch):
    def move_on(days):
        today = date.today() + timedelta(days)

        class AnyDate(type):
            def __instancecheck__(cls, value):
                return isinstance(value, date)

        class Later(date, metaclass=AnyDate):
            def __new__(cls, *parts):
                return date(*parts)

            @classmethod
            def today(cls):
                return today

        for name, module in list(sys.modules.items()):
            if name.startswith("dms_core.") and "date.today()" in Path(module.__file__).read_text("utf-8"):
                monkeypatch.setattr(module, "date", Later)

    return move_on


def test_a_closure_from_the_list_can_be_shortened_for_one_supplier(shelf):
    draft = typed(shelf, drafted(shelf, LIST), "Acme", "closed", "2031-08-04..2031-08-10")
    for each in (draft, revised(shelf, draft, LIST.replace("520", "600"))):
        assert [closures[0].days for closures in shelf.list_of(each).closed] == [7, 7, 21]
    listed = understood_list(shelf.tables(draft), draft.settings)
    assert without_supplier_edits(draft, listed) == drafted(shelf, LIST)


def test_a_closure_from_a_sheet_of_suppliers_can_only_be_made_longer(shelf):
    listed = "\n".join(line.rpartition(",")[0] for line in LIST.splitlines())
    draft = drafted(
        shelf, listed, "Supplier,Production (days),Factory closed\nAcme,28,2031-08-04..2031-08-24\n"
    )
    longer = typed(shelf, draft, "Acme", "closed", "2031-08-04..2031-08-31")
    assert shelf.list_of(longer).closed[0][0].days == 28
    assert table_of(shelf, longer).cells["closed"][0] == "2031-08-04..2031-08-31"
    with pytest.raises(DmsError, match="Change it in your sheet of suppliers"):
        typed(shelf, draft, "Acme", "closed", "")


def test_what_was_typed_outlasts_a_version_of_the_list_without_that_supplier(shelf):
    draft = typed(shelf, drafted(shelf, LIST), "Acme", "production_days", "28")
    draft = typed(shelf, draft, "Bolt", "production_days", "14")
    without = revised(shelf, draft, LIST.replace("Bolt", "Cord"))
    products = shelf.list_of(without)
    assert (
        products.production_time.tolist()[:2] == [4, 4] and "Supplier 'Bolt' has no row" in products.notes[0]
    )
    assert shelf.list_of(revised(shelf, without, LIST)).production_time.tolist() == [4, 4, 2]
    assert not draft.with_another_list([KeptFile("other.csv", "key")]).settings.suppliers


def test_a_tab_that_is_behind_may_not_replace_a_supplier_that_it_has_not_seen():
    def with_days(days):
        return Draft().with_setting(("suppliers",), (SupplierTerms("Supplier", "Acme", days),))

    with pytest.raises(StaleError):
        ChangeSuppliers(Draft(), with_days(14)).apply_unless_stale(Work(draft=with_days(7)), Work())


def test_a_generated_list_takes_a_timetable_and_reopens_with_it(shelf):
    draft = reopened_draft(shelf, load_sample("type1").take(range(3)), None)
    for column, text in (("production_days", "14"), ("order_cycle_days", "21"), ("lunar_new_year", "3, 4")):
        draft = typed(shelf, draft, "All products", column, text)
    products = shelf.list_of(draft)
    again = shelf.list_of(reopened_draft(shelf, products, None))
    assert (products.production_time.tolist(), products.order_cycle.tolist()) == ([2] * 3, [3] * 3)
    assert timetables_of(again).distinct == timetables_of(products).distinct and products.closed


def test_order_weeks_stay_when_a_new_version_of_the_list_has_more_sales_on_its_sheet(shelf):
    dated = UNDATED.replace("week 1,week 2,week 3", "2025-03-03,2025-03-10,2025-03-17")
    draft = drafted(shelf, dated)
    longer = shelf.list_of(
        revised(shelf, draft, dated.replace("17\n", "17,2025-03-24\n").replace("5\n", "5,7\n"))
    )
    assert (longer.past_periods, longer.order_day) == (4, (date(2025, 3, 24),))


def test_a_cycle_that_is_typed_after_new_sales_begins_with_the_plan(shelf):
    draft = drafted(shelf, LIST, "sku,2025-03-03,2025-03-10,2025-03-17\nA,4,6,5\n")
    draft = draft.with_new_sales(KeptFile.of("new.csv", b"sku,2025-03-24\nA,5\n", shelf.keep))
    products = shelf.list_of(typed(shelf, draft, "Acme", "order_cycle_days", "28"))
    assert products.order_day[0] == date(2025, 3, 31)


@pytest.mark.parametrize("days", [7, 400])
@pytest.mark.parametrize("dated_by", ["closures", "new sales"])
def test_a_list_without_dates_reads_the_same_later(shelf, let_days_pass, dated_by, days):
    draft = drafted(shelf, UNDATED)
    if dated_by == "closures":
        draft = typed(shelf, draft, "Vietnam", "lunar_new_year", "5, 9")
    else:
        draft = draft.with_new_sales(KeptFile.of("new.csv", b"sku,week 4\nA,5\n", shelf.keep))
    products = shelf.list_of(draft)
    stored = Draft.from_source(draft.used_as(products).to_source())
    let_days_pass(days)
    assert shelf.list_of(stored).fingerprint == products.fingerprint
    assert reopened_draft(shelf, products, stored) == stored
    assert shelf.list_of(draft).assumed_first_day > products.assumed_first_day


def test_a_version_6_scenario_with_a_column_of_production_has_its_old_figures():
    opened = read_scenario((HERE / "version_6_production" / "scenario.json").read_bytes())
    assert opened.assortment.fingerprint.startswith("31e9d49abab2fd22")
    again = Planner(opened.assortment).solve(opened.settings.target)
    assert again.cost_per_period == pytest.approx(35.26245, rel=1e-3)


def test_a_version_6_workspace_reads_its_files_as_it_did():
    view = stored_view("version_6_production")
    shelf, (products, source) = Shelf(view.keep, view.item), list_in_use(view)
    draft = Draft.from_source(source)
    assert reopened_draft(shelf, products, draft) == draft == view.work.draft
    assert shelf.list_of(draft).fingerprint == products.fingerprint
    in_model_units = shelf.list_of(reopened_draft(shelf, products, None))
    assert not (in_model_units.has_timetables or in_model_units.has_endings)
    blocked = shelf.list_of(replace(draft, edits=Edits({2: {"can_order": "no"}})))
    assert blocked.can_order.tolist() == [False, True, True] and not blocked.has_timetables


def test_a_sheet_of_suppliers_counts_also_for_a_list_from_before(shelf):
    old = Draft.from_source(drafted(shelf, LIST).to_source() | {"version": 6})
    draft, notice = shelf.dropped([File("vendors.csv", b"Supplier,Production (days)\nAcme,28\n")], old, None)
    assert shelf.list_of(draft).production_time[0] == 4 and "are now read" in notice


def test_work_that_was_begun_on_the_default_sample_keeps_it_as_it_was(shelf):
    view = stored_view("version_6_production")
    view.go_back(2)
    products = view.work.opening_sample
    assert view.work.products is None and products.fingerprint.startswith("ec55f27adccda1e9")
    assert shelf.list_of(reopened_draft(shelf, products, None)).slow_service == products.slow_service
    assert Work.from_bytes(Work.new().to_bytes()).opening_sample.has_timetables


def test_version_7_keeps_its_timetables_and_its_calendar(let_days_pass):
    opened = read_scenario((HERE / "version_7" / "scenario.json").read_bytes())
    saved = opened.assortment
    assert saved.fingerprint.startswith("0718f7c3ceaa7935") and saved.assumed_first_day == date(2026, 12, 21)
    assert (saved.production_time.tolist(), saved.order_cycle[0]) == ([8, 8, 5], 4)
    assert (saved.can_order.tolist(), saved.last_sale_day[2]) == ([True, False, True], date(2027, 10, 31))
    assert [str(row[0]) for row in saved.closed[1:]] == ["2026-02-12..2026-02-26", "2027-08-02..2027-08-22"]
    assert opened.outcome.plan.cost_per_period == pytest.approx(38.22062)
    let_days_pass(30)
    view = stored_view("version_7")
    products, source = list_in_use(view)
    draft = Draft.from_source(source)
    assert products.fingerprint == saved.fingerprint and draft == Draft.from_source(opened.source)
    assert reopened_draft(Shelf(view.keep, view.item), products, draft) == draft
