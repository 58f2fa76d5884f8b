"""Tables as CSV that a spreadsheet opens correctly."""

import codecs
import csv
import io
import math
from typing import Any

import pandas as pd

from dms_core.model import spreadsheet_safe


def csv_bytes(table: pd.DataFrame, *, decimal_comma: bool = False) -> bytes:
    """UTF-8, with the mark that Excel needs if any text is not ASCII. `decimal_comma` separates with `;`."""

    def cell(value: Any) -> str:
        if isinstance(value, str):
            return spreadsheet_safe(value)
        if isinstance(value, bool):
            return "yes" if value else "no"
        if value is None or value is pd.NA or not math.isfinite(value):
            return ""
        text = f"{value + 0:.0f}" if value % 1 == 0 and abs(value) < 1e18 else f"{value:.13g}"
        return "0" if value == 0 else text.replace(".", ",") if decimal_comma else text

    def cells(column: pd.Series) -> list[str]:
        """Formatting numbers is the slow part, and many repeat."""
        if column.dtype != float:
            return list(map(cell, column.tolist()))
        codes, values = pd.factorize(column, use_na_sentinel=False)
        texts = list(map(cell, values.tolist()))
        return [texts[code] for code in codes.tolist()]

    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if decimal_comma else ",")
    writer.writerow(spreadsheet_safe(str(name)) for name in table.columns)
    writer.writerows(zip(*(cells(column) for _, column in table.items()), strict=True))
    content = text.getvalue()
    return content.encode() if content.isascii() else codecs.BOM_UTF8 + content.encode(errors="replace")
