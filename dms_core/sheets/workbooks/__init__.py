"""The cells of xlsx, xls and ods files, as a spreadsheet shows them."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.sheets.workbooks import archives, book
    from dms_core.sheets.workbooks.book import Workbook, is_workbook

__getattr__ = on_first_use(__name__, __file__)
