"""A forwarder's rate card: days and money a kg for each lane and mode."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.inputs.shipments.rates.rate_card import RateCard, read_rate_card
    from dms_core.inputs.shipments.rates.rate_columns import holds_rates, rate_parts
    from dms_core.inputs.shipments.rates.returned_card import AS_DOWNLOADED, LaneQuote, record_of

__getattr__ = on_first_use(__name__, __file__)
