"""The rate card that the dashboard hands out, when it comes back.

Its last column repeats each row's figures with their sources. So what somebody filled in can be told from
what was only shown: a lane's mean would otherwise replace the measured figures of each of its products.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from dms_core.freight import Quote
from dms_core.model import number_as_typed
from dms_core.model.supply import Basis
from dms_core.sheets import Table, texts

AS_DOWNLOADED = "as_downloaded"
_NO_FIGURES = "no figures"
_FIGURE = re.compile(r"(\w+) (\d+(?:\.\d+)?(?:e[-+]\d+)?) \((.*?)\)")


@dataclass(frozen=True)
class LaneQuote(Quote):
    """From a card that came back. It holds for the very lane of its row, and for no lane near it."""

    #: False if a forwarder's own card was given after it, and so comes first.
    is_latest: bool = True
    #: The figures that were changed, as they had been downloaded.
    replaced: Mapping[str, float] = field(default_factory=dict, compare=False)


def record_of(figures: Mapping[str, tuple[float, str]]) -> str:
    """The cell under `AS_DOWNLOADED`, from each figure's name, value and source."""
    parts = [f"{name} {number_as_typed(value)} ({source})" for name, (value, source) in figures.items()]
    return "; ".join(parts) or _NO_FIGURES


def was_downloaded(table: Table) -> bool:
    return AS_DOWNLOADED in table.by_label


def without_record(table: Table) -> Table:
    if not was_downloaded(table):
        return table
    headers = tuple(each for each in table.headers if each.label != AS_DOWNLOADED)
    return replace(table, headers=headers, cells=table.cells.drop(columns=AS_DOWNLOADED))


def filled_in(offers: pd.DataFrame, table: Table) -> pd.DataFrame:
    """`offers` without the figures that are unchanged and were no quotes.

    The new column `replaced` has `LaneQuote.replaced`, and None for a row that was not downloaded.
    """
    if not was_downloaded(table):
        return offers.assign(replaced=None)
    records = dict(zip(table.rows.tolist(), texts(table.cells[AS_DOWNLOADED]), strict=True))
    offers, replaced = offers.copy(), []
    for index, row in offers["row"].items():
        changed = {}
        for name, shown, source in _FIGURE.findall(records[row]):
            if name not in offers:
                continue
            if not math.isclose(offers.at[index, name], float(shown)):
                changed[name] = float(shown)
            elif source != Basis.QUOTE:
                offers.at[index, name] = np.nan
        replaced.append(changed if records[row] else None)
    return offers.assign(replaced=pd.Series(replaced, index=offers.index, dtype=object))
