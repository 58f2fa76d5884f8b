"""How large an input may be. The limits on values are in `dms_core.model.bounds`."""

from pathlib import Path

from dms_core.model import refusal

MEGABYTE = 2**20
MAX_FILE_BYTES = 500 * MEGABYTE
MAX_UNPACKED_BYTES = 1024 * MEGABYTE
MAX_ROWS = 10_000_000
MAX_COLUMNS = 16_384
#: Rows × columns of a file, and products × periods of a history.
MAX_CELLS = 200_000_000
#: A workbook is unpacked cell by cell, which takes far more memory than text.
MAX_WORKBOOK_CELLS = 60_000_000
FIRST_YEAR, LAST_YEAR = 1971, 2099

_SMALLER = "Remove what the plan does not need, or add the sales up by week first."


def check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise refusal(f"The file is larger than the limit of {MAX_FILE_BYTES // MEGABYTE} MB.", _SMALLER)


def check_shape(rows: int, columns: int, most_cells: int = MAX_CELLS) -> None:
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, most_cells, "cells"),
    ):
        if count > limit:
            raise refusal(f"The table spans {count:,} {what}; the limit is {limit:,}.", _SMALLER)


def read_bytes(path: Path) -> bytes:
    """The content of a file or a pipe, never more than the limit."""
    try:
        check_size(path.stat().st_size)
        with path.open("rb") as file:
            content = file.read() if path.is_file() else file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise refusal(f"Cannot read {path}: {error.strerror}.", "Check the name of the file.") from None
    check_size(len(content))
    return content
