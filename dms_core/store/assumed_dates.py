"""A list whose periods have no dates begins today. Read again later, it must begin where it did."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

import numpy as np

from dms_core.inputs import Tables
from dms_core.inputs.columns import PLAN_START
from dms_core.inputs.products import Reading
from dms_core.model import Assortment, coming_period, number_of, period_start, start_of


def read_as_on(day: date | None, tables: Tables, read: Callable[[Tables], Reading]) -> Reading:
    """What `read` made of the tables on that `day`. None is today."""
    reading, listed = read(tables), tables.products
    products = reading.assortment
    if not (day and products.assumed_first_day) or (listed and PLAN_START in listed.by_label):
        return reading
    if (start := period_start(day, products.period)) == period_start(date.today(), products.period):
        return reading
    if not listed:  # a shipment report stands in for the list
        return replace(reading, assortment=_moved_back(products, day))
    dated = listed.with_cells(PLAN_START, np.full(len(listed.rows), str(start), dtype=object))
    then = read(replace(tables, products=dated))
    # The note that names the file's columns must not name the one that was added here.
    own_words = dict(zip(then.understood, reading.understood, strict=False))
    notes = tuple(own_words.get(note, note) for note in then.assortment.notes)
    return replace(then, assortment=replace(then.assortment, notes=notes), understood=reading.understood)


def added_as_on(day: date | None, before: Assortment, after: Assortment) -> Assortment:
    """`after` is `before` with new sales. A list without any date has got today as its order day."""
    if not day or before.calendar_start or not after.assumed_first_day:
        return after
    then = _moved_back(after, day)
    notes = tuple(note.replace(coming_period(after), coming_period(then)) for note in after.notes)
    return replace(then, order_day=(day,) * len(after), notes=notes)


def _moved_back(products: Assortment, day: date) -> Assortment:
    """With its calendar counted from `day`, and not from today."""
    period, first_day = products.period, products.assumed_first_day
    passed = number_of(period_start(day, period), period, date.today())
    return replace(products, assumed_first_day=first_day and start_of(first_day, period, -passed))
