"""A click does what the screen says: after typing, as half of a double click, and with a silent server."""

from playwright.sync_api import expect

from tests.browser.driving import download, heading, main_text, wait_for
from tests.instances import products


def field(page, label):
    return page.get_by_label(label, exact=True).and_(page.locator("input"))


def test_a_button_uses_what_was_typed_without_enter_or_says_why_not(page, tab, show, list_file):
    tab.use_file(list_file(products(weight_kg=1)))
    tab.go_to("Limits")
    show(page)
    page.get_by_text("Ceiling on fast freight").click()
    ceiling = field(page, "At most, tonnes of goods a year by the fast mode")
    add = page.get_by_role("button", name="Add limit")
    ceiling.press_sequentially("-5")
    add.click()
    wait_for(page, "Nothing was done")
    ceiling.clear()
    ceiling.press_sequentially("95,5")
    add.click()
    wait_for(page, "fast freight at most 95.5 t")


def test_a_double_click_deletes_one_scenario_and_undo_brings_it_back(page, tab, show, list_file):
    tab.use_file(list_file(products()))
    tab.go_to("Scenarios")
    for name in ("One", "Two"):
        tab.type_into("Name for the current plan", name)
        tab.click("Save scenario")
    show(page)
    ask, delete = (page.get_by_role("button", name=name) for name in ("Delete", "Delete this scenario"))
    ask.first.click()
    delete.click()
    wait_for(page, "Deleted the scenario 'Two'")
    expect(delete).to_be_hidden()
    # The worst case: the second click of the pair finds the next scenario's button under the pointer.
    ask.first.click()
    wait_for(page, "This deletes 'One'")
    delete.hover()
    page.mouse.down(click_count=2)
    page.mouse.up(click_count=2)
    page.keyboard.press("Escape")
    expect(delete).to_be_hidden()
    page.get_by_role("button", name="Undo").click()
    wait_for(page, "Undone: Deleted the scenario 'Two'")
    assert "1. One" in main_text(page) and "2. Two" in main_text(page)


def test_a_click_that_the_server_never_answers_is_given_up_with_a_word(visitor, tab, show, list_file):
    page, is_silent = visitor(), False

    def connect(socket):
        line = socket.connect_to_server()
        socket.on_message(lambda message: None if is_silent else line.send(message))

    tab.use_file(list_file(products()))
    tab.go_to("Policies")
    page.route_web_socket("**/stream", connect)
    page.clock.install()
    show(page)
    wait_for(page, heading(page, "Ship 1 product"))
    is_silent = True
    (button := page.get_by_role("button", name="Ordering policies").first).click()
    expect(button).to_contain_class("dms-held")
    page.clock.fast_forward("01:01")
    page.get_by_text("that click was not carried out").wait_for()
    expect(button).not_to_contain_class("dms-held")


def test_an_option_that_is_typed_in_full_counts_without_enter(visitor, tab, show, list_file):
    page = visitor(viewport={"width": 1366, "height": 1400})  # scrolling closes a list, and clears its text
    tab.use_file(list_file(products(2, carried={"family": ("Bags", "Shoes")})))
    tab.go_to("Limits")
    show(page)
    field(page, "At most, t CO2e a year").fill("9")
    add = page.get_by_role("button", name="Add limit", include_hidden=True)

    def type_and_add(label, text):
        page.get_by_role("combobox", name=label).fill(text)
        page.get_by_role("option", name=text).wait_for()
        add.click()

    type_and_add("Group", "Shoes")
    wait_for(page, "family 'Shoes' at most 9 t")
    page.get_by_text("Lock to one mode").click()
    wait_for(page, "Only by")
    type_and_add("Products", "P2")
    wait_for(page, "'P2' slow only")


def test_a_tab_that_is_behind_hands_out_the_current_plan(page, tab, show, list_file):
    tab.use_file(list_file(products()))
    tab.go_to("Policies")
    show(page)
    tab.slide(100)
    assert download(page, "Ordering policies") == tab.download("Ordering policies")
    assert "caught up with another tab" in main_text(page)
