"""Forecasts over the windows that stock levels cover."""

from dataclasses import dataclass

import numpy as np

from dms_core.model import Floats, Ints

#: Along the last axis of `Guide.figures`.
FAST_DEMAND, FAST_ERROR, SLOW_DEMAND, SLOW_ERROR, AIR_DEMAND, AIR_ERROR = range(6)


@dataclass(frozen=True, eq=False)
class Window:
    """A row a product and a column a period: demand from that period on, as seen at its start."""

    demand: Floats
    #: The scale of that forecast's error; about a standard deviation.
    error: Floats
    #: The periods that it covers.
    length: Ints

    @property
    def demand_a_period(self) -> Floats:
        return self.demand / np.maximum(self.length, 1)

    def take(self, rows: Ints | slice, columns: int | slice = slice(None)) -> "Window":
        return Window(self.demand[rows, columns], self.error[rows, columns], self.length[rows, columns])


@dataclass(frozen=True, eq=False)
class Guide:
    """A forecast for each of a timetable's `Windows`. `step` is each product's least unit.

    Without a timetable each is a lead time and one period, and `air` is `fast`.
    """

    fast: Window
    slow: Window
    air: Window
    step: Floats

    def take(self, rows: Ints | slice, columns: int | slice = slice(None)) -> "Guide":
        fast, slow, air = (each.take(rows, columns) for each in (self.fast, self.slow, self.air))
        return Guide(fast, slow, air, self.step[rows])

    def at(self, columns: int | slice) -> "Guide":
        return self.take(slice(None), columns)

    def figures(self) -> Floats:
        """Each window's demand and error, along a last axis."""
        windows = self.fast, self.slow, self.air
        return np.stack([table for each in windows for table in (each.demand, each.error)], axis=-1)
