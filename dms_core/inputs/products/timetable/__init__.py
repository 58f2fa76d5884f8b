"""When a list's products can be had: production times, order cycles, closures, and blocked or ending ones."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.inputs.products.timetable.export import carried_timetables, day_texts, timetable_columns
    from dms_core.inputs.products.timetable.group_sheets import holds_suppliers
    from dms_core.inputs.products.timetable.holidays import LUNAR_OFFER
    from dms_core.inputs.products.timetable.list_timetables import ListTimetables
    from dms_core.inputs.products.timetable.model_columns import LeadTimes
    from dms_core.inputs.products.timetable.supplier_table import SupplierRow, supplier_rows

__getattr__ = on_first_use(__name__, __file__)
