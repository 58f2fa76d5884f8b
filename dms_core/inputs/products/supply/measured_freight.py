"""What a shipment report says of a list's products."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dms_core.freight import MODES
from dms_core.inputs.products.sources import Fallback, Sources
from dms_core.inputs.products.stock_values import from_history
from dms_core.inputs.settings import Settings
from dms_core.inputs.shipments import Figures, Report
from dms_core.model import Floats, Ints, Problem, count, figure, named, percent, places_of
from dms_core.model.supply import Basis
from dms_core.sheets import WARNING, Findings, Header, Table, Weight

_FROM = "From the shipment report"
_SHORT_REPORT_DAYS = 180
#: Beyond this share, the median rates are said to misstate what was paid.
_SPEND_OFF = 0.2


def list_of_report(report: Report, name: str, settings: Settings) -> Table:
    """The report's products, as a list with nothing but codes and names."""
    usable, notes = np.ones(len(report.sku), dtype=bool), []
    for column, what in (("weight_kg", "weight"), ("unit_value", "value")):
        lacking = np.isnan(getattr(report, column)) & usable
        if column not in settings.defaults and 0 < lacking.sum() < usable.sum():
            usable &= ~lacking
            notes.append(
                f"{WARNING}Left out, since the shipment report gives no {what} for them:"
                f" {count(int(lacking.sum()), 'product')}"
                f" ({named(sorted(np.array(report.sku)[lacking]), 3)}). To plan them, add a product list, or"
                f" a default (--{column.replace('_', '-')})."
            )
    columns = {"sku": report.sku} | ({"name": report.names} if any(report.names) else {})
    cells = pd.DataFrame(columns, index=np.arange(len(usable)) + 2, dtype=object)[usable]
    return Table(tuple(Header(each, each) for each in columns), cells, notes=tuple(notes), file=name)


@dataclass(frozen=True, eq=False)
class Shipped:
    """Arrays are in the list's order."""

    report: Report
    #: Each product's place in the report, or -1.
    places: Ints

    @classmethod
    def of(cls, report: Report, sku: Sequence[str], findings: Findings, is_the_list: bool) -> "Shipped":
        places = places_of(sku, report.sku)
        findings.take_remarks(report.findings)
        if (places < 0).all():
            message = (
                f"No product of the shipment report ({named(report.sku, 3)}) is in the list"
                f" ({named(sku, 3)})."
            )
            findings.refuse(Problem(message, "Choose the column of each file that holds the same codes."))
        elif absent := sorted(code for code, place in zip(sku, places, strict=True) if place < 0):
            findings.warn(
                f"In the product list but not in the shipment report: {count(len(absent), 'product')}"
                f" ({named(absent, 3)}). How they travel today is not measured.",
                Weight.ROUGH,
            )
        others = sorted(report.sku[each] for each in np.setdiff1d(np.arange(len(report.sku)), places))
        if others and (places >= 0).any() and not is_the_list:
            findings.warn(
                "In the shipment report but not in the product list, so left out:"
                f" {count(len(others), 'product')} ({named(others, 3)})."
            )
        return cls(report, places)

    def _listed(self, values: Floats) -> Floats:
        return from_history(values, self.places)

    def _reported(self, modes: Sequence[str]) -> list[str]:
        by_place = dict(zip(self.places.tolist(), modes, strict=True))
        return [by_place.get(place, "") for place in range(len(self.report.sku))]

    def flows(self) -> list[list[tuple[str, str, str, float]]]:
        """For each product: origin, destination, mode and units."""
        report, flows, found = self.report, self.report.flows, defaultdict(list)
        for product, lane, mode, units in zip(
            *(each.tolist() for each in (flows.product, flows.lane, flows.mode, flows.units)), strict=True
        ):
            origin, destination = report.lanes[lane]
            found[product].append((origin, destination, MODES[mode] if mode >= 0 else "", units))
        return [sorted(e for e in found.get(place, ()) if e[3] > 0) for place in self.places.tolist()]

    def facts(self, with_demand: bool) -> list[Fallback]:
        """What does not depend on the modes."""
        report = self.report
        parts = {
            "weight_kg": (report.weight_kg, "weight over quantity"),
            "unit_value": (report.unit_value, "the value of the goods shipped"),
        }
        if with_demand:
            parts["annual_demand"] = report.annual_demand, f"units shipped in {figure(report.span_days)} days"
        return [
            Fallback(f"{_FROM} ({how})", {name: self._listed(values)}, Basis.MEASURED)
            for name, (values, how) in parts.items()
            if np.isfinite(values).any()
        ]

    def freight(self, fast: Sequence[str], slow: Sequence[str]) -> list[Fallback]:
        """With each product's modes."""
        report, modes = self.report, [self._reported(fast), self._reported(slow)]
        figures: dict[str, Figures] = dict(
            zip(("fast_lead_days", "slow_lead_days"), report.lead_days(*modes), strict=True)
        )
        figures |= {"fast_cost_per_kg": report.rates(modes[0]), "slow_cost_per_kg": report.rates(modes[1])}
        share = {"current_fast_share": self._listed(report.fast_share(modes[0]))}
        fallbacks = [Fallback(f"{_FROM} (units that went fast over all units)", share, Basis.MEASURED)]
        for level, whose in enumerate(("the product's own", "its lane's", "all")):
            for ending, how in (("days", f"time from {report.time_basis}"), ("kg", "charge over weight")):
                values = {
                    name: self._listed(np.where(each.level == level, each.values, np.nan))
                    for name, each in figures.items()
                    if name.endswith(ending)
                }
                basis = Basis.OTHER_LANES if level == 2 and len(report.lanes) > 1 else Basis.MEASURED
                fallbacks.append(Fallback(f"{_FROM} (the median {how}, of {whose} shipments)", values, basis))
        return fallbacks

    def doubt(self, sources: Sources, has_production: bool) -> None:
        """Once it is known which of its figures were used."""
        report, findings = self.report, sources.findings
        if (sources.basis_of("annual_demand") == Basis.MEASURED).any():
            short = f" The report covers only {figure(report.span_days)} days, so that is rough." * (
                report.span_days < _SHORT_REPORT_DAYS
            )
            findings.warn(
                f"Demand is what was shipped, scaled to a year.{short} Shipments come in lots and say little"
                " of how sales swing, which decides how much has to go fast. Add a sales history"
                " (--history)."
            )
        if (
            not has_production
            and report.time_basis.startswith("departure")
            and any(
                (sources.basis_of(f"{speed}_lead_days") == Basis.MEASURED).any() for speed in ("fast", "slow")
            )
        ):
            findings.warn(
                "The shipment report has no order dates, so lead times run from departure to arrival. They"
                " leave out production and the wait for a ship, and so understate the stock that is needed.",
                Weight.ROUGH,
            )
        rated = (sources.basis_of("fast_cost_per_kg") == Basis.MEASURED).any()
        if (
            rated
            and report.charged
            and abs(off := report.charged_at_medians / report.charged - 1) > _SPEND_OFF
        ):
            findings.warn(
                f"At the median rates, the report's shipments would have cost {percent(100 * abs(off))}"
                f" {'more' if off > 0 else 'less'} than was charged, since a kg costs more in a small"
                " shipment than in a large one. For closer costs, enter quotes (--rates)."
            )
