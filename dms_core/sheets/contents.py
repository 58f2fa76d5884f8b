"""What the cells of one column look like, judged on a sample of the rows."""

import re
from collections import Counter
from collections.abc import Callable
from functools import cached_property

import numpy as np
import pandas as pd

from dms_core.model import Bools, Floats, Ints
from dms_core.sheets.dates import is_moment
from dms_core.sheets.grid import as_text, distinct, spread
from dms_core.sheets.header_words import wording
from dms_core.sheets.number_spelling import is_blank, proven_sign, read_numeral

_SAMPLE_ROWS, _BLOCKS, _PROBES = 1500, 15, 60
_CENTS = re.compile(r"[.,]\d\d(?!\d)")
#: Spreadsheets count days from 1900; these are 1990 and 2060.
_SERIAL_DAYS = (32_874, 58_440)


def sample_rows(rows: int) -> Ints:
    """Blocks from all over the table, since the lines of one order stand together."""
    if rows <= _SAMPLE_ROWS:
        return np.arange(rows)
    length = _SAMPLE_ROWS // _BLOCKS
    return (np.linspace(0, rows - length, _BLOCKS).astype(np.int64)[:, None] + np.arange(length)).ravel()


class Content:
    """Shares are of the filled cells, except `filled` itself."""

    def __init__(self, column: pd.Series, rows: Ints) -> None:
        self.column = column
        self.codes, self._cells = distinct(column.iloc[rows])
        self._texts = [as_text(cell) for cell in self._cells]
        self.texts = spread(self.codes, self._texts)
        self.has: Bools = self.texts != ""
        self.filled = float(self.has.mean()) if len(rows) else 0.0
        self.values = [text for text in self._texts if text]
        # Evenly from the sorted cells, so that the order of the rows does not matter.
        ordered = sorted(self.texts[self.has])
        self._probes: list[str] = ordered[:: max(len(ordered) // _PROBES, 1)]

    def share(self, test: Callable[[str], object]) -> float:
        return sum(bool(test(text)) for text in self._probes) / max(len(self._probes), 1)

    @cached_property
    def numeric(self) -> float:
        return self.share(lambda text: read_numeral(text) or is_blank(text))

    @cached_property
    def dates(self) -> float:
        """Spelled as dates, and not as numbers."""
        return self.share(lambda text: not read_numeral(text) and is_moment(text))

    @cached_property
    def numbered_dates(self) -> bool:
        """20250331, 202503, or a spreadsheet's count of days."""
        if not len(self.known) or self.numeric < 0.9 or self.share(is_moment) < 0.9:
            return False
        return bool(self.known.max() > 99_999 or _SERIAL_DAYS[0] < np.median(self.known) < _SERIAL_DAYS[1])

    @cached_property
    def years(self) -> bool:
        seen = np.unique(self.known)
        return self.whole and 1990 <= seen[0] <= seen[-1] <= 2060 and seen[-1] - seen[0] <= len(seen)

    @cached_property
    def numbers(self) -> Floats:
        """One for each row of the sample, NaN where there is none. A doubtful 1,234 is taken as whole."""
        if self.numeric < 0.5:
            return np.full(len(self.codes), np.nan)
        numerals = [read_numeral(cell) for cell in self._cells]
        sign = proven_sign(numerals)
        readings = [
            [each.with_point] * (sign != ",") + [each.with_comma] * (sign != ".") if each else []
            for each in numerals
        ]
        values = [
            max((each for each in both if each is not None), key=abs, default=np.nan) for both in readings
        ]
        return np.array(values, dtype=float)[self.codes]

    @cached_property
    def known(self) -> Floats:
        return self.numbers[np.isfinite(self.numbers)]

    @cached_property
    def whole(self) -> bool:
        return bool(len(self.known) and (self.known % 1 == 0).mean() >= 0.95)

    @cached_property
    def cents(self) -> bool:
        """Written with two decimals, or having no more than two."""
        if self.numeric < 0.5 or self.share(_CENTS.search) >= 0.8:
            return self.numeric >= 0.5
        hundredths = np.round(np.abs(self.known) % 1e9 * 100, 4)
        return bool(len(hundredths) and not (hundredths % 1).any() and (hundredths % 25 > 0).mean() >= 0.3)

    @cached_property
    def currency(self) -> bool:
        return self.share(lambda text: (numeral := read_numeral(text)) and numeral.currency) > 0.5

    @cached_property
    def unit(self) -> str:
        """The kind of unit that the numbers are written with, such as "mass"; "" if none."""
        numerals = filter(None, map(read_numeral, self._probes))
        kinds = Counter(unit.kind for each in numerals for unit in wording(each.unit).units[:1])
        return next((kind for kind, times in kinds.items() if times > len(self._probes) / 2), "")

    @cached_property
    def running(self) -> bool:
        """Numbers that count the rows."""
        steps = np.diff(np.sort(self.known))
        return self.whole and len(steps) >= 7 and bool(steps.all() and (steps == 1).mean() >= 0.9)

    @cached_property
    def unique(self) -> float:
        """Distinct values over filled cells, in the whole column."""
        cells = self.column[self.column != ""]
        return cells.nunique() / max(len(cells), 1)

    @cached_property
    def repeats(self) -> int:
        """Rows of the sample whose value came before."""
        return int(self.has.sum()) - len(self.values)

    def decides(self, other: "Content", share: float = 0.98) -> bool:
        """Whether rows that agree here agree there too. True also where no value repeats."""
        both = self.has & other.has
        own = self.codes[both]
        width = len(other._cells) + 1
        pairs, rows = np.unique(own * width + other.codes[both], return_counts=True)
        agreeing = np.zeros(len(self._cells), dtype=np.int64)
        np.maximum.at(agreeing, pairs // width, rows)
        return bool(len(own) - agreeing.sum() <= (1 - share) * (len(own) - np.count_nonzero(agreeing)))
