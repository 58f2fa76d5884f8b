"""Users' text and figures as they appear in messages and CSV files."""

import math
import re

_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def spreadsheet_safe(text: str) -> str:
    """Put an apostrophe before a CSV cell that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def spreadsheet_plain(text: str) -> str:
    """Undo `spreadsheet_safe`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def figure(value: float, digits: int = 3) -> str:
    """A number with `digits` significant digits; whole digits are all kept."""
    if value == 0 or not math.isfinite(value):
        return "0" if value == 0 else "–"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def figure_rounded_up(value: float, digits: int = 6) -> str:
    """For a lowest reachable value: typing the printed figure back in must work."""
    if value <= 0:
        return "0"
    step = 10.0 ** min(0, math.floor(math.log10(value)) - digits + 1)
    return figure(math.ceil(value / step * (1 - 1e-14)) * step, digits)
