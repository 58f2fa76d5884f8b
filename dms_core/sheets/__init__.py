"""From any file to tables of cells, numbers and dates. It knows nothing of products."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.sheets import sizes
    from dms_core.sheets.bundles import MAX_FILES, TABLE_SUFFIXES, File, files_at, unpacked
    from dms_core.sheets.contents import Content
    from dms_core.sheets.dates import (
        CLOCK_TIME,
        distinct_dates,
        is_moment,
        month_number,
        read_moment,
        read_moments,
    )
    from dms_core.sheets.findings import (
        WARNING,
        Findings,
        Missing,
        Question,
        Weight,
        about,
        of_product,
        some_rows,
    )
    from dms_core.sheets.grid import Cell, as_text, cell_fault, cell_faults, distinct, spread, texts
    from dms_core.sheets.header_words import (
        CURRENCIES,
        UNITS,
        Unit,
        Wording,
        is_unit,
        mass_unit,
        plain_word,
        snake_case,
        without_accents,
        wording,
    )
    from dms_core.sheets.joins import joined
    from dms_core.sheets.number_columns import BAD, NumberReader, counted, scaled_by
    from dms_core.sheets.number_spelling import BLANK_WORDS, DASHES, NO_WORDS, is_blank, read_numeral
    from dms_core.sheets.opening import begin, open_tables, read_plain_table, reject_faults
    from dms_core.sheets.options import FileOptions, Strict
    from dms_core.sheets.plain_words import THE_DEFAULT, in_plain_words
    from dms_core.sheets.sizes import FIRST_YEAR, LAST_YEAR, MAX_CELLS, read_bytes
    from dms_core.sheets.table import Header, Table

__getattr__ = on_first_use(__name__, __file__)
