"""Sales as read from a file, before they are added up by period."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dms_core.model import (
    MAX_DEMAND,
    MAX_PRODUCTS,
    Bools,
    Floats,
    Ints,
    Problem,
    count,
    named,
    refusal,
    sku_order,
)
from dms_core.sheets import Findings, Table, Weight, as_text, distinct, reject_faults

NO_FILE = "no file covers the time"
SPANS_A_YEAR = {"day": 365, "week": 52, "month": 12, "quarter": 4, "year": 1}


@dataclass(frozen=True)
class Sales:
    """One entry for each quantity cell of the file."""

    names: list[str]
    row: Ints
    #: A place in `names`.
    product: Ints
    #: The day's ordinal if `dated`, else the period's number.
    time: Ints
    #: NaN for a blank.
    quantity: Floats
    dated: bool
    #: What each entry covers, a key of `SPANS_A_YEAR`; "" if it is one sale, or the file does not say.
    span: str = ""
    #: A place in `modes`, whose entries are "air", "sea", "road", "rail", "fast", "slow" or "".
    mode: Ints | None = None
    modes: tuple[str, ...] = ()
    #: Without dates: the number that the file gives its first period, if its numbers run on evenly.
    first_number: int | None = None
    #: Whether those numbers stand for January to December.
    named_months: bool = False
    #: Whether each time heads a column of its own.
    in_columns: bool = False

    def only(self, entries: Bools) -> "Sales":
        if entries.all():
            return self
        arrays = {name: getattr(self, name)[entries] for name in ("row", "product", "time", "quantity")}
        return replace(self, **arrays, mode=None if self.mode is None else self.mode[entries])


def products_of(table: Table, label: str, findings: Findings) -> tuple[Ints, list[str]]:
    """Each row's place among the distinct product names."""
    codes, cells = distinct(table.cells[label])
    if len(cells) > MAX_PRODUCTS:
        message = f"The column '{label}' names {len(cells):,} products; the limit is {MAX_PRODUCTS:,}."
        raise refusal(message, "Check that it is the product column, or plan the list in parts.")
    places: dict[str, int] = {}
    product = np.array([places.setdefault(as_text(cell), len(places)) for cell in cells], dtype=np.int64)[
        codes
    ]
    nameless = Problem("The product is missing.", "Enter its code or name.", column=label)
    findings.reject(table.rows, product == places.get("", -1), lambda _: nameless)
    reject_faults(table, label, findings)
    return product, list(places)


def check_quantities(quantity: Floats, table: Table, labels: list[str], findings: Findings) -> None:
    def describe(place: int) -> Problem:
        message = f"{quantity[place]:g} is beyond the limit of {MAX_DEMAND:,.0f}."
        return Problem(message, "Check the unit.", column=labels[place // len(table.rows)])

    too_large = np.isfinite(quantity) & (np.abs(quantity) > MAX_DEMAND)
    findings.reject(np.tile(table.rows, len(labels)), too_large, describe)


def span_of_days(days: Ints) -> str:
    """What these distinct, sorted days stand for if they lie whole weeks or months apart, else ""."""
    dates = as_dates(days)
    months = dates.astype("datetime64[M]")
    same_day = len(set((dates - months).tolist())) == 1
    month_ends = (as_dates(days + 4).astype("datetime64[M]") > months).all()
    if same_day or month_ends:
        step = int(np.diff(months.astype(np.int64)).min(initial=12))
        if step in (1, 3, 12):
            return {1: "month", 3: "quarter", 12: "year"}[step]
    return "week" if not (np.diff(days) % 7).any() else ""


def as_dates(days: Ints) -> np.ndarray:
    return np.datetime64("0001-01-01") + (days - 1).astype("timedelta64[D]")


def span_numbers(days: Ints, span: str) -> Ints:
    """Weeks run from Monday to Sunday; months are the calendar's."""
    if span in ("day", "week"):
        return (days - 1) // (7 if span == "week" else 1)
    return as_dates(days).astype("datetime64[M]").astype(np.int64) // (12 // SPANS_A_YEAR[span])


def span_starts(numbers: Ints, span: str) -> Ints:
    """The first day of each of these `span_numbers`."""
    if span in ("day", "week"):
        return numbers * (7 if span == "week" else 1) + 1
    months = (numbers * (12 // SPANS_A_YEAR[span])).astype("datetime64[M]")
    return (months.astype("datetime64[D]") - np.datetime64("0001-01-01")).astype(np.int64) + 1


def warn_of_strangers(names: Sequence[str], places: Ints, findings: Findings) -> None:
    """`places` has each listed product's place among `names`, or -1."""
    if strangers := sorted({*names} - {"", *(names[place] for place in places[places >= 0])}, key=sku_order):
        products = f"{count(len(strangers), 'product')} ({named(strangers, 10)})"
        findings.tell(f"not in the product list, so left out: {products}.", Weight.DOUBT)
