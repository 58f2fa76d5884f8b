from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dms_core import Closure, InputError
from dms_core.model import timetables_of
from dms_core.model.supply import Timetable, parse_closures
from tests.instances import products
from tests.reference.order_book import Supplier

MONDAY = date(2027, 1, 4)


def test_an_order_is_ready_after_so_many_open_periods_and_each_level_lasts_until_the_next_chance():
    turns = Timetable(3, 2, 0, (4, 5), (4, 5)).turns(0, 10)
    assert turns.ready_in.tolist() == [3, 5, 5, 5, 5, 4, 3, 3, 3, 3]
    assert np.flatnonzero(turns.flies).tolist() == [1, 3, 7, 9]
    windows = turns.windows(1, 6)
    assert windows.slow[turns.orders].tolist() == [13, 13, 11, 11, 11]
    assert windows.fast[turns.flies].tolist() == [3, 5, 3, 3]


@given(st.integers(0, 5), st.integers(1, 5), st.integers(0, 4), st.sets(st.integers(-6, 20), max_size=12))
def test_turns_are_those_found_by_counting(production, cycle, first, closed):
    supplier, periods = Supplier(1, 5, production, cycle, first, frozenset(closed)), tuple(sorted(closed))
    turns = Timetable(production, cycle, first % cycle, periods, periods).turns(0, 16)
    windows = turns.windows(1, 5)
    for now in range(16):
        assert turns.orders[now] == bool(supplier.orders_in(now))
        assert now + turns.next_ready[now] == supplier.next_goods(now)
        assert not turns.orders[now] or now + turns.ready_in[now] == supplier.ready(now)
        assert turns.flies[now] == (supplier.next_flight(now - 1) == now)
        assert not turns.flies[now] or windows.fast[now] == supplier.fast_cover(now)


@pytest.mark.parametrize(
    ("period", "text", "closed"),
    [
        ("week", "2027-01-14..2027-01-27", (1, 2)),
        ("week", "2027-01-15..2027-01-28", (2, 3)),
        ("week", "2027-01-04..2027-01-05 2027-01-08..2027-01-09", (0,)),
        ("week", "2027-01-08..2027-01-13", ()),
        ("month", "2027-02-15..2027-03-16", (2,)),
        ("day", "2027-01-03..2027-01-04", (-1, 0)),
    ],
)
def test_a_period_is_closed_if_most_of_its_days_are(period, text, closed):
    listed = products(period=period, first_day=MONDAY, closed=parse_closures(text))
    assert timetables_of(listed).of(0).slow_closed == closed


def test_one_of_two_suppliers_can_close():
    listed = products(first_day=MONDAY, closed=parse_closures("2027-01-11..2027-01-17(slow)"))
    assert timetables_of(listed).of(0) == Timetable(slow_closed=(1,))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("2027-02-01..", "never ends"),
        ("2027-02-01..9999-12-31", "the limit is 270"),
        ("2027-03-01..2027-02-01", "ends before it begins"),
        ("2027-01-01..2027-06-01 2027-06-10..2027-12-01", "cover 327 days"),
        ("February", "Cannot read"),
    ],
)
def test_a_closure_that_cannot_be_is_refused(text, said):
    with pytest.raises(InputError, match=said):
        parse_closures(text)


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("order_cycle", 0),
        ("order_cycle", 2.5),
        ("production_time", -1),
        ("production_time", 731),
        ("order_day", ("soon",)),
    ],
)
def test_a_value_out_of_range_names_its_product_and_column(column, value):
    with pytest.raises(InputError, match=f"Product 'P1', column '{column}'"):
        products(**{column: value})


def test_values_that_change_nothing_leave_the_list_as_it_was():
    same = products(2, production_time=0, order_cycle=1, order_day=MONDAY, closed=((), ()), can_order=True)
    assert same.fingerprint == products(2).fingerprint
    assert not same.has_timetables


def test_every_column_follows_its_product_and_enters_the_fingerprint():
    columns = {
        "production_time": [2, np.nan],
        "order_cycle": [4, np.nan],
        "order_day": (MONDAY, None),
        "closed": ((Closure(MONDAY, MONDAY),), ()),
        "can_order": [False, True],
        "last_sale_day": (MONDAY, None),
    }
    listed = products(sku=("B", "A"), first_day=MONDAY, **columns)
    assert listed.take([0]).fingerprint == products(sku=("A",), first_day=MONDAY).fingerprint
    for name, values in columns.items():
        assert getattr(listed.take([1]), name)[0] == values[0]
        assert replace(listed, **{name: ()}).fingerprint != listed.fingerprint
