"""Two tables as one, by a key that they share."""

from collections.abc import Iterable
from dataclasses import replace

from dms_core.model import Bools, places_of
from dms_core.sheets.grid import as_text, distinct, texts
from dms_core.sheets.table import Table


def joined(
    table: Table, key: str, other: Table, other_key: str, labels: Iterable[str]
) -> tuple[Table, Bools]:
    """`table` with these columns of `other`, and which of its rows found their key there."""
    codes, cells = distinct(table.cells[key])
    keys = texts(other.cells[other_key]).tolist()
    places = places_of(map(as_text, cells), keys)[codes]
    found = (places >= 0) & ~table.blank(key)
    for label in labels:
        name = table.free_label(label)
        values = other.cells[label].take(places).set_axis(table.cells.index).where(found, "")
        table = table.with_cells(name, values)
        table = replace(table, headers=(*table.headers[:-1], replace(other.by_label[label], label=name)))
    return table, found
