"""Timetables from a table beside the list that has a row a supplier or a lane: a vendor list, a rate card."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from pathlib import PurePosixPath

import numpy as np

from dms_core.inputs.columns import (
    BUYING,
    LAST_SALE_DAY,
    MOST_COLUMNS,
    PRODUCTION,
    PRODUCTION_DAYS,
    PRODUCTS,
    TIMETABLE_WORDS,
    hints,
    lone_lead_time,
    supplier_column,
    timetable_parts,
)
from dms_core.inputs.products.timetable.groups import Groups
from dms_core.inputs.products.timetable.sheet_cells import SheetCells
from dms_core.inputs.products.timetable.stated import Stated
from dms_core.inputs.settings import Settings
from dms_core.inputs.shipments import ends_of, rate_parts
from dms_core.model import Period, loosely, named, quoted
from dms_core.sheets import Findings, Table, begin, some_rows, texts

SUPPLIER_SHEET = "sheet of suppliers"
#: A header with one of these topics tells of products or of their freight.
_OF_GOODS = {
    "sku",
    "barcode",
    "product",
    "quantity",
    "demand",
    "weight",
    "price",
    "cost",
    "freight",
    "distance",
}


def holds_suppliers(table: Table) -> bool:
    """Whether the table gives timetables by supplier or by origin, and tells of no product and no freight."""
    if not len(table.rows) or len(table.headers) > MOST_COLUMNS:
        return False
    if not (_names_suppliers(table) or _origin_column(table)):
        return False
    columns = _timetable_columns(table, Findings())
    others = [label for label in table.by_label if label not in columns.values()]
    # A list of vendors may also have their product groups, freight terms and least quantities.
    topics = _OF_GOODS - {"product", "freight", "quantity"} if _is_titled_suppliers(table) else _OF_GOODS
    of_goods = [label for label in others if hints(label) & topics or _names_products(label)]
    is_timed = any("lead" in hints(label) or label.casefold() == "mode" for label in others)
    if not columns or of_goods or (is_timed and not _names_suppliers(table)):
        return False
    # Rows that differ in a code, and not in their supplier, are products.
    key = supplier_column(table.by_label) or _origin_column(table)
    coded = [
        label for label in others if hints(label) & {"code", "name"} and table.content(label).unique == 1
    ]
    return not (key and coded and table.content(key).unique < 1 and not _is_titled_suppliers(table))


def _names_products(label: str) -> bool:
    return PRODUCTS.role(label) == "sku" and "product" in hints(label)


def _names_suppliers(table: Table) -> bool:
    return bool(supplier_column(table.by_label)) or _is_titled_suppliers(table)


def _is_titled_suppliers(table: Table) -> bool:
    """An export of vendors has them under "No." and "Name"."""
    title = table.sheet if len(table.sheets) > 1 else PurePosixPath(table.file).stem
    return bool(hints(title, TIMETABLE_WORDS) & {"supplier", "maker"}) and "product" not in hints(title)


def _origin_column(table: Table) -> str | None:
    return next((label for label in table.by_label if PRODUCTS.role(label) == "origin"), None)


def _timetable_columns(table: Table, findings: Findings, is_rate_card: bool = False) -> dict[str, str]:
    """A supplier's block or status says nothing of its products. A rate card's lead time is transit."""
    of_products = dict.fromkeys((*BUYING, LAST_SALE_DAY), "")
    columns = timetable_parts(table, list(table.by_label)[:MOST_COLUMNS], of_products, findings)
    may_be_production = not is_rate_card and _names_suppliers(table) and not columns.keys() & PRODUCTION
    if may_be_production and (label := lone_lead_time(table, columns.values())):
        columns[PRODUCTION_DAYS] = label
        findings.warn(
            f"{quoted(label)} in {table.title} was taken for the suppliers' production time, and transit"
            " comes on top. If it runs until the goods arrive, take the transit out of it."
        )
    return columns


@dataclass(frozen=True, eq=False)
class GroupSheet:
    table: Table
    stated: Stated
    #: The headers of its timetable columns.
    labels: tuple[str, ...]
    #: Each row's origin and destination; "" for any.
    ends: Sequence[tuple[str, str]]

    @classmethod
    def read(
        cls, table: Table, is_rate_card: bool, settings: Settings, period: Period, findings: Findings
    ) -> "GroupSheet | None":
        """None if the table has no timetable. Raises `InputError` for its bad cells."""
        subject = "rate card" if is_rate_card else SUPPLIER_SHEET
        own = Findings(subject) if is_rate_card else begin(table, subject)
        mapped = settings.rates.columns.values() if is_rate_card else ()
        columns = _timetable_columns(table, own, is_rate_card)
        if not (columns := {name: label for name, label in columns.items() if label not in mapped}):
            return None
        order = settings.rates.date_order or settings.products.date_order or settings.history.date_order
        stated = SheetCells(table, columns, (), period, order, own).stated()
        stated = stated.only(own.settle(table.rows, settings.skip_bad_rows))
        findings.take_remarks(own)
        read = ", ".join(f"{quoted(label)} as {name}" for name, label in columns.items())
        findings.note(f"From {table.title}, read {read}.")
        return cls(table, stated, tuple(columns.values()), _ends(table, is_rate_card, settings))

    def for_products(self, groups: Groups, findings: Findings) -> list[Stated]:
        """For each mode, what it says of each product: by supplier if both tables name them, else by lane."""
        if shared := self._shared_key(groups):
            keys = [loosely(text) for text in texts(self.table.cells[shared[0]])]
            rows: dict[str, list[int]] = {}
            for row, key in enumerate(keys):
                rows.setdefault(key, []).append(row)
            by_mode = groups.texts(shared[1])
            if lacking := sorted(
                {text for each in by_mode for text in each if text and loosely(text) not in rows}
            ):
                findings.warn(f"In the list but not in {self.table.title}: {named(lacking)}.")
            return [
                self._spread(each, lambda text: rows.get(loosely(text), []) if text else [], findings)
                for each in by_mode
            ]
        lanes = [list(zip(each, groups.destinations, strict=True)) for each in groups.origins]
        is_by_lane = any(origin for origin, _ in self.ends) or not _names_suppliers(self.table)
        stated = [
            self._spread(each, lambda lane: self._rows_for(lane, groups) if is_by_lane else [], findings)
            for each in lanes
        ]
        if stated[1].is_empty and not self.stated.is_empty:
            findings.warn(
                f"{named(self.labels)} in {self.table.title} was not used, since no product has one of its"
                " suppliers or origins. Name them alike in both."
            )
        return stated

    def _shared_key(self, groups: Groups) -> tuple[str, str] | None:
        """The column here, and the list's column of suppliers, that have the most values in common."""
        carried = groups.products.carried
        listed = [
            label for label in carried if any(supplier_column([label], e) for e in ("", "fast", "slow"))
        ]
        own = [label for label in self.table.by_label if label not in self.labels]
        values = {label: {loosely(text) for text in texts(self.table.cells[label])} - {""} for label in own}
        common = {
            (label, other): len(values[label] & set(map(loosely, set(carried[other]))))
            for other in listed
            for label in own
        }
        best = max(common, key=common.__getitem__, default=None)
        return best if best and common[best] else None

    def _rows_for(self, lane: tuple[str, str], groups: Groups) -> list[int]:
        """Those whose origin fits best, and of them those whose destination does."""
        fits = [(groups.nearness(a, lane[0]), groups.nearness(b, lane[1])) for a, b in self.ends]
        says = [not self.stated.take(np.array([row])).is_empty for row in range(len(fits))]
        best = max((fit for fit, told in zip(fits, says, strict=True) if told and fit[0]), default=None)
        return [row for row, fit in enumerate(fits) if fit == best]

    def _spread(self, keys: Sequence, rows_for: Callable, findings: Findings) -> Stated:
        """Of several rows for one key the first counts, and their closures add up."""
        found: Mapping = {key: rows_for(key) for key in set(keys)}
        for days in (self.stated.production_days, self.stated.cycle_days):
            told = (np.array(rows, dtype=int)[np.isfinite(days[rows])] for rows in found.values())
            if (rows := next((each for each in told if len(set(days[each])) > 1), None)) is not None:
                findings.warn(
                    f"Rows {some_rows(self.table.rows[rows])} of {self.table.title} give different times"
                    " for the same products. The first was used; keep the one that holds."
                )
        depth = max(map(len, found.values()))
        places = {key: place for place, key in enumerate(found)}
        layers = (
            self.stated.take(np.array([rows[turn] if turn < len(rows) else -1 for rows in found.values()]))
            for turn in range(depth)
        )
        merged = reduce(Stated.before, layers, Stated.of(len(found)))
        return merged.take(np.array([places[key] for key in keys]))


def _ends(table: Table, is_rate_card: bool, settings: Settings) -> list[tuple[str, str]]:
    has = rate_parts(table, settings.rates.columns, Findings()).columns if is_rate_card else {}
    if "lane" in has and "origin" not in has:
        return [ends_of(text) for text in texts(table.cells[has["lane"]])]
    labels = has.get("origin") or _origin_column(table), has.get("destination")
    origins, destinations = (texts(table.cells[each]) if each else [""] * len(table.rows) for each in labels)
    return list(zip(origins, destinations, strict=True))
