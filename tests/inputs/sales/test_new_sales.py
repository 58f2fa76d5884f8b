"""New sales never destroy old ones. The reference is plain sums of the lines, or reading them all at once."""

from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dms_core import InputError, add_sales, read_products
from dms_core.inputs import Files, Settings, read_files
from dms_core.inputs.sales import preview_new_sales, with_new_sales
from dms_core.sheets import File, Question
from dms_core.store import documents
from tests.instances import list_without_demand, sales_file

MONDAY, PRODUCTS = date(2025, 1, 6), 12
LIST = b"sku,unit_value,weight_kg\n" + b"".join(b"P%d,10,1\n" % (each + 1) for each in range(PRODUCTS))
LANE = Settings(lane="vietnam-rotterdam")


def sold(days, seed=0, chance=0.8, weekdays=7, products=PRODUCTS):
    """Lines of product, day from `MONDAY` and units."""
    random = np.random.default_rng(seed)
    return [
        (product, day, int(random.integers(1, 30)))
        for day in range(days)
        for product in range(products)
        for _ in range(random.binomial(2, chance / 2))
        if day % 7 < weekdays
    ]


def between(lines, start, stop):
    return [line for line in lines if start <= line[1] < stop]


def export(lines):
    rows = (f"P{product + 1},{MONDAY + timedelta(day)},{units}\n" for product, day, units in lines)
    return File("sales.csv", ("sku,date,quantity\n" + "".join(rows)).encode())


def weekly(lines, weeks):
    totals = np.zeros((PRODUCTS, weeks))
    for product, day, units in between(lines, 0, 7 * weeks):
        totals[product, day // 7] += units
    return np.maximum(totals, 0)


def columns(totals, first_week=0):
    head = ",".join(str(MONDAY + timedelta(weeks=first_week + week)) for week in range(totals.shape[1]))
    rows = (f"P{place + 1},{','.join(map(str, row))}\n" for place, row in enumerate(totals.tolist()))
    return File("weeks.csv", f"sku,{head}\n{''.join(rows)}".encode())


def read(history, chosen=LANE):
    return read_files(Files((File("list.csv", LIST),), (history,)), chosen).assortment


def added(products, *files, confirmed=False):
    for file in files:
        file = file if isinstance(file, File) else export(file)
        products = with_new_sales(products, [file], Settings(), confirmed=confirmed)
    return products


def preview(products, lines):
    return preview_new_sales(products, [lines if isinstance(lines, File) else export(lines)], Settings())


def saved(products):
    return documents.read_list(documents.list_bytes(products, None))[0]


def assert_history(products, expected):
    np.testing.assert_array_equal(products.history, expected)


LINES = sold(7 * 30)


@pytest.fixture(params=["lines", "totals", "stored without days"])
def twenty_weeks(request):
    if request.param == "totals":
        return read(columns(weekly(LINES, 20)))
    products = read(export(between(LINES, 0, 140)))
    return products if request.param == "lines" else replace(products, sales_days=None)


@pytest.mark.parametrize("stray", [(2, 107, -3), (2, 107, 40), (2, 139, 4), (2, 3, -5), (2, 107, -5000)])
def test_a_stray_line_corrects_its_week_once(twenty_weeks, stray):
    week, later = [*between(LINES, 140, 147), stray], between(LINES, 147, 154)
    new = preview(twenty_weeks, week)
    assert_history(new.products, weekly([*LINES, stray], 21))
    assert new.replaces and not new.doubts and "as a correction" in " ".join(new.summary)
    longer = saved(added(new.products, later))
    again = preview(longer, week[::-1])
    assert again.changes_nothing and again.products.fingerprint == longer.fingerprint
    assert_history(added(longer, [*week, *later]), weekly([*LINES, stray], 22))


def test_a_file_given_again_does_not_undo_a_later_correction_of_its_week(twenty_weeks):
    first, credit = between(LINES, 140, 147), (0, 142, -2)
    longer = added(twenty_weeks, first, [*between(LINES, 147, 154), credit], first)
    assert_history(longer, weekly([*LINES, credit], 22))


@pytest.mark.parametrize(
    "strays", [[(1, 100, -2)], [(1, 100, -2), (4, 120, -6)], [(1, 100, 77)], [(1, 100, 31), (2, 100, 32)]]
)
def test_a_file_of_credit_notes_or_late_bookings_alone_corrects(twenty_weeks, strays):
    assert_history(added(twenty_weeks, strays), weekly([*LINES, *strays], 20))


@pytest.mark.parametrize(
    ("start", "stop"), [(135, 142), (128, 135), (136, 137), (133, 134), (0, 140), (30, 142)]
)
def test_days_given_again_leave_their_weeks_whole(twenty_weeks, start, stop):
    new = preview(twenty_weeks, between(LINES, start, stop))
    assert_history(new.products, weekly(LINES, 20))
    assert not new.replaces and not new.doubts and new.changes_nothing == (stop <= 140)
    assert_history(added(new.products, between(LINES, max(stop, 140), 147)), weekly(LINES, 21))


def test_a_day_with_other_figures_replaces_that_day_alone():
    day = [(product, 136, 9) for product in range(PRODUCTS)]
    new = preview(read(export(between(LINES, 0, 140))), day)
    expected = weekly([*(line for line in LINES if line[1] != 136), *day], 20)
    assert_history(new.products, expected)
    assert new.replaces and new.summary[0] == (
        "1 day (2025-05-22) replaced: sales in the week of 2025-05-19 go from"
        f" {weekly(LINES, 20)[:, -1].sum():,.0f} to {expected[:, -1].sum():,.0f} units."
    )


def test_a_week_given_again_with_corrections_replaces_it(twenty_weeks):
    week = [*between(LINES, 133, 140)[2:], (4, 134, 50)]
    assert_history(added(twenty_weeks, week), weekly([*between(LINES, 0, 133), *week], 20))


def test_another_stores_week_replaces_nothing_until_it_is_confirmed(twenty_weeks):
    other = between(sold(140, seed=1), 133, 140)
    new = preview(twenty_weeks, other)
    assert "another store's" in new.doubts[0]
    assert_history(new.products, weekly([*between(LINES, 0, 133), *other], 20))


def test_a_busy_day_does_not_take_the_place_of_its_weeks_total_unasked():
    day = [(product, 136, 200) for product in range(PRODUCTS)]
    assert "that day's sales alone" in preview(read(columns(weekly([*LINES, *day], 20))), day).doubts[0]


def test_a_busy_monday_that_was_taken_for_a_week_is_continued_by_the_next_days():
    lines, products = moved(between(LINES, 140, 147), times=4), read(columns(weekly(LINES, 20)))
    assert "taken for the whole week" in preview(products, between(lines, 140, 141)).summary[0]
    for day in range(140, 147):
        products = saved(added(products, between(lines, day, day + 1)))
    assert_history(products, weekly([*between(LINES, 0, 140), *lines], 21))


def test_days_of_a_week_that_came_as_one_date_are_not_counted_twice():
    rows = [(product, 140, units) for product, units in enumerate(weekly(LINES, 21)[:, 20])]
    for first in (141, 142):
        longer = added(read(columns(weekly(LINES, 20))), rows, between(LINES, first, 154))
        assert_history(longer, weekly(LINES, 22))


def test_rows_with_the_totals_of_some_products_replace_theirs():
    totals = weekly(LINES, 20)
    products = read(columns(totals))
    totals[:3, 18] += 1
    assert_history(added(products, [(product, 126, totals[product, 18]) for product in range(3)]), totals)


def test_late_bookings_for_most_of_a_short_list_correct_its_totals():
    totals = weekly(LINES, 21) * (np.arange(PRODUCTS) < 3)[:, None]
    rows = [(product, 140, totals[product, 20]) for product in range(3)]
    longer = added(read(columns(totals[:, :20])), [(0, 133, 2), (1, 133, 2), *rows])
    totals[:2, 19] += 2
    assert_history(longer, totals)


def test_the_thin_first_day_of_an_overlapping_export_is_no_late_booking():
    lines = [
        (product, day, 1) for day in range(147) for product in range(PRODUCTS) if day % 7 in (0, 1, 3, 4)
    ]
    lines.append((0, 135, 1))
    longer = added(read(columns(weekly(lines, 20))), between(lines, 135, 147))
    assert_history(longer, weekly(lines, 21))


def test_a_few_lines_alone_that_a_total_may_hold_are_a_question():
    lines = [(0, 100, 3), (1, 101, 3), (2, 103, 3)]
    assert "count twice" in preview(read(columns(weekly(LINES, 20))), lines).doubts[0]


@pytest.mark.parametrize(
    ("closed", "reopens"),
    [
        (date(2025, 12, 25), date(2025, 12, 27)),
        (date(2025, 12, 24), date(2026, 1, 3)),
        (date(2025, 4, 18), date(2025, 4, 22)),
    ],
)
def test_a_closure_at_christmas_or_easter_between_two_files_is_no_sales(closed, reopens):
    start, stop = (closed - MONDAY).days, (reopens - MONDAY).days
    lines = [line for line in sold(7 * 54) if not start <= line[1] < stop]
    products = read(export(between(lines, 0, start - 9)))
    longer = added(products, between(lines, start - 9, start), between(lines, stop, 7 * 54))
    assert_history(longer, weekly(lines, 54))


def test_christmas_week_may_be_empty_in_a_file_but_not_between_files():
    lines = [line for line in sold(7 * 53) if line[1] // 7 != 50]
    products = read(export(between(lines, 0, 7 * 49)))
    assert_history(added(products, between(lines, 7 * 49, 7 * 53)), weekly(lines, 53))
    longer = added(products, between(lines, 7 * 49, 7 * 50), between(lines, 7 * 51, 7 * 53))
    assert np.isnan(longer.history[:, 50]).all()


@pytest.mark.parametrize(("start", "stop"), [(56, 58), (58, 65)])
def test_days_a_year_back_in_a_long_history_are_a_question(start, stop):
    lines = sold(7 * 60)
    new = preview(read(columns(weekly(lines, 60))), between(lines, start, stop))
    assert "The year may be mistyped" in new.doubts[0]


def test_daily_files_add_up_in_any_order(twenty_weeks):
    days = (140, 141, 143, 144, 142, 145, 146, 147, 148, 151, 152, 153, 149, 150)
    for day in days:
        twenty_weeks = saved(added(twenty_weeks, between(LINES, day, day + 1)))
    assert_history(twenty_weeks, weekly(LINES, 22))


@pytest.mark.parametrize(("products", "chance"), [(3, 1.9), (12, 0.3), (2, 0.3)])
def test_a_stray_line_in_a_short_file_does_not_reach_the_days_between(products, chance):
    lines = [*sold(147, 5, chance, 6, products), *((product, 0, 1) for product in range(PRODUCTS))]
    strays = [(0, 3, 33), (1, 13, 34), (0, 90, 35)]
    parts = between(lines, 140, 142), between(lines, 142, 144), between(lines, 144, 147)
    files = [[*part, stray] for part, stray in zip(parts, strays, strict=True)]
    longer = added(read(export(between(lines, 0, 140))), *files)
    np.testing.assert_array_equal(longer.history[:, :20], weekly([*lines, *strays], 20))


def test_an_export_may_begin_in_the_middle_of_a_day():
    cut = len(between(LINES, 0, 142)) + 4
    longer = added(read(export(LINES[:cut])), between(LINES[cut:], 0, 154))
    assert_history(longer, weekly(LINES, 22))


def test_a_week_that_lacks_days_is_not_observed_until_they_come(twenty_weeks):
    longer = added(twenty_weeks, between(LINES, 143, 154))
    assert np.isnan(longer.history[:, 20]).all()
    assert any("Days are missing (2025-05-26 to 2025-05-28)" in note for note in longer.notes)
    assert_history(added(longer, between(LINES, 140, 143)), weekly(LINES, 22))


def test_an_export_that_begins_earlier_lengthens_the_history_at_both_ends():
    longer = added(read(export(between(LINES, 70, 140))), between(LINES, 0, 154))
    assert_history(longer, weekly(LINES, 22))
    assert longer.first_day == MONDAY


def test_weekly_totals_in_rows_add_their_week_and_correct_with_a_stray():
    totals = weekly(LINES, 21)
    rows = [(product, 7 * week, totals[product, week]) for week in range(21) for product in range(PRODUCTS)]
    stores = [(product, day, units / 2) for product, day, units in between(rows, 140, 147)] * 2
    longer = added(read(export(between(rows, 0, 140))), [*stores, (3, 105, -4)])
    assert_history(longer, weekly([*rows, (3, 105, -4)], 21))


def test_dated_exports_follow_a_history_without_dates():
    products = replace(read(columns(weekly(LINES, 20))), first_day=None)
    longer = added(products, [*between(LINES, 140, 149), (0, 100, -1)], between(LINES, 149, 156))
    assert_history(longer, weekly([*LINES, (0, 100, -1)], 22))
    assert longer.first_day is None


def moved(lines, days=0, times=1.0):
    return [(product, day + days, units * times) for product, day, units in lines]


WEEK = between(LINES, 140, 147)


@pytest.mark.parametrize(
    ("file", "doubt"),
    [
        (export([*WEEK, (0, 142 + 365, 5)]), "1 line dated 2026-05-28"),
        (export([*WEEK, (0, 142 - 365, 5)]), "1 line dated 2024-05-28"),
        (export([*WEEK, *moved([line for line in WEEK if line[0] == 4], times=50)]), "has never sold over"),
        (export(moved(WEEK, days=364)), "52 weeks after"),
        (export(moved(WEEK, days=-364)), "before the others begin"),
        (export(moved(WEEK, days=-126)), "The year may be mistyped"),
        (export(moved(WEEK, times=100)), "at most would be usual"),
        (export(moved(WEEK, times=0.01)), "at least would be usual"),
        (export(moved(between(WEEK, 140, 142), times=100)), "at most would be usual"),
        (columns(100 * weekly(LINES, 21)[:, 20:], 20), "at most would be usual"),
        (columns(weekly(LINES, 21)[:, 20:] // 60, 20), "at least would be usual"),
        (columns(weekly(LINES, 20)[:, 19:] // 3, 19), "would fall from"),
    ],
)
def test_an_implausible_date_or_total_is_a_question(twenty_weeks, file, doubt):
    new = preview(twenty_weeks, file)
    assert doubt in " ".join(new.doubts) and "--" not in " ".join(new.doubts + new.summary)
    with pytest.raises(InputError, match="--confirm-new-sales") as raised:
        added(twenty_weeks, file)
    assert isinstance(raised.value.problems[0], Question)
    assert added(twenty_weeks, file, confirmed=True).fingerprint == new.products.fingerprint


def test_a_confirmed_line_far_ahead_adds_no_empty_weeks(twenty_weeks):
    assert_history(added(twenty_weeks, [*WEEK, (0, 507, 5)], confirmed=True), weekly(LINES, 21))


def test_peaks_and_lulls_are_no_question(twenty_weeks):
    assert not preview(twenty_weeks, moved(WEEK, times=5)).doubts
    assert not preview(twenty_weeks, moved(WEEK, times=0.25)).doubts
    year = np.full((PRODUCTS, 53), 50.0)
    year[:, 0] = 900
    assert not preview(read(columns(year[:, :52])), columns(year[:, :1], 52)).doubts


def said_of_history(products):
    return sorted(note for note in products.notes if "New sales" not in note and "columns" not in note)


def test_what_is_said_of_the_history_is_what_reading_it_at_once_says():
    season = 1 + 0.6 * np.sin(2 * np.pi * np.arange(134) / 52) * (np.arange(134) >= 20)
    totals = np.random.default_rng(0).poisson(100 * season, (PRODUCTS, 134))
    short = read(columns(totals[:, :20]))
    longer = added(short, columns(totals[:, 20:], 20))
    assert "Short history" in short.notes[0] and "Seasonality" in longer.notes[0]
    assert said_of_history(longer) == said_of_history(read(columns(totals)))


@settings(max_examples=15)
@given(
    seed=st.integers(0, 1000),
    chance=st.sampled_from([0.05, 0.3, 1.2]),
    weekdays=st.sampled_from([5, 6, 7]),
    period=st.sampled_from(["week", "week", "month", "day"]),
    first=st.integers(0, 6),
    history=st.integers(125, 160),
    files=st.lists(
        st.tuples(st.sampled_from([1, 2, 7, 7, 11, 30]), st.sampled_from([0, 0, 3, 40])), max_size=5
    ),
)
def test_any_cuts_give_what_reading_all_lines_at_once_gives(
    seed, chance, weekdays, period, first, history, files
):
    """Each file has some days more, and repeats some. One line in thirty is a return."""
    stop, chosen = history + sum(days for days, _ in files), replace(LANE, period=period)
    lines = between(sold(stop, seed, chance, weekdays), first, stop)
    lines = [
        (product, day, -1 if place % 30 == 29 else units) for place, (product, day, units) in enumerate(lines)
    ]
    products, reached = read(export(between(lines, 0, history)), chosen), history
    for days, repeated in files:
        if part := between(lines, reached - repeated, reached + days):
            products = saved(added(products, part, confirmed=True))
        reached += days
    whole = read(export(lines), chosen)
    for each in (products, added(products, lines)):
        for name in ("history", "demand_mean", "demand_std", "first_day"):
            np.testing.assert_array_equal(getattr(each, name), getattr(whole, name), err_msg=name)


def test_a_doubt_stops_the_command_until_it_is_confirmed(dms, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    listed, sales = list_without_demand("list.csv", 2), sales_file("sales.csv", np.full((2, 9), 20), MONDAY)
    week = sales_file("week.csv", np.full((2, 1), 2000), MONDAY + timedelta(weeks=9))
    assert dms(f"solve {listed} --history {sales} --reduce 50 --save plan.json")[0] == 0
    before = Path("plan.json").read_bytes()
    code, _, messages = dms(f"solve plan.json --new-sales {week} --save plan.json")
    assert code == 2 and "4,000 units" in messages and Path("plan.json").read_bytes() == before
    assert (
        "1 week added" in dms(f"solve plan.json --new-sales {week} --confirm-new-sales --save plan.json")[2]
    )
    assert "added before" in dms(f"solve plan.json --new-sales {week}")[2]
    assert add_sales(read_products(listed, history=sales), week, confirm=True).history[0, -1] == 2000
