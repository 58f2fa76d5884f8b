"""Users' text and figures as they appear in messages and CSV files."""

import math
import re
from collections.abc import Iterable, Sequence

#: Also digits behind an apostrophe, which is how exports keep a code's leading zeros.
_FORMULA = re.compile(r"'*[=+\-@\t\r]|'+[0-9]+\Z")
_LONGEST_QUOTE = 60


def spreadsheet_safe(text: str) -> str:
    """Put an apostrophe before a CSV cell that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def spreadsheet_plain(text: str) -> str:
    """Undo `spreadsheet_safe`, and the ="007" that some exports write to the same end."""
    if text.startswith('="') and re.fullmatch(r'="[^"]*"', text):
        return text[2:-1]
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def figure(value: float, digits: int = 3) -> str:
    """A number with `digits` significant digits; whole digits are all kept."""
    if value == 0 or not math.isfinite(value):
        return "0" if value == 0 else "–"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def figure_rounded_up(value: float, digits: int = 6) -> str:
    """For a lowest reachable value: typing the printed figure back in must work, so it has no commas."""
    if value <= 0:
        return "0"
    step = 10.0 ** min(0, math.floor(math.log10(value)) - digits + 1)
    return figure(math.ceil(value / step * (1 - 1e-14)) * step, digits).replace(",", "")


def some_of(names: Iterable[str], most: int = 5, quote: str = "'") -> str:
    """A short list for a message: 'a', 'b' and 12 more."""
    listed = list(names)
    text = ", ".join(f"{quote}{name}{quote}" for name in listed[:most])
    return f"{text} and {len(listed) - most:,} more" if len(listed) > most else text


def money(amount: float, currency: str, digits: int = 3) -> str:
    """$290k, €1.25M, CHF 583."""
    size = float(f"{abs(amount):.{digits - (digits == 3 and 10 <= abs(amount) < 100)}g}")  # never $52.5
    # With many digits, $328.338k would be taken for millions.
    steps = ((1e9, "bn"), (1e6, "M"), (1e4, "k")) if digits < 6 else ()
    scale, suffix = next(((s, x) for s, x in steps if size >= s), (1, ""))
    text = (
        figure(size / (1e3 if suffix == "k" else scale), digits)
        if size >= 10
        else f"{size:.2f}".removesuffix(".00")
    )
    return f"{'−' if amount < 0 and text != '0' else ''}{currency_prefix(currency)}{text}{suffix}"


def currency_prefix(currency: str) -> str:
    return f"{currency} " if currency[-1:].isalpha() else currency


def percent(value: float) -> str:
    """28%, 4.2%, 0.07%: two significant digits, but 99.6% never becomes 100%."""
    if abs(value) < 0.005:
        return "0%" if abs(value) < 1e-9 else "under 0.01%"
    decimals = (
        2
        if abs(value) < 0.095 or 99.9 < value < 99.995
        else 1
        if abs(value) < 9.95 or 99 < value < 100
        else 0
    )
    return f"{value:,.{decimals}f}%".replace("-", "−")


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


def quoted(text: object) -> str:
    """A user's text for a one-line message."""
    line = "".join(letter if letter.isprintable() else " " for letter in str(text)[: _LONGEST_QUOTE + 1])
    return f"'{line[:_LONGEST_QUOTE]}…'" if len(line) > _LONGEST_QUOTE else f"'{line}'"


def some(texts: Sequence[str], most: int = 5, total: int | None = None) -> str:
    """The first few of a list, and how many more there are."""
    more = (len(texts) if total is None else total) - most
    return ", ".join(texts[:most]) + (f" and {more:,} more" if more > 0 else "")


def named(names: Iterable[object], most: int = 5) -> str:
    listed = list(names)
    return some([quoted(name) for name in listed[:most]], most, len(listed))
