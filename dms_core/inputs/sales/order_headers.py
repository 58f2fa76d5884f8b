"""Order lines joined to their orders' headers, which come in another file or sheet."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import pandas as pd

from dms_core.inputs.columns import hints, loose_codes, match_merit, period_labels
from dms_core.model import count, named, quoted
from dms_core.sheets import WARNING, Content, Table, joined, snake_case, texts

_MOST_TRIED = 40
_FOUND = 0.8


def with_order_headers(tables: Sequence[Table]) -> list[Table]:
    """Tables of headers are used up. All other tables come back as they are."""
    looks = [_Look(table) for table in tables] if len(tables) > 1 else []
    result, used = list(tables), set()
    for place, lines in enumerate(looks):
        links = [
            (link, head)
            for head in looks
            if head is not lines and lines.sells and (link := _link(lines, head))
        ]
        if not links:
            continue
        (_, key, head_key), best = max(links, key=lambda pair: pair[0])
        heads = [head.table for _, head in links if head.table.by_label.keys() == best.table.by_label.keys()]
        used |= set(heads)
        result[place] = _joined(lines.table, key, heads, head_key)
    return [table for table in result if table not in used]


def _joined(lines: Table, key: str, heads: list[Table], head_key: str) -> Table:
    cells = pd.concat([head.cells for head in heads], ignore_index=True).drop_duplicates(
        head_key, keep="last"
    )
    head = replace(heads[0], cells=cells)
    labels = [label for label in head.by_label if label != head_key and not _is_sum(head, label)]
    table, found = joined(lines, key, head, head_key, labels)
    table = table.noted(f"Joined each line's {quoted(key)} to {quoted(head_key)} in {head.title}.")
    if found.all():
        return table
    orders = named(dict.fromkeys(texts(lines.cells[key][~found])), 3)
    return table.only(found).noted(
        f"{WARNING}Left out {count(int((~found).sum()), 'line')} whose order is not in {head.title}"
        f" ({orders})."
    )


def _is_sum(table: Table, label: str) -> bool:
    """An order's own figures are not those of each of its lines."""
    return bool(hints(label) & {"quantity", "money", "price", "total"}) and table.content(label).numeric > 0.5


class _Look:
    def __init__(self, table: Table) -> None:
        self.table, self.labels = table, list(table.by_label)[:_MOST_TRIED]
        self.dated = any(
            table.content(label).dates >= 0.6
            or ("date" in hints(label) and table.content(label).numbered_dates)
            for label in self.labels
        )
        self.sells = len(self.labels) > 2 and len(table.rows) > 0 and not period_labels(table.headers)
        self.products = [label for label in self.labels if hints(label) & {"sku", "product", "barcode"}]
        self.counts = any("quantity" in hints(label) for label in self.labels)

    @cached_property
    def keys(self) -> dict[str, frozenset[str]]:
        """The columns that could number the orders, with their values."""
        if not self.dated or (self.products and self.counts):
            return {}
        contents = {label: self.table.content(label) for label in self.labels}
        return {
            label: loose_codes(texts(self.table.cells[label]))
            for label, content in contents.items()
            if content.filled > 0.95 and not content.repeats and _may_link(content, label)
        }


def _may_link(content: Content, label: str) -> bool:
    other = hints(label) & {"sku", "product", "party", "quantity", "price", "cost", "money", "weight"}
    return not other and content.dates < 0.5 and (content.numeric < 0.9 or content.whole)


def _link(lines: _Look, head: _Look) -> tuple[float, str, str] | None:
    """The merit of the best shared key, and its header in each table."""
    links = []
    if lines.table.by_label.keys() == head.table.by_label.keys():
        return None
    for label in lines.labels if head.keys else ():
        content = lines.table.content(label)
        about_orders = "document" in hints(label)
        # Lines with dates of their own need no header, so their key has to say that it is an order's.
        if not _may_link(content, label) or (lines.dated and not about_orders):
            continue
        if not (content.repeats or about_orders or (lines.products and lines.counts)):
            continue
        own = loose_codes(content.values)
        for key, orders in head.keys.items():
            alike = snake_case(key) == snake_case(label)
            share = len(own & orders) / max(len(own), 1)
            if share >= (0.1 if alike and about_orders else _FOUND) and (
                alike or about_orders or match_merit(own, orders) > 5
            ):
                links.append(
                    (
                        share + about_orders + alike * (about_orders + 0.1) + len(own) / (len(own) + 5),
                        label,
                        key,
                    )
                )
    return max(links, default=None)
