"""The median of a figure by mode: a product's own, its main lane's, and the whole report's."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dms_core.freight import MODES
from dms_core.inputs.shipments.line_groups import codes_of, medians_of
from dms_core.model import Floats, Ints

OWN, LANE, WHOLE, NONE = 0, 1, 2, -1
#: With fewer shipments, one odd one would be the median or half of it.
ENOUGH = 3


@dataclass(frozen=True, eq=False)
class Figures:
    """One figure for each product. `level`: 0 its own, 1 its main lane's, 2 the whole report's, -1 none."""

    values: Floats
    level: Ints


class Medians:
    """`main_lane` has a row a product and a column a mode.

    A lane with few shipments still counts if it lies within the factor `plausible` of the whole report.
    """

    def __init__(self, lines: pd.DataFrame, part: str, main_lane: Ints, lanes: int, plausible: float) -> None:
        values, mode, shipment = (lines[each].to_numpy() for each in (part, "mode", "shipment"))
        used, chartered = np.isfinite(values) & (mode >= 0), lines["chartered"].to_numpy()

        def by_mode(key: Ints, keys: int) -> tuple[Floats, Ints]:
            return _by_shipment((key * len(MODES) + mode)[used], shipment[used], values[used], keys)

        own, own_count = by_mode(lines["product"].to_numpy(), len(main_lane))
        # A chartered craft tells nothing of what another product would be quoted.
        used &= ~(chartered & np.isin(mode, mode[used & ~chartered]))
        by_lane, lane_count = by_mode(lines["lane"].to_numpy(), lanes)
        whole, whole_count = by_mode(np.zeros_like(mode), 1)
        #: For each mode: the whole report's median, and the shipments behind it.
        self.whole, self.shipments = whole[0], whole_count[0]
        #: A row a lane; NaN where it has too few shipments to go by.
        self.by_lane = np.where(
            (lane_count >= ENOUGH) | (abs(np.log(by_lane / whole)) <= np.log(plausible)), by_lane, np.nan
        )
        self._levels = np.stack(
            [
                np.where(own_count >= ENOUGH, own, np.nan),
                self.by_lane[main_lane, np.arange(len(MODES))],
                np.broadcast_to(self.whole, own.shape),
            ]
        )

    def figures(self, mode: Ints, finest: Ints | int = OWN) -> Figures:
        """For each product's mode, or -1: the figure of the first level from `finest` on that has one."""
        products = np.arange(len(mode))
        values = self._levels[:, products, mode]
        known = np.isfinite(values) & (mode >= 0) & (np.arange(len(values))[:, None] >= finest)
        level = np.where(known.any(axis=0), known.argmax(axis=0), NONE)
        return Figures(np.where(level == NONE, np.nan, values[level, products]), level)


def _by_shipment(cell: Ints, shipment: Ints, values: Floats, rows: int) -> tuple[Floats, Ints]:
    """Medians and numbers of shipments, with a column a mode. A shipment counts once, whatever its lines."""
    entry = codes_of(cell, shipment)
    cells = np.zeros(entry.max(initial=-1) + 1, dtype=np.int64)
    cells[entry] = cell
    medians = medians_of(cells, medians_of(entry, values, len(cells)), rows * len(MODES))
    return medians.reshape(rows, -1), np.bincount(cells, minlength=len(medians)).reshape(rows, -1)
