"""Single cells and headers as forwarders write them: units, currencies and lanes."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from dms_core.inputs.columns import place_of
from dms_core.sheets import CURRENCIES, UNITS, as_text, distinct, mass_unit, read_numeral, snake_case

#: Codes of UN/ECE and of air waybills, and tons, which in freight are metric.
_MORE_MASSES = {
    **dict.fromkeys(("ton", "tons", "tne", "to", "tn", "tonelada"), 1000.0),
    **dict.fromkeys(("lbr", "l"), UNITS["lb"].size),
    "k": 1.0,
}
_PER = re.compile(
    r"(?:/|(?<![a-z])(?:per|pro|je|por|par|al|a|p)(?![a-z]))[\s_.]*(1[,. ]?000|100)?[\s_]*([^\W\d_]+)", re.I
)
_ARROWS = (r"\s*(?:→|-+>|=>|>|–|—)\s*", r"\s+(?:-|to|nach|/)\s+", r"-", r"/")


def by_cell(cells: pd.Series, read: Callable[[str], Any], dtype: type = object) -> np.ndarray:
    """`read` of each cell's text. It is called once for each distinct one."""
    codes, values = distinct(cells)
    return np.array([read(as_text(value)) for value in values], dtype=dtype)[codes]


def kg_in(unit: str) -> float | None:
    known = mass_unit(unit)
    return known.size if known else _MORE_MASSES.get(unit.casefold().strip(". "))


def kg_in_header(text: str) -> float | None:
    words = [word for word in snake_case(text).split("_") if word not in ("to", "l", "k", "gr")]
    return next(filter(None, map(kg_in, reversed(words))), 1000.0 if "(to)" in text else None)


def per_kg(text: str) -> float | None:
    """How many kg a rate is for, where a text says so: 100 for 'EUR/100 kg'."""
    for many, unit in _PER.findall(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)):
        if unit.casefold() == "cwt":
            return 100 * UNITS["lb"].size
        if unit.casefold() not in ("l", "k") and (size := kg_in(unit)):
            return size * int(re.sub(r"\D", "", many) or 1)
    return None


def currency_of(text: str) -> str:
    """One spelling for 'USD', 'usd' and '$'; "" if the text is no currency."""
    numeral = read_numeral(f"{text.upper()} 1.5") if text.isalpha() and len(text) == 3 else None
    found = CURRENCIES.get(text.casefold()) or (numeral.currency if numeral else "")
    return "CNY" if found in ("RMB", "元") else found


def currency_in_header(text: str) -> str:
    """Many codes are words too, so the rarer ones count only in capitals and in brackets."""
    words = [word for word in snake_case(text).split("_") if word in CURRENCIES]
    marks = [*words, *re.findall(r"[(\[]([A-Z]{3})[)\]/]", text), *(e for e in text if e in CURRENCIES)]
    return next(filter(None, map(currency_of, marks)), "")


def reported_place(text: str) -> str:
    """A forwarder's table may say that a place is not known, which in a product list is a fault to mend."""
    return "" if text.casefold() in ("#n/a", "unknown", "tbd") else place_of(text)


def ends_of(lane: str) -> tuple[str, str]:
    """The origin and the destination in 'Shanghai - Hamburg'; the whole text and "" if it names no two."""
    for arrow in _ARROWS:
        ends = re.split(arrow, lane)
        if all(ends) and (len(ends) == 2 or (len(ends) > 2 and arrow in _ARROWS[:2])):
            return ends[0].strip(), ends[-1].strip()
    return reported_place(lane), ""
