"""How each table is understood, for showing it to the user before it is used."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import pandas as pd

from dms_core.inputs.columns import MOST_COLUMNS, Parts, as_sales, loose_codes, sale_parts
from dms_core.inputs.products import facts_of, holds_suppliers, list_columns, shared_key, terms_of
from dms_core.inputs.sales import layout_of, options_for
from dms_core.inputs.sales.rows import Kinds
from dms_core.inputs.settings import Settings
from dms_core.inputs.shipments import rate_parts, shipment_parts
from dms_core.inputs.sorting import Role
from dms_core.inputs.stages import Tables
from dms_core.sheets import Findings, Table, texts

_MOST_KINDS = 40


@dataclass(frozen=True, eq=False)
class Understood:
    table: Table
    #: Without the parts that are in doubt.
    parts: Parts

    def first_rows(self, labels: Iterable[str], rows: int) -> pd.DataFrame:
        return pd.DataFrame({label: texts(self.table.cells[label].head(rows)) for label in labels})

    def kinds(self) -> dict[str, list[str]]:
        """The columns by which rows can be kept or left out, with their values."""
        used = {*self.parts.columns.values(), *self.parts.periods, *self.parts.products}
        labels = [label for label in self.table.by_label if label not in used][:MOST_COLUMNS]
        few = (
            Kinds.of(self.table, label)
            for label in labels
            if len(self.table.content(label).values) <= _MOST_KINDS
        )
        return {kinds.label: kinds.names for kinds in few if 1 < len(kinds.names) <= _MOST_KINDS}


def understood_list(tables: Tables, settings: Settings) -> Understood | None:
    if not (listed := tables.products):
        return None
    parts = list_columns(listed, tables.history, settings, Findings(), tables.shipments, tables.rates)
    return Understood(listed, parts)


def understood_files(tables: Tables, settings: Settings, role: Role) -> list[Understood]:
    """Of any role but the list: one table of each layout."""
    own: Sequence[Table] = getattr(tables, role)
    products = understood_list(tables, settings)
    sku = products and products.parts.columns.get("sku")
    listed = loose_codes(texts(products.table.cells[sku])) if products and sku else frozenset()
    parts_of = {Role.SHIPMENTS: shipment_parts, Role.RATES: lambda *given: rate_parts(*given[:3])}
    found: dict[frozenset[str], Understood] = {}
    for table in (each for each in own if len(each.rows)):
        if (layout := layout_of(table)) not in found:
            options = getattr(settings, role)
            options = options if role in parts_of else options_for(table, own, options)
            table, options = as_sales(table, options) if role is Role.FORECAST else (table, options)
            found[layout] = Understood(
                table, parts_of.get(role, sale_parts)(table, options.columns, Findings(role.subject), listed)
            )
    return list(found.values())


def is_revision(old: Table, new: Table) -> bool:
    """Whether `new` has nearly all the columns of `old`, and half of the shorter list's products."""
    missing = len(old.by_label.keys() - new.by_label.keys())
    if missing and (missing > max(len(old.by_label) // 4, 1) or is_supplement(old, new)):
        return False
    key = facts_of(old)[0].columns.get("sku", old.headers[0].label)
    new_key = key if key in new.by_label else facts_of(new)[0].columns.get("sku", new.headers[0].label)
    before, after = set(texts(old.cells[key])), set(texts(new.cells[new_key]))
    return 2 * len(before & after) >= min(len(before), len(after)) > 0


def is_supplement(old: Table, new: Table) -> bool:
    """Whether `new` tells of the same products, and only their terms or what `old` does not."""
    if holds_suppliers(new):
        return True
    (old_parts, old_facts), (new_parts, new_facts) = facts_of(old), facts_of(new)
    tells_more = new_facts or terms_of(new, new_parts)
    return bool(tells_more and not old_facts & new_facts and shared_key(old, new, old_parts, new_parts))
