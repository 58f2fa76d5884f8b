"""Defaults that are shares, in fields that are in percent. In a file or a flag, a bare 1 is 100%."""

import math
import re

from dms_core.inputs.columns import DEFAULT_COLUMNS, Kind
from dms_core.inputs.products.column_values import read_defaults
from dms_core.model import Period, number_as_typed
from dms_core.sheets import Findings, read_numeral

_NUMBER_FIRST = re.compile(
    r"(?P<number>[-+−]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)\s*%?(?P<rest>\s+[a-z/].*|/.*|)"
)
#: From here on, a bare number in a default is a percentage.
_LEAST_BARE_PERCENT = 2


def percent_label(name: str) -> str:
    column = DEFAULT_COLUMNS[name]
    return f"{column.title}, %" if column.kind is Kind.SHARE else f"{column.title}, % a year"


def percent_to_default(typed: str) -> str | None:
    """What to store. No share has thousands, so a comma is the decimal sign. Other text stays as typed."""
    if not (found := _NUMBER_FIRST.fullmatch(typed.strip())):
        return typed.strip() or None
    number = float(found["number"].replace(",", ".").replace("−", "-"))
    return f"{number_as_typed(number)}%{found['rest']}"


def default_as_percent(name: str, stored: float | str | None) -> str:
    """What to show, so that typing it again would store the same share."""
    if stored is None:
        return ""
    share = read_defaults({name: stored}, Period.WEEK, Findings()).get(name, math.nan)
    if math.isfinite(share):
        return number_as_typed(100 * share)
    numeral = read_numeral(stored)
    if not numeral or numeral.with_point is None or numeral.unit:
        return str(stored).removesuffix("%")
    is_share = numeral.with_point < _LEAST_BARE_PERCENT
    return number_as_typed(100 * numeral.with_point if is_share else numeral.with_point)
