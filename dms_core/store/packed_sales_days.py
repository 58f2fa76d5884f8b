"""A list's `SalesDays` as one text: JSON, deflated and in base 64. It is part of the stored format."""

import base64
import json
import zlib
from datetime import date
from typing import Annotated

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from dms_core.model import SaleLines, SalesDays

_MOST_BYTES = 400_000_000
_Days = list[Annotated[int, Field(ge=1, le=date.max.toordinal())]]
#: Products' places, days and units; null stands for a blank.
_Lines = tuple[list[Annotated[int, Field(ge=0)]], _Days, list[float | None]]


class _Record(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    sku: list[str]
    lines: _Lines
    covered: _Days
    trading: _Days
    corrections: _Lines
    files: list[str]
    assumed_first_day: date | None


def packed_days(days: SalesDays | None) -> str:
    if days is None:
        return ""
    record = {
        "sku": days.sku,
        "lines": _columns(days.lines),
        "covered": days.covered.tolist(),
        "trading": days.trading.tolist(),
        "corrections": _columns(days.corrections),
        "files": days.files,
        "assumed_first_day": days.assumed_first_day,
    }
    text = json.dumps(record, separators=(",", ":"), default=str)
    return base64.b64encode(zlib.compress(text.encode(), 3)).decode()


def unpacked_days(text: str) -> SalesDays | None:
    """Raises `ValueError` or `zlib.error` if the text is damaged."""
    if not text:
        return None
    content = zlib.decompressobj().decompress(base64.b64decode(text), _MOST_BYTES)
    record = _Record.model_validate(json.loads(content))
    return SalesDays(
        tuple(record.sku),
        _lines(record.lines, len(record.sku)),
        np.array(record.covered, dtype=np.int64),
        np.array(record.trading, dtype=np.int64),
        _lines(record.corrections, len(record.sku)),
        tuple(record.files),
        record.assumed_first_day,
    )


def _columns(lines: SaleLines) -> _Lines:
    units = [each if each == each else None for each in lines.units.tolist()]
    return lines.product.tolist(), lines.day.tolist(), units


def _lines(columns: _Lines, products: int) -> SaleLines:
    product, day, units = columns
    if not len(product) == len(day) == len(units) or max(product, default=-1) >= products:
        raise ValueError
    return SaleLines(
        np.array(product, dtype=np.int64), np.array(day, dtype=np.int64), np.array(units, dtype=float)
    )
