"""The user's say in how one file is read."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

from dms_core.model import choice

DECIMAL_SIGNS = {".": ".", ",": ",", "point": ".", "comma": ","}
DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


class Strict:
    """A settings file may not give this class an unknown key."""

    __pydantic_config__: ClassVar[dict[str, Any]] = {"extra": "forbid", "allow_inf_nan": False}


@dataclass(frozen=True)
class FileOptions(Strict):
    """How to read one file. Whatever is None is worked out from the file."""

    sheet: str | None = None
    header_row: int | None = None
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    #: Column name to the header that holds it; "" keeps a guess from being used.
    columns: dict[str, str] = field(default_factory=dict)
    #: Of sales. A header to the kinds of row that count, with | between them; * for all.
    keep_rows: dict[str, str] = field(default_factory=dict)
    #: Of sales in several files that cover the same days: "add" or "replace".
    overlap: str | None = None

    def __post_init__(self) -> None:
        if self.decimal is not None:
            sign = DECIMAL_SIGNS[choice(self.decimal, DECIMAL_SIGNS, "decimal sign")]
            object.__setattr__(self, "decimal", sign)
        if self.overlap is not None:
            object.__setattr__(self, "overlap", choice(self.overlap, ("add", "replace"), "way to overlap"))
        if self.date_order is not None:
            object.__setattr__(self, "date_order", choice(self.date_order, DATE_ORDERS, "date order"))
