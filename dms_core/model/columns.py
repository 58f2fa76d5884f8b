"""How a product column is declared. Filling, sorting, checks, `take`, the fingerprint and storage follow."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from enum import Enum, auto
from typing import Any

import numpy as np

from dms_core.model.units import Bools, Floats


class Kind(Enum):
    #: An array with NaN where a product has none. One number stands for all products.
    NUMBER = auto()
    #: An array that is True unless it says otherwise.
    FLAG = auto()
    #: An array with a row a product and a column a period.
    TABLE = auto()
    #: A tuple with "" where a product has none.
    TEXT = auto()
    #: A tuple with None where a product has none, and empty if none has one. One date stands for all.
    DATE = auto()
    #: A tuple of other values, which may be empty.
    OBJECT = auto()


@dataclass(frozen=True)
class Check:
    """`message` may hold {} for the value."""

    is_broken: Callable[[Floats], Bools]
    message: str
    remedy: str


@dataclass(frozen=True)
class Column:
    kind: Kind
    checks: tuple[Check, ...] = ()
    #: Stored work refers to a list by its fingerprint, also from before it had this column. So the column
    #: enters the fingerprint only where it is set.
    came_later: bool = False

    def filled(self, given: Any, count: int) -> Any:
        """The column as it was `given`, with one value or none spread over `count` products."""
        if self.kind is Kind.TABLE:
            table = np.asarray(given, dtype=float)
            return np.atleast_2d(table) if table.size else np.empty((count, 0))
        if self.kind in (Kind.NUMBER, Kind.FLAG):
            values = np.asarray(given, dtype=bool if self.kind is Kind.FLAG else float)
            if values.size == 0:
                values = np.asarray(True if self.kind is Kind.FLAG else np.nan)
            return np.full(count, values) if values.ndim == 0 else values
        if self.kind is Kind.DATE and (given is None or isinstance(given, date)):
            return (given,) * count
        if self.kind is Kind.TEXT and not len(given):
            return ("",) * count
        return tuple(given)

    def is_set(self, values: Any) -> bool:
        """Whether the column says anything of any product."""
        if self.kind is Kind.FLAG:
            return not values.all()
        return not np.isnan(values).all() if isinstance(values, np.ndarray) else bool(values)


def column(kind: Kind, *checks: Check, came_later: bool = False) -> dict[str, Any]:
    """The `metadata` of a field of `Assortment` that has an entry for each product."""
    return {"column": Column(kind, checks, came_later)}
