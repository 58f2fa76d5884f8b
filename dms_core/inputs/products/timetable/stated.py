"""What one source says of the timetables of its rows."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from dms_core.model import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Stated:
    """Each array has an entry a row. NaN and None stand where the source says nothing."""

    production_days: Floats
    cycle_days: Floats
    #: Dates.
    order_day: np.ndarray
    #: Tuples of `Closure`.
    closed: np.ndarray
    #: 1 or 0.
    can_order: Floats
    last_sale_day: np.ndarray

    @classmethod
    def of(cls, count: int, **given: Any) -> "Stated":
        """Each of `given` is an array, or one value for all `count` rows."""
        columns = {}
        for name in (each.name for each in fields(cls)):
            value = given.get(name)
            if isinstance(value, np.ndarray):
                columns[name] = value
            elif name in ("production_days", "cycle_days", "can_order"):
                columns[name] = np.full(count, np.nan if value is None else value, dtype=float)
            else:
                columns[name] = np.empty(count, dtype=object)
                columns[name].fill(value or None)
        return cls(**columns)

    @property
    def is_empty(self) -> bool:
        return all(pd.isna(values).all() for values in vars(self).values())

    def take(self, rows: Ints) -> "Stated":
        """These rows, and nothing for a row of -1."""
        taken = Stated(**{name: values[rows] for name, values in vars(self).items()})
        return taken.only(rows >= 0)

    def only(self, rows: Bools) -> "Stated":
        """With nothing said of the other rows."""
        nothing = Stated.of(len(rows))
        return Stated(
            **{name: np.where(rows, getattr(self, name), each) for name, each in vars(nothing).items()}
        )

    def before(self, other: "Stated") -> "Stated":
        """With `other` for what this one leaves open. Closures add up."""
        columns = {
            name: np.where(pd.isna(values), getattr(other, name), values)
            for name, values in vars(self).items()
        }
        for row in np.flatnonzero(pd.notna(self.closed) & pd.notna(other.closed)):
            columns["closed"][row] = self.closed[row] + other.closed[row]
        return Stated(**columns)
