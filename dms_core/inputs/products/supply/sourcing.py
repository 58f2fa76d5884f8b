"""Everything that a list's conversion takes from places, quotes and shipments, in its order."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import TYPE_CHECKING

from dms_core.freight import Quote
from dms_core.inputs.columns import SPEEDS
from dms_core.inputs.products.product_sheet import ProductSheet
from dms_core.inputs.products.sources import Sources
from dms_core.inputs.products.supply.measured_freight import Shipped
from dms_core.inputs.products.supply.trips import ask_for_places, place_texts, trips_of
from dms_core.inputs.products.terms import DelaySource, LateShips
from dms_core.inputs.products.transport_values import Transport
from dms_core.inputs.settings import Settings
from dms_core.inputs.shipments import RateCard, currency_of
from dms_core.model import Assortment, Bools, Floats, Period, named, quoted, rerouted, sku_order
from dms_core.sheets import Weight

if TYPE_CHECKING:
    from dms_core.inputs.products.supply.lane_values import Supply


class Sourcing:
    """Without both ends of a lane, a quote or a report, it does nothing and imports no geography."""

    def __init__(
        self,
        sheet: ProductSheet,
        sources: Sources,
        shipped: Shipped | None,
        card: RateCard | None,
        settings: Settings,
        period: Period,
    ) -> None:
        self.sheet, self.sources, self.shipped, self.card = sheet, sources, shipped, card
        self.trips, assumed = trips_of(
            place_texts(sheet, settings), shipped.flows() if shipped else None, settings
        )
        self.supply: Supply | None = None
        if card:
            sheet.findings.take_remarks(card.findings)
        has_lane = any(each.destination and any(each[:2]) for each in set(assumed))
        if has_lane or shipped or card or settings.quotes:
            from dms_core.inputs.products.supply import lane_values

            quotes = card.quotes if card else ()
            self.supply = lane_values.Supply(sources, self.trips, assumed, shipped, quotes, settings, period)
        elif settings.avoid:
            sheet.findings.warn(
                "No canal was avoided, since the list does not say where its goods travel. Give their origin"
                " and destination (--origin, --destination)."
            )

    def delays(self, transport: Transport) -> list[DelaySource]:
        if not self.supply:
            return []
        from dms_core.inputs.products.supply.lane_delays import delays_by_lane

        return delays_by_lane(self.supply, transport)

    def check(self, transport: Transport) -> None:
        ask_for_places(self.sheet, self.trips)
        if self.supply:
            from dms_core.inputs.products.supply.lane_doubts import reject_unplaced

            reject_unplaced(self.supply, transport, self.sheet.mapping)

    def doubt(self, transport: Transport, currency: str, has_production: bool) -> None:
        if self.supply:
            from dms_core.inputs.products.supply.lane_doubts import doubt_lanes

            doubt_lanes(self.supply, transport, currency)
        if self.shipped:
            self.shipped.doubt(self.sources, has_production)
        for file in (self.card, self.shipped.report if self.shipped else None):
            if file and file.currencies and (currency_of(currency) or currency) not in file.currencies:
                self.sheet.findings.warn(
                    f"The {file.findings.subject} is in {named(sorted(file.currencies))}, but the list is in"
                    f" {quoted(currency)}, and nothing is converted. Give both in one currency.",
                    Weight.GRAVE,
                )

    def quotes(self) -> tuple[Quote, ...]:
        """One for each lane and mode in use, with whatever is quoted for it."""
        if not self.supply or not any(self.supply.quotes.cards):
            return ()
        used = {
            (*haul.ends, haul.mode) for hauls in self.supply.hauls.values() for haul in hauls if haul.mode
        }
        return tuple(self.supply.quotes.in_force(*each) for each in sorted(used))

    def with_lanes(
        self, products: Assortment, transport: Transport, late: LateShips, keep: Bools, kg: Floats
    ) -> Assortment:
        """`products` are the rows to `keep`, and `kg` is each row's demand by weight.

        Places that the list has no column for are carried as one.
        """
        if not self.supply or not any(any(trip[:3]) for trips in self.trips for trip in trips):
            return products
        from dms_core.inputs.products.supply.lane_services import services_of

        rows = sorted(compress(range(len(keep)), keep), key=lambda row: sku_order(self.sources.sku[row]))
        fast, slow = (services_of(self.supply, transport, late, speed, kg) for speed in SPEEDS)
        main = [slow.services[row] or fast.services[row] for row in rows]
        carried = {
            name: tuple(getattr(each, name).title if each else "" for each in main)
            for name in ("origin", "destination")
            if not any(key.endswith(name) for key in self.sheet.mapping) and name not in products.carried
        }
        products = replace(
            products,
            fast_service=_of(fast.services, rows),
            slow_service=_of(slow.services, rows),
            carried={**products.carried, **{name: texts for name, texts in carried.items() if any(texts)}},
        )
        return rerouted(products, _of(fast.detours, rows), _of(slow.detours, rows))


def _of(column: Sequence, rows: Sequence[int]) -> tuple:
    return tuple(column[row] for row in rows)
