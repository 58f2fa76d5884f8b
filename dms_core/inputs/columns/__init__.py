"""The columns that the planner knows, and which column of a file plays which part."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.inputs.columns.qualifiers import QUALIFIERS, guess_qualifiers
    from dms_core.inputs.columns.schema import (
        DEFAULT_COLUMNS,
        HISTORY_COLUMNS,
        PRODUCT_COLUMNS,
        SPEEDS,
        Column,
        Group,
        Kind,
    )
    from dms_core.inputs.columns.vocabulary import HISTORY, PRODUCTS, full_text, remapped, speeds_of_modes

__getattr__ = on_first_use(__name__, __file__)
