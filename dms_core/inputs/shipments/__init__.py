"""From a forwarder's shipment report and rate card to weights, rates and lead times. Places stay text."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.inputs.columns import RATE_CARD, SHIPMENTS
    from dms_core.inputs.shipments.freight_cells import currency_of, ends_of
    from dms_core.inputs.shipments.medians import Figures
    from dms_core.inputs.shipments.rates import (
        AS_DOWNLOADED,
        LaneQuote,
        RateCard,
        holds_rates,
        rate_parts,
        read_rate_card,
        record_of,
    )
    from dms_core.inputs.shipments.report_reading import read_report
    from dms_core.inputs.shipments.shipment_columns import holds_shipments, shipment_parts
    from dms_core.inputs.shipments.shipment_report import Report

__getattr__ = on_first_use(__name__, __file__)
