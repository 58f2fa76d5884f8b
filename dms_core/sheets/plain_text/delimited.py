"""Text with commas, semicolons, tabs or bars between its cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice, zip_longest

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from dms_core.model import refusal
from dms_core.sheets.grid import Grid
from dms_core.sheets.sizes import check_shape

_SEPARATORS = "\t;|,"
_DECLARED = re.compile(r'"?sep=([^\n"\w]|\t)"?[,;\t]*\n', re.IGNORECASE | re.ASCII)
_SAMPLE_LETTERS = 120_000
_ROWS_AT_ONCE = 4000
_CLOSE_QUOTE = 'Close the quotation mark, or write one that belongs to the text twice ("").'


def read_delimited(text: str, is_header: Callable[[str], bool]) -> Grid:
    """`is_header` knows the usual column names; the right separator is the one that sets them apart."""
    if re.match(r"\s*(<[?!a-zA-Z]|\{\s*\"|\[\s*[{\[])", text):
        message = "The file is a web page, XML or JSON, not a table."
        raise refusal(message, "Open it in a spreadsheet and save it as CSV or as a workbook.")
    if (declared := _DECLARED.match(text)) and declared[1].isascii():
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda each: _merit(text, each, is_header))
    lines = text.count("\n") + (not text.endswith("\n"))
    width = max(map(len, _first_rows(text, separator)), default=1)
    check_shape(lines, width)
    columns, lengths = _read_regular(text, separator, width), None
    if columns is None:
        columns, counts = _read_ragged(text, separator, lines)
        lengths = pd.Series(counts, index=np.arange(1, len(counts) + 1))
    if len(columns[0]) < lines:
        _check_quotes(columns, separator, width)
    cells = pd.DataFrame(
        {
            place: pd.array(pc.utf8_trim_whitespace(column), dtype="str")
            for place, column in enumerate(columns)
        }
    )
    cells.index += 1
    return Grid(cells, separator, lengths)


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != " ")


def _first_rows(text: str, separator: str) -> list[list[str]]:
    return list(islice(_rows(text[:_SAMPLE_LETTERS], separator), 200))


def _merit(text: str, separator: str, is_header: Callable[[str], bool]) -> tuple[int, int, int]:
    rows = [row for row in _first_rows(text, separator) if len(row) > 1]
    known = max((sum(map(is_header, row[:40])) for row in rows[:20]), default=0)
    width, alike = max(Counter(map(len, rows)).items(), key=lambda pair: pair[::-1], default=(0, 0))
    return (known if known > 1 else 0), alike, width


def _read_regular(text: str, separator: str, width: int) -> list[pa.ChunkedArray] | None:
    """Arrow is several times quicker than `csv`, but needs rows of one length and tight quotes."""
    if f'{separator} "' in text or width == 0:
        return None
    names = [str(place) for place in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(text.encode()),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=2**24),
            pyarrow.csv.ParseOptions(delimiter=separator, newlines_in_values=True, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
    except pa.ArrowInvalid:
        return None
    return table.columns


def _read_ragged(text: str, separator: str, lines: int) -> tuple[list[pa.ChunkedArray], list[int]]:
    lengths: list[int] = []
    blocks: list[list[pa.Array]] = []
    rows, width = _rows(text, separator), 1
    while True:
        block: list[list[str]] = []
        try:
            block.extend(islice(rows, _ROWS_AT_ONCE))
        except csv.Error:
            row = len(lengths) + len(block) + 1
            raise refusal("A cell runs on for over 100,000 characters.", _CLOSE_QUOTE, row) from None
        if not block:
            break
        lengths.extend(map(len, block))
        width = max(width, *map(len, block))
        check_shape(lines, width)
        cells = list(zip_longest(*block, fillvalue="")) or [("",) * len(block)]
        blocks.append([pa.array(column, pa.large_string()) for column in cells])
    for arrays in blocks:
        arrays += [pa.array([""] * len(arrays[0]), pa.large_string())] * (width - len(arrays))
    columns = [
        pa.chunked_array([each[place] for each in blocks], pa.large_string()) for place in range(width)
    ]
    return columns, lengths


def _check_quotes(columns: list[pa.ChunkedArray], separator: str, width: int) -> None:
    """A quotation mark that is never closed swallows whole rows into one cell."""
    mark = re.escape(separator)
    whole_row = rf"\n([^\n{mark}]*{mark}){{{min(max(width - 1, 1), 20)}}}"
    for column in columns:
        swallowed = pc.and_(
            pc.match_substring_regex(column, whole_row), pc.match_substring_regex(column, rf"{mark}[-\d]")
        )
        if (first := pc.index(swallowed, True).as_py()) >= 0:
            message = "A quotation mark opens here and swallows the rows below."
            raise refusal(message, _CLOSE_QUOTE, first + 1)
