"""Columns that say what another column's figures mean: the unit of a weight, the quantity behind a price.

Their headers ("Weight unit", "Price unit") have the same words as "Unit weight" and "Unit price", so only
their cells tell them apart.
"""

import re

from dms_core.inputs.columns.topics import hints
from dms_core.sheets import Table, as_text, distinct, mass_unit, snake_case

#: Each qualified column, and the column that qualifies it.
QUALIFIERS = {"weight_kg": "weight_uom", "chargeable_weight_kg": "weight_uom", "unit_value": "price_quantity"}

_PRICE_QUANTITY = {"price_unit", "price_per", "pricing_unit", "per", "preiseinheit", "peinh"}
_ROUND = re.compile(r"1[0.,]*")


def guess_qualifiers(table: Table) -> dict[str, str]:
    """Column name to header."""
    found, weights = {}, {}
    for header in table.headers:
        name = snake_case(header.name)
        said = hints(header.name)
        if (
            name not in _PRICE_QUANTITY
            and "unit" not in said
            and name != "units"
            and not name.endswith("_units")
        ):
            continue
        cells = [text for cell in distinct(table.cells[header.label])[1] if (text := as_text(cell))]
        masses, of_weight = (
            [bool(mass_unit(cell)) for cell in cells],
            bool(said & {"weight"}) or "mass" in name,
        )
        enough = sum(masses) >= len(cells) / (2 if of_weight else 1)
        if enough and (cells or name in ("weight_unit", "unit_of_weight")):
            weights[header.label] = of_weight
        elif name in _PRICE_QUANTITY and "/" not in header.name and _are_quantities(cells):
            found["price_quantity"] = header.label
    if weights:
        found["weight_uom"] = max(weights, key=weights.__getitem__)
    return found


def _are_quantities(cells: list[str]) -> bool:
    """Round numbers, or whole ones with a 1 among them; prices are seldom either."""
    if "1" in cells and all(map(str.isdecimal, cells)):
        return True
    return bool(cells) and all(map(_ROUND.fullmatch, cells))
