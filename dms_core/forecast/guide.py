"""Forecasts over the windows that stock levels cover."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from dms_core.model import Floats, Ints

#: Along the last axis of `Guide.figures`.
FAST_DEMAND, FAST_ERROR, SLOW_DEMAND, SLOW_ERROR, AIR_DEMAND, AIR_ERROR, FAST_LEVEL_STEP = range(7)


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

    Without a timetable each is a lead time and one period, and `air` and `landing` are `fast`.
    """

    fast: Window
    slow: Window
    air: Window
    landing: Window
    step: Floats

    @property
    def windows(self) -> tuple[Window, Window, Window, Window]:
        return self.fast, self.slow, self.air, self.landing

    @classmethod
    def of(cls, windows: Iterable[Window], step: Floats) -> "Guide":
        """From all four windows, or from only the first two where there is no timetable."""
        fast, slow, *others = windows
        air, landing = others or (fast, fast)
        return cls(fast, slow, air, landing, step)

    @property
    def distinct_windows(self) -> tuple[Window, ...]:
        return self.windows[:2] if self.air is self.fast is self.landing else self.windows

    def take(self, rows: Ints | slice, columns: int | slice = slice(None)) -> "Guide":
        return Guide.of((each.take(rows, columns) for each in self.distinct_windows), self.step[rows])

    def at(self, columns: int | slice) -> "Guide":
        return self.take(slice(None), columns)

    @property
    def fast_level_step(self) -> Floats:
        """By how much the fast level is lower for each period before its window's last.

        That is their demand, and the error that they add: a shorter time needs less safety stock.
        """
        fast, landing = self.fast, self.landing
        rise = fast.demand + fast.error - landing.demand - landing.error
        return np.maximum(rise, 0.0) / np.maximum(fast.length - landing.length, 1)

    def figures(self) -> Floats:
        """What a period's levels are made from, along a last axis."""
        tables = [table for each in self.windows[:3] for table in (each.demand, each.error)]
        return np.stack([*tables, self.fast_level_step], axis=-1)
