"""One number as people write it."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from dms_core.sheets.grid import Cell
from dms_core.sheets.header_words import CURRENCIES, CURRENCY_CODES, is_unit

BLANK_WORDS = frozenset({"", "na", "n/a", "n.a.", "null", "none"})
DASHES = frozenset({"-", "--", "–", "—"})
#: A column of marks, such as Cancelled, holds one of these where there is no mark.
NO_WORDS = BLANK_WORDS | DASHES | {"0", "no", "n", "false", "nein", "non", "falsch", "нет", "否"}

# What float() reads and no locale reads otherwise, unless it has three decimals.
_PLAIN = re.compile(r"-?[0-9]{1,300}(\.(?![0-9]{3}$)[0-9]+)?")
_WITH_POINT = re.compile(
    r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
    r"|(?:[1-9]\d{0,2}(?P<mark>[,' ])\d{3}(?:(?P=mark)\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?",
    re.ASCII,
)
_PARTS = re.compile(r"(?P<before>\D*?)(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?(?:e[-+]?\d+|\.)?)(?P<after>\D.*|)")
_CODED = re.compile(r"([A-Z]{3})\s(-?\d[\d.,'\s]*)|(-?\d[\d.,'\s]*?)\s([A-Z]{3})")
_ALSO_WORDS = ("ALL", "BAM", "BOB", "CUP", "GEL", "MAD", "MOP", "PEN", "SOS", "TOP")
_LOOKALIKES = str.maketrans("−–’", "--'")
_SWAPPED = str.maketrans(".,", ",.")
_CURRENCY = re.compile(
    "(?<![a-z])(" + "|".join(map(re.escape, sorted(CURRENCIES, key=len, reverse=True))) + r")\.?(?![a-z])"
)


def is_blank(text: str) -> bool:
    """Empty, a dash, or a word such as n/a."""
    return text.casefold() in BLANK_WORDS or text in DASHES


class Numeral(NamedTuple):
    """The value under each decimal sign, or None where the spelling does not allow that sign."""

    with_point: float | None
    with_comma: float | None
    #: Whatever followed the number, such as "kg" or "%".
    unit: str = ""
    currency: str = ""

    @property
    def ambiguous(self) -> bool:
        return None not in (self.with_point, self.with_comma) and self.with_point != self.with_comma

    @property
    def sign(self) -> str:
        """The decimal sign that this spelling proves, if any."""
        return "." if self.with_comma is None else "," if self.with_point is None else ""


def read_numeral(cell: Cell) -> Numeral | None:
    """None for anything that is not a finite number."""
    if not isinstance(cell, str):
        return Numeral(cell, cell) if math.isfinite(cell) else None
    if plain := _PLAIN.fullmatch(cell):
        value = float(cell)
        return Numeral(value, None if plain[1] else value)
    if len(cell) > 80:
        return None
    if (coded := _CODED.fullmatch(cell)) and (code := coded[1] or coded[4]) in CURRENCY_CODES:
        digits = coded[2] or coded[3]
        # "CUP 12" is more likely a product than a price.
        if (code not in _ALSO_WORDS or not digits.isdigit()) and (amount := read_numeral(digits)):
            return amount._replace(currency=CURRENCIES.get(code.casefold()) or str(code))
    text = unicodedata.normalize("NFKC", cell).translate(_LOOKALIKES).casefold().lstrip("'")
    currency = _CURRENCY.search(text)
    parts = _PARTS.fullmatch(_CURRENCY.sub("", text, count=1).strip())
    if not parts:
        return None
    before, after = parts["before"].replace(" ", ""), parts["after"].strip()
    if before == "(" and ")" in after:
        before, after = "-", after.replace(")", "", 1).strip()
    elif not before and after == "-":  # a trailing minus, unless it stands for no cents: 12.-
        before, after = "" if parts["digits"].endswith(".") else "-", ""
    elif after == ",-":
        after = ""
    point, comma = (
        _value(digits, before) for digits in (parts["digits"], parts["digits"].translate(_SWAPPED))
    )
    if before not in ("", "-", "+") or (point is None and comma is None):
        return None
    if after and not (re.fullmatch(r"[a-z/%][a-z/ .%]*(2e?)?", after) and is_unit(after)):
        return None
    return Numeral(point, comma, after, CURRENCIES[currency[1]] if currency else "")


def _value(digits: str, sign: str) -> float | None:
    if not _WITH_POINT.fullmatch(digits):
        return None
    value = float(re.sub("[,' ]", "", digits))
    return None if math.isinf(value) else -value if sign == "-" else value


def proven_sign(numerals: Iterable[Numeral | None]) -> str:
    votes = Counter(each.sign for each in numerals if each)
    return "," if votes[","] > votes["."] else "." if votes["."] else ""
