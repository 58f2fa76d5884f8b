"""Text files: their encoding, and the separator between their cells."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.sheets.plain_text.code_pages import CODE_PAGES, ENCODING_TITLES
    from dms_core.sheets.plain_text.decoding import UNNAMED_ENCODING, decode, encoding_choices
    from dms_core.sheets.plain_text.delimited import read_delimited

__getattr__ = on_first_use(__name__, __file__)
