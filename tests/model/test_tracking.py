"""What belongs to a week or a year carries its date."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from dms_core.model import Tracking
from dms_core.store import KeptFile, StockTable
from tests.instances import products, selling

DECEMBER = Tracking(
    "Product list", date(2026, 12, 31), 90, 80, date(2026, 12, 7), counted_in=date(2026, 12, 31)
)


@pytest.mark.parametrize(
    ("end", "emitted"),
    [(date(2026, 12, 27), 80), (date(2027, 3, 31), 80), (date(2027, 12, 26), 0), (date(2027, 12, 31), 0)],
)
def test_tonnes_stay_when_the_years_end_is_corrected_and_not_when_the_next_year_is_set(end, emitted):
    moved = replace(DECEMBER, year_end=end).in_force(products())
    assert (moved.emitted_tonnes, moved.promised_tonnes, moved.year_end) == (emitted, 90, end)


@pytest.mark.parametrize(
    ("period", "today", "is_up_to_date"),
    [
        ("week", date(2026, 12, 13), True),
        ("week", date(2026, 12, 14), False),
        ("day", date(2026, 12, 8), False),
        ("month", date(2026, 12, 30), True),
    ],
)
def test_without_dates_in_the_list_tonnes_go_out_of_date_by_the_calendar(period, today, is_up_to_date):
    listed = products(period=period)
    assert replace(DECEMBER, list_name=listed.name, today=today).is_up_to_date(listed) is is_up_to_date


def test_a_stock_table_holds_until_the_week_the_history_or_the_list_moves_on():
    listed, friday = selling(np.ones((1, 10)), first_day=date(2026, 10, 12)), date(2026, 12, 25)
    stock = StockTable(KeptFile("stock.csv", "key")).dated(listed, friday)
    assert stock.is_current(listed, date(2026, 12, 27))
    assert not stock.is_current(listed, date(2026, 12, 28))
    assert not stock.is_current(selling(np.ones((1, 11)), first_day=listed.first_day), friday)
    assert not stock.is_current(replace(listed, name="Another"), friday)
