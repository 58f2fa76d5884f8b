"""What a spreadsheet shows of a sheet and calamine does not tell."""

from dataclasses import dataclass, field

#: First row, last row, first column, last column; inclusive, rows from 1 and columns from 0.
Area = tuple[int, int, int, int]


@dataclass
class Extras:
    #: Texts that take the place of what calamine read: errors, and formulas never computed.
    marks: list[tuple[Area, str]] = field(default_factory=list)
    #: Only where calamine does not report them.
    merged: list[Area] = field(default_factory=list)
    #: Runs, since one entry of a file can hide a million rows.
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)


def error_text(shown: str) -> str:
    """Every error starts with #, also LibreOffice's Err:502."""
    return "#" + (shown.strip().removeprefix("#") or "ERROR!")
