"""Forecasts over the two windows that stock levels cover."""

from dataclasses import dataclass

import numpy as np

from dms_core.model import Floats


@dataclass(frozen=True, eq=False)
class Window:
    """A row a product and a column a period: demand from that period on, as seen at its start."""

    demand: Floats
    #: The scale of that forecast's error; about a standard deviation.
    error: Floats


@dataclass(frozen=True, eq=False)
class Guide:
    """Each window is a lead time and one period. `step` is each product's least unit."""

    fast: Window
    slow: Window
    step: Floats

    def at(self, columns: int | slice) -> Floats:
        """The fast demand and error and the slow demand and error, along a last axis."""
        tables = self.fast.demand, self.fast.error, self.slow.demand, self.slow.error
        return np.stack([each[:, columns] for each in tables], axis=-1)
