"""Results as CSV, workbooks and reports."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.outputs.files import exports
    from dms_core.outputs.files.csv_file import csv_bytes
    from dms_core.outputs.files.exports import table
    from dms_core.outputs.files.offline_charts import chart_page
    from dms_core.outputs.files.report import report_bytes
    from dms_core.outputs.files.stress_report import StressReport
    from dms_core.outputs.files.workbook import workbook_bytes

__getattr__ = on_first_use(__name__, __file__)
