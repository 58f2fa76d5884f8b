"""Numbers as a person types them into a field, with a decimal point or a decimal comma."""

import math
import re

from dms_core.model.errors import DmsError
from dms_core.model.text import quoted

_PLAIN = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]*,[0-9]+")
#: Groups of three digits after a first that is not 0: 1,234,567.5 or 1.234.567,5 or 1 234,5 or 1'234.5.
_GROUPED = re.compile(
    r"(?P<whole>[+-]?[1-9][0-9]{0,2}(?P<between>[,.'’\s])[0-9]{3}(?:(?P=between)[0-9]{3})*)"
    r"(?:(?!(?P=between))[.,](?P<fraction>[0-9]+))?"
)
#: The two readings of 1,200 lie a thousand times apart, so at most one is this near to the usual value.
_NEAR_TIMES = 10


def read_typed_number(text: str, usual: float | None = None) -> float:
    """The number that `text` stands for. A percent sign after it is passed over.

    A lone point is always the decimal sign, as on the pages. "1,200" may be 1200 or 1.2: it is the one that
    lies near `usual`, such as the field's last value. Raises `DmsError` if neither does, or for no number.
    """
    bare = text.strip().removesuffix("%").strip().replace("−", "-")
    readings = _readings(bare)
    if not readings or not all(map(math.isfinite, readings)):
        raise DmsError(f"{quoted(text.strip())} is not a number. Type one such as 95.5.")
    if len(readings) == 1:
        return readings[0]
    for reading in readings:
        if usual and 1 / _NEAR_TIMES <= reading / usual <= _NEAR_TIMES:
            return reading
    options = " or ".join(map(number_as_typed, readings))
    raise DmsError(f"{quoted(bare)} can mean {options}. Type the one that you mean.")


def number_as_typed(value: float, digits: int = 12) -> str:
    """For a field: no separators, so that `read_typed_number` reads it back without doubt."""
    return f"{float(f'{value:.{digits}g}') + 0.0:.15g}"


def _readings(text: str) -> list[float]:
    if _PLAIN.fullmatch(text):
        return [float(text)]
    readings = []
    if grouped := _GROUPED.fullmatch(text):
        whole = grouped["whole"].replace(grouped["between"], "")
        readings.append(float(f"{whole}.{grouped['fraction'] or 0}"))
    if _DECIMAL_COMMA.fullmatch(text):
        readings.append(float(text.replace(",", ".")))
    return readings
