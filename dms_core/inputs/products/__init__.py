"""From a table of products to an assortment."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.inputs.products import stock_values
    from dms_core.inputs.products.conversion import Reading, convert
    from dms_core.inputs.products.edits import Edits, editable, typed_cell
    from dms_core.inputs.products.fallbacks import assumptions
    from dms_core.inputs.products.list_tables import facts_of, one_list, shared_key, terms_of
    from dms_core.inputs.products.model_units import (
        carried_terms,
        exact_csv,
        is_export_of,
        model_table,
        was_exported_from,
        without_results,
    )
    from dms_core.inputs.products.percent_fields import default_as_percent, percent_label, percent_to_default
    from dms_core.inputs.products.product_sheet import MAX_CURRENCY_LETTERS, TERMS_IGNORED, list_columns
    from dms_core.inputs.products.sources import shown
    from dms_core.inputs.products.terms import LATE, TYPICAL_DELAYS
    from dms_core.inputs.products.timetable import (
        LUNAR_OFFER,
        SupplierRow,
        carried_timetables,
        day_texts,
        holds_suppliers,
        supplier_rows,
    )

__getattr__ = on_first_use(__name__, __file__)
