"""Telling the legacy code pages apart."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.sheets.charsets.code_pages import CODE_PAGES, ENCODING_TITLES, ranked

__getattr__ = on_first_use(__name__, __file__)
