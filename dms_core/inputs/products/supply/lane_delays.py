"""What quotes and a shipment report say of each product's delays."""

from dataclasses import replace

import numpy as np

from dms_core.inputs.columns import CHANCES, ON_TIME, read_chances
from dms_core.inputs.products.product_sheet import TERMS_IGNORED
from dms_core.inputs.products.supply.lane_values import Supply
from dms_core.inputs.products.terms import DelaySource, measured_delays
from dms_core.inputs.products.transport_values import Transport
from dms_core.model.supply import Basis

_TYPED, _CARD = 0, 1


def delays_by_lane(supply: Supply, transport: Transport) -> list[DelaySource]:
    findings, ignored = supply.sources.findings, supply.settings.ignore_terms
    found = [_quoted(supply, _TYPED, "as quoted for the lane")] if supply.quotes.gives_delays(_TYPED) else []
    if supply.quotes.gives_delays(_CARD):
        on_card = _quoted(supply, _CARD, "as the rate card gives them")
        if ignored:
            findings.note(f"{TERMS_IGNORED} the delays in the rate card.")
        else:
            found.append(on_card)
    if not (shipped := supply.shipped) or not shipped.report.tells_of_delays or _all_on_time(supply):
        return found
    if ignored:
        findings.note(f"{TERMS_IGNORED} the delays that the shipment report may show.")
        return found
    hauls = supply.hauls["slow"]
    names = {ends: tuple(supply.atlas.end(end).title for end in ends) for ends in {e.ends for e in hauls}}
    modes, lanes = [haul.mode for haul in hauls], [(names[haul.ends], haul.mode) for haul in hauls]
    detoured = bool(supply.settings.avoid)
    return found + measured_delays(
        shipped.report, shipped.places, modes, lanes, supply.sources, transport, detoured
    )


def _all_on_time(supply: Supply) -> bool:
    """Saying so for the whole list switches the report's delays off."""
    chances = read_chances(str(supply.settings.defaults.get(CHANCES, "")).strip())
    return chances == () or any(each.values.get(ON_TIME) == 1 for each in supply.sources.fallbacks)


def _quoted(supply: Supply, card: int, title: str) -> DelaySource:
    quotes = [e.mode and supply.quotes.delays(*e.ends, e.mode, card) for e in supply.hauls["slow"]]
    source = DelaySource.of_chances(title, Basis.QUOTE, [e.delay_chances if e else None for e in quotes])
    on_time, days = np.array([(e.on_time, e.delay_days) if e else (None, None) for e in quotes], float).T
    if any(source.rows):
        supply.sources.findings.note(
            f"The quoted chances of delay were read as those of 0, 1, 2, … {supply.period}s."
        )
    return replace(source, on_time=on_time, days=days, foreign=card == _CARD)
