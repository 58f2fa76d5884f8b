"""Nothing that the user gave is lost: Undo, samples, a second tab, and other people's workspaces."""

from dms_core.store import read_scenario
from tests.dashboard.company import LIST, WEEKS, company_tab, promise_of, sales, steering_tab
from tests.dashboard.driving import COOKIE, Tab

CAP = "Tonnes CO2e a year"


def lock(tab, sku):
    tab.go_to("Limits")
    tab.choose("Kind of limit", "Lock to one mode")
    tab.choose("Products", sku)
    tab.click("Add limit")


def save(tab, name):
    tab.go_to("Scenarios")
    tab.type_into("Name for the current plan", name)
    tab.click("Save scenario")


def policies(tab):
    tab.go_to("Overview")
    return tab.download("Ordering policies")


def history_in(tab):
    save(tab, name := f"History {id(tab)} {len(tab.text)}")
    tab.choose("Scenario", name)
    return read_scenario(tab.download("Download")).assortment.history


def try_a_generated_list(tab):
    tab.go_to("Products")
    tab.type_into("Number of products", 3, run=False)
    tab.click("Generate and use")


def test_a_first_visit_has_nothing_to_undo_and_each_change_is_listed():
    tab = Tab("method")
    assert "Undo" not in tab.buttons
    tab.slide(60)
    tab.slide(70)
    tab.type_into("Simulation seed", 0)
    tab.toggle("Levels follow a forecast")
    tab.expand("Recent changes")
    assert "Made the levels steady" in tab.text and "70% of" in tab.text and "60% of" not in tab.text
    tab.click("Go back to this", nth=-1)
    assert (tab.value(), tab.value("Levels follow a forecast")) == (50, True)
    tab.click("Undo")
    tab.reload()
    assert (tab.value(), tab.value("Levels follow a forecast")) == (70, False)


def test_a_sample_leaves_the_own_list_where_it_is():
    tab = steering_tab()
    lock(tab, "P2")
    before, promise = policies(tab), promise_of(tab)
    try_a_generated_list(tab)
    tab.slide(10)
    try_a_generated_list(tab)
    tab.reload()
    assert "ours.csv is set aside" in tab.text and "Stop steering" not in tab.buttons
    tab.click("Back to my list")
    assert (policies(tab), promise_of(tab)) == (before, promise)
    tab.go_to("Products")
    tab.click("Edit this list")
    assert tab.answer == "Preparing ours.csv with sold.csv"


def test_what_is_entered_on_a_sample_or_opened_over_it_takes_nothing_from_the_own_list():
    tab = company_tab("Track the year")
    tab.type_into("Emitted so far", 28)
    save(tab, "Own")
    try_a_generated_list(tab)
    tab.go_to("Track the year")
    tab.type_into("Promised cap", 500)
    tab.go_to("Scenarios")
    tab.click("Open this scenario")
    tab.go_to("Track the year")
    assert "Back to my list" not in tab.buttons and tab.value("Emitted so far") == "28"


def test_a_new_list_says_first_what_it_replaces_and_can_be_undone():
    tab = company_tab()
    tab.choose("State the target as", "Cap in tonnes")
    tab.type_into(CAP, 36)
    lock(tab, "P1")
    before = policies(tab)
    tab.go_to("Products")
    other = LIST.replace("sku,", "sku,demand_mean,demand_std,").replace("\nP", "\nX")
    tab.upload({"other.csv": other.replace(",Shoes", ",9,4,Shoes").replace(",Bags", ",9,4,Bags")})
    for said in (
        "It takes the place of ours.csv: 0 products kept, 4 removed",
        "history goes from 130 weeks to none",
        "not applied to this list: 1 limit",
        "still at most 36 t CO2e a year, as set for ours.csv",
    ):
        assert said in tab.text
    tab.click("Use this list")
    assert "still at most 36 t" in tab.text and "other.csv" in tab.sidebar_text
    tab.click("Undo")
    assert policies(tab) == before


def test_a_lock_in_one_tab_and_a_cap_in_an_older_one_both_hold():
    older = company_tab()
    older.choose("State the target as", "Cap in tonnes")
    lock(older.second_tab(), "P2")
    older.type_into(CAP, 36)
    assert "caught up with another tab" in older.text and "'P2' slow only" in older.text
    older.reload()
    assert older.value(CAP) == "36" and "1 limit in force" in older.sidebar_text


def test_an_older_tab_neither_discards_nor_uses_a_draft_that_it_has_not_shown():
    newer = company_tab("Products")
    newer.click("Edit this list")
    discarding, using = newer.second_tab(), newer.second_tab()
    newer.upload({"later.csv": sales(WEEKS, WEEKS + 2)}, "Product list")
    for older, button in ((discarding, "Discard"), (using, "Use this list")):
        older.click(button)
        assert "That was not done" in older.text and "later.csv" in older.text


def test_an_older_tab_that_opens_the_list_and_discards_it_changes_nothing():
    newer = company_tab("Products")
    older = newer.second_tab("map")
    newer.upload({"later.csv": sales(WEEKS, WEEKS + 2)})
    newer.click("Add it to the list in use")
    newer.click("Use this list")
    before = policies(newer)
    older.click("Add places")
    older.click("Discard")
    assert policies(older) == before and history_in(older).shape == (4, WEEKS + 2)
    older.go_to("Products")
    older.click("Edit this list")
    assert "as it was stored" not in older.text and "sold.csv" in older.text


def test_a_second_click_on_delete_takes_no_second_scenario():
    tab = company_tab()
    save(tab, "One")
    save(tab, "Two")
    twin = tab.second_tab()
    for each in (tab, twin):
        each.click("Delete this scenario")
    assert "Deleted the scenario 'Two'" in tab.text and twin.options("Scenario") == ["One"]
    tab.click("Undo")
    assert tab.options("Scenario") == ["Two", "One"]


def test_a_scenario_that_is_uploaded_as_it_was_downloaded_changes_nothing():
    tab = company_tab()
    save(tab, "One")
    tab.upload({"one.json": tab.download("Download")})
    assert tab.options("Scenario") == ["One"] and "saved here already" in tab.text


def test_sales_that_replace_or_are_implausible_are_shown_before_anything_is_stored():
    tab = company_tab("Track the year")
    before = policies(tab)
    for file, said in (
        (sales(WEEKS, WEEKS + 1, 100), "Is this right?"),
        (sales(WEEKS - 2, WEEKS, 2), "would change"),
    ):
        tab.go_to("Track the year")
        tab.upload({"new.csv": file})
        assert said in tab.text and policies(tab.second_tab()) == before
        tab.click("Leave them out")
    tab.upload({"new.csv": sales(WEEKS - 2, WEEKS, 2)})
    tab.click("Add these sales")
    assert policies(tab) != before
    tab.click("Undo")
    assert policies(tab) == before


def test_an_edit_that_is_under_way_does_not_take_new_sales_away_again():
    tab = company_tab("Products")
    tab.click("Edit this list")
    tab.go_to("Track the year")
    for _ in range(2):
        tab.upload({"new.csv": sales(WEEKS, WEEKS + 1)})
    assert "nothing has changed" in tab.text
    tab.go_to("Products")
    tab.click("Use this list")
    assert history_in(tab).shape == (4, WEEKS + 1)


def test_a_colleagues_link_is_named_as_such_and_does_not_become_the_browsers_own():
    owner = company_tab("Scenarios")
    owner.open_tab("Your workspace")
    owner.type_into("Name of this workspace", "Inbound *freight*")
    guest = Tab("method", workspace=owner.workspace)
    assert "not this browser's own" in guest.text and "a guest in 'Inbound *freight*'" in guest.sidebar_text
    assert "not this browser's own" not in owner.text and "your own" in owner.sidebar_text
    guest.open("method")
    own = guest.workspace
    assert own != owner.workspace and "ours.csv" not in guest.sidebar_text

    guest.open("method", owner.workspace)
    guest.click("Take a copy")
    guest.slide(5)
    owner.reload()
    assert (owner.value(), guest.value()) == (50, 5) and "ours.csv" in guest.sidebar_text
    assert guest.cookies[COOKIE] == guest.workspace + own


def test_deleting_a_workspace_that_was_opened_by_link_leaves_the_browsers_own():
    tab, other = company_tab(), Tab("method")
    own = tab.workspace
    tab.open("scenarios", other.workspace)
    tab.open_tab("Your workspace")
    tab.click("Delete everything")
    assert tab.workspace == own
    tab.open("method")
    assert tab.workspace == own and "ours.csv" in tab.sidebar_text
    other.slide(20)
    assert "has been deleted" in other.text
