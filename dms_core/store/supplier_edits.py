"""What is typed into the table of suppliers, as a change to the draft."""

import re
from dataclasses import replace
from typing import Any

from dms_core.freight import SupplierTerms
from dms_core.inputs import SupplierRow, Understood, understood_list
from dms_core.inputs.columns import CLOSURES
from dms_core.model import Assortment, quoted, read_typed_number, refusal
from dms_core.model.supply import Closure, Closures, parse_closures
from dms_core.sheets import texts
from dms_core.store.draft_files import Shelf
from dms_core.store.drafts import Draft
from dms_core.store.supplier_table import (
    CLOSED,
    CYCLE,
    LUNAR,
    ORDER_DAY,
    PRODUCTION,
    SupplierTable,
    without_closures,
)

_BEFORE_AND_AFTER = re.compile(
    r"([0-9]{1,4})(?: days?)?(?: before)?[,;/ ]+([0-9]{1,4})(?: days?)?(?: after)?"
)
#: Between two dates, these stand for the two points.
_FROM_TO = re.compile(r"(?<=\d)\s+(?:to|-|–)\s+(?=\d)")


def with_supplier_edit(
    shelf: Shelf, draft: Draft, table: SupplierTable, name: str, column: str, typed: str | None
) -> Draft:
    """With what was `typed` into one cell of the row `name`. None or "" clears it. Raises `DmsError`."""
    row, text = table.rows[name], (typed or "").strip()
    # An earlier cell of the same paste may have changed this row.
    terms = draft.terms_of(row.column, row.value)
    changes: dict[str, Any]
    if column == CLOSED:
        wanted, in_files = parse_closures(_FROM_TO.sub("..", text)), table.closures_in_files(row)
        if not _are_within(in_files, wanted):
            draft, in_files = _without_files_closures(shelf, draft, table, row, wanted), ()
        changes = {CLOSED: tuple(str(each) for each in wanted if each not in in_files)}
    elif column == LUNAR:
        changes = {LUNAR: _holiday(text) if text else None}
    elif not text:
        changes = _cleared(terms, column, table.products)
    elif column == ORDER_DAY:
        if not (row.order_cycle_days or terms.order_cycle_days):
            raise refusal("An order day needs an order cycle.", "First type how often you order.")
        changes = {ORDER_DAY: text}
    else:
        changes = {column: read_typed_number(text, usual=getattr(row, column))}
        # Left open, the cycle would begin where the history ended before those sales.
        if column == CYCLE and draft.new_sales and not (row.order_day or terms.order_day):
            changes[ORDER_DAY] = str(table.plan_day)
    return replace(draft, settings=draft.settings.with_supplier(replace(terms, **changes)))


def without_supplier_edits(draft: Draft, listed: Understood | None) -> Draft:
    """As if nothing had been typed into the table. The closures that it cleared in the list come back."""
    labels = {listed.parts.columns.get(name) for name in CLOSURES} if listed else set()
    cells = {
        row: kept
        for row, typed in draft.edits.cells.items()
        if (kept := {label: cell for label, cell in typed.items() if cell != "" or label not in labels})
        or not typed
    }
    settings = replace(draft.settings, suppliers=())
    return replace(draft, settings=settings, edits=replace(draft.edits, cells=cells))


def _holiday(text: str) -> tuple[int, int]:
    if not (days := _BEFORE_AND_AFTER.fullmatch(text.casefold())):
        raise refusal(
            f"Cannot read {quoted(text)} as the length of the lunar new year.",
            "Type the days closed before it and after it, as 10, 18.",
        )
    return int(days[1]), int(days[2])


def _cleared(terms: SupplierTerms, column: str, products: Assortment) -> dict[str, None]:
    """An order day goes with its cycle."""
    if getattr(terms, column) is None:
        remedy = {
            PRODUCTION: "Type 0 for no production time.",
            CYCLE: f"Type {products.period.days:.0f} to order in any {products.period}.",
            ORDER_DAY: "Type another day to replace this one.",
        }
        raise refusal("Only what you typed here can be cleared.", remedy[column])
    return {CYCLE: None, ORDER_DAY: None} if column == CYCLE else {column: None}


def _are_within(closures: Closures, others: Closures) -> bool:
    def covers(outer: Closure, inner: Closure) -> bool:
        has_the_days = outer.first_day <= inner.first_day and inner.last_day <= outer.last_day
        return has_the_days and outer.only in ("", inner.only)

    return all(any(covers(other, each) for other in others) for each in closures)


def _without_files_closures(
    shelf: Shelf, draft: Draft, table: SupplierTable, row: SupplierRow, wanted: Closures
) -> Draft:
    """Typed closures add to those of the files. So to shorten one, its cells in the list are cleared."""
    if listed := understood_list(shelf.tables(draft), draft.settings):
        columns, edited = listed.parts.columns, draft.edits.apply(listed.table)
        blank = {columns[name]: "" for name in CLOSURES if name in columns}
        codes = _codes_of(row, table.products)
        pairs = zip(edited.rows.tolist(), texts(edited.cells[columns["sku"]]), strict=True)
        cleared = {number: blank for number, sku in pairs if sku in codes and blank}
        draft = replace(draft, edits=draft.edits.followed_by(listed.table, cleared, [], []))
    left = replace(table, as_in_files=shelf.list_of(without_closures(draft))).closures_in_files(row)
    if not _are_within(left, wanted):
        raise refusal(
            f"The closure {next(each for each in left if not _are_within((each,), wanted))} does not come"
            " from the list's own rows, so it can only be made longer here.",
            "Change it in your sheet of suppliers or rate card, and upload that again.",
        )
    return draft


def _codes_of(row: SupplierRow, products: Assortment) -> set[str]:
    if not row.column:
        return set(products.sku)
    columns = [products.carried.get(row.column, ())]
    if row.column == "origin":
        services = products.fast_service, products.slow_service
        columns += [tuple(each.origin.title if each else "" for each in mode) for mode in services]
    return {
        sku for names in columns for sku, name in zip(products.sku, names, strict=False) if name == row.value
    }
