"""What a shipment report tells of each product."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from dms_core.freight import MODES, Quote
from dms_core.inputs.shipments.medians import LANE, WHOLE, Figures, Medians
from dms_core.model import MAX_AMOUNT, Floats, Ints
from dms_core.sheets import Findings, Weight


@dataclass(frozen=True, eq=False)
class Flows:
    """An entry for each product, lane and mode. `mode` is a place in `MODES`, or -1 if unknown."""

    product: Ints
    lane: Ints
    mode: Ints
    #: For a product with no quantity at all its kg, or else its lines: they still give its shares.
    units: Floats


@dataclass(frozen=True, eq=False)
class Report:
    """Arrays and arguments are in the order of `sku`. What the report lacks is NaN or ""."""

    sku: tuple[str, ...]
    names: tuple[str, ...]
    findings: Findings
    currencies: frozenset[str]
    weight_kg: Floats
    unit_value: Floats
    units: Floats
    annual_demand: Floats
    span_days: float
    #: Origin and destination, as typed.
    lanes: tuple[tuple[str, str], ...]
    flows: Flows
    #: "order to arrival", "departure to arrival" or "".
    time_basis: str
    #: What the shipments with a mode, a weight and a charge cost, and what they would at `rates`.
    charged: float
    charged_at_medians: float
    #: For this folder: a row a line, with its `shipment`, `product`, `lane`, `mode`, `days`, `late_days`
    #: (after the promised date) and `rate`.
    lines: pd.DataFrame = field(repr=False)
    #: A row a product and a column a mode: the place in `lanes` that most of its units took.
    main_lane: Ints = field(repr=False)
    _rates: Medians = field(repr=False)
    _days: Medians = field(repr=False)

    def fast_share(self, fast: Sequence[str]) -> Floats:
        """The units that went by each product's fast mode or a faster one, over all of known mode."""
        flows, size = self.flows, len(self.sku)
        known = flows.units * (flows.mode >= 0)
        went_fast = np.bincount(
            flows.product, known * (flows.mode <= self._places(fast)[flows.product]), size
        )
        total = np.bincount(flows.product, known, size)
        return np.divide(went_fast, total, out=np.full(size, np.nan), where=total > 0)

    def rates(self, modes: Sequence[str]) -> Figures:
        """Money a kg of gross weight."""
        return self._rates.figures(self._places(modes))

    def lead_days(self, fast: Sequence[str], slow: Sequence[str]) -> tuple[Figures, Figures]:
        """The fast time is never the longer. Where the whole report says so, this adds a warning."""
        modes = self._places(fast), self._places(slow)
        finest = np.zeros(len(self.sku), dtype=np.int64)
        for level in (LANE, WHOLE, None):
            quick, steady = (self._days.figures(each, finest) for each in modes)
            crossed = quick.values > steady.values
            if level is not None:
                finest[crossed] = level
        for one, other in sorted(set(zip(modes[0][crossed], modes[1][crossed], strict=True))):
            days, shipments = self._days.whole, self._days.shipments
            weaker = MODES[one if shipments[one] < shipments[other] else other]
            self.findings.tell(
                f"{MODES[one]} took {days[one]:g} days and {MODES[other]} only {days[other]:g}, so the time"
                f" by {weaker} was not used. Check the dates, or give the lead times yourself.",
                Weight.DOUBT,
            )
        fewer = self._days.shipments[modes[0]] < self._days.shipments[modes[1]]
        return (
            self._days.figures(np.where(crossed & fewer, -1, modes[0]), finest),
            self._days.figures(np.where(crossed & ~fewer, -1, modes[1]), finest),
        )

    def usual_days(self, mode: int) -> Floats:
        """Each product's median time by the mode at this place in `MODES`."""
        return self._days.figures(np.full(len(self.sku), mode)).values

    @property
    def tells_of_delays(self) -> bool:
        return bool(self.time_basis or self.lines["late_days"].notna().any())

    def overruns(self, mode: int, expected: Floats | None) -> tuple[Ints, Floats]:
        """For each shipment by a mode: its lane, and its days beyond its products' `expected` ones.

        With None, they are the days beyond its promised date.
        """
        lines = self.lines[self.lines["mode"] == mode]
        over = lines["late_days"] if expected is None else lines["days"] - expected[lines["product"]]
        over = over.groupby([lines["lane"], lines["shipment"]]).median().dropna()
        return over.index.get_level_values("lane").to_numpy(np.int64), over.to_numpy(float)

    def lane_quotes(self) -> tuple[Quote, ...]:
        """The median days and rate of each lane and mode."""
        days, rates = self._days.by_lane, self._rates.by_lane
        return tuple(
            Quote(
                *self.lanes[lane],
                MODES[mode],
                days=float(days[lane, mode]) if days[lane, mode] > 0 else None,
                cost_per_kg=float(rates[lane, mode]) if 0 < rates[lane, mode] <= MAX_AMOUNT else None,
            )
            for lane, mode in np.argwhere((days > 0) | (rates > 0)).tolist()
        )

    def _places(self, modes: Sequence[str]) -> Ints:
        if len(modes) != len(self.sku):
            raise ValueError(f"{len(modes)} modes were given for {len(self.sku)} products.")
        return np.array([MODES.index(mode) if mode in MODES else -1 for mode in modes], dtype=np.int64)
