"""Which quotes hold for a lane."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from statistics import median
from typing import Any

from dms_core.freight import MODES, QUOTED_DELAYS, QUOTED_FREIGHT, Quote
from dms_core.inputs.products.supply.ends import SAME_PLACE, Atlas
from dms_core.inputs.shipments import LaneQuote
from dms_core.model import some
from dms_core.model.supply import Place, mean_delay
from dms_core.sheets import Findings

#: Fits beyond those of ordinary quotes, which run from 1 to the square of the highest nearness.
_BEFORE_ALL, _AFTER_ALL = SAME_PLACE**2 + 1, 0.5


def still_typed(typed: Sequence[Quote], card: Sequence[Quote]) -> list[Quote]:
    """`typed` without the figures that were then downloaded in a rate card, and changed in it."""
    returned = {(e.origin, e.destination, e.mode): e.replaced for e in card if isinstance(e, LaneQuote)}
    quotes = []
    for each in typed:
        replaced = returned.get((each.origin, each.destination, each.mode), {})
        outdated = {name: None for name, was in replaced.items() if getattr(each, name, None) == was}
        quotes.append(replace(each, **outdated))  # type: ignore[arg-type]
    return quotes


class QuoteBook:
    """A quote for the very places beats one for their port, and that one for their country."""

    def __init__(self, atlas: Atlas, *cards: Sequence[Quote]) -> None:
        """An earlier card comes first, figure by figure."""
        self.atlas, self.cards = atlas, cards
        self._fitting: set[Quote] = set()
        self._pooled: set[str] = set()
        self._names = {name for card in cards for each in card for name in (each.origin, each.destination)}
        self._by_origin: list[dict[tuple[str, str], list[Quote]]] = [defaultdict(list) for _ in cards]
        for index, card in zip(self._by_origin, cards, strict=True):
            for each in card:
                index[each.mode, each.origin].append(each)
        self._near = cache(self._names_near)
        self.quote = cache(self._quote)
        self.delays = cache(self._delays)

    def _names_near(self, name: str, gateway: Place | None) -> dict[str, int]:
        end = self.atlas.end(name)
        return {each: fit for each in self._names if (fit := self.atlas.nearness(each, end, gateway))}

    def _quote(self, origin: str, destination: str, mode: str) -> dict[str, float]:
        figures: dict[str, float] = {}
        for fits in reversed(self._fits(origin, destination, mode)):
            for name in QUOTED_FREIGHT:
                if best := self._nearest(fits, name, origin, mode):
                    figures[name] = median(best)
        return figures

    def _delays(self, origin: str, destination: str, mode: str, card: int) -> Quote:
        """What one card says of the lane's delays."""
        fits = self._fits(origin, destination, mode)[card]
        on_time, days, chances = (self._nearest(fits, name, origin, mode) for name in QUOTED_DELAYS)
        return Quote(
            origin,
            destination,
            mode,
            on_time=median(on_time) if on_time else None,
            delay_days=median(days) if days else None,
            delay_chances=sorted(sorted(chances), key=mean_delay)[len(chances) // 2] if chances else None,
        )

    def _nearest(self, fits: dict[Quote, float], name: str, origin: str, mode: str) -> set[Any]:
        giving = {quote: fit for quote, fit in fits.items() if getattr(quote, name) is not None}
        nearest = max(giving.values(), default=0)
        best = {getattr(quote, name) for quote, fit in giving.items() if fit == nearest}
        self._pooled |= {f"{self.atlas.end(origin).title} by {mode}"} if len(best) > 1 else set()
        return best

    def _fits(self, origin: str, destination: str, mode: str) -> list[dict[Quote, float]]:
        """For each card, how well its quotes fit the lane."""
        if not any(self.cards):
            return [{} for _ in self.cards]
        way = self.atlas.way((origin, destination), mode)
        starts = self._near(origin, way.start if way else None)
        ends = self._near(destination, way.end if way else None)
        fits = [
            {
                quote: fit
                for name, nearness in starts.items()
                for quote in index.get((mode, name), ())
                if quote.destination in ends
                and (fit := self._fit(quote, nearness * ends[quote.destination], (origin, destination)))
            }
            for index in self._by_origin
        ]
        self._fitting.update(*fits)
        return fits

    def _fit(self, quote: Quote, nearness: int, ends: tuple[str, str]) -> float:
        if not isinstance(quote, LaneQuote):
            return nearness
        titles = [self.atlas.end(name).title for name in (quote.origin, quote.destination, *ends)]
        if titles[:2] != titles[2:]:
            return 0
        return _BEFORE_ALL if quote.is_latest else _AFTER_ALL

    def in_force(self, origin: str, destination: str, mode: str) -> Quote:
        """All that the cards say of one lane and mode, under the lane's titles."""
        figures: dict[str, Any] = dict(self.quote(origin, destination, mode))
        for card in reversed(range(len(self.cards))):
            delays = self.delays(origin, destination, mode, card)
            figures |= {name: each for name in QUOTED_DELAYS if (each := getattr(delays, name)) is not None}
        return Quote(self.atlas.end(origin).title, self.atlas.end(destination).title, mode, **figures)

    def gives_delays(self, card: int) -> bool:
        return any(getattr(quote, name) is not None for quote in self.cards[card] for name in QUOTED_DELAYS)

    def modes(self, origin: str, destination: str) -> list[str]:
        return [mode for mode in MODES if self.quote(origin, destination, mode)]

    def tell(self, findings: Findings) -> None:
        unused = [
            f"{each.origin or 'anywhere'} to {each.destination or 'anywhere'} by {each.mode}"
            for card in self.cards
            for each in card
            if each not in self._fitting
        ]
        if unused:
            findings.warn(f"Quotes that fit no lane of the list were not used: {some(sorted(unused))}.")
        if self._pooled:
            findings.warn(
                f"Several quotes fit equally well from {some(sorted(self._pooled))}, so their median was"
                " used. To choose one, name the port or airport that the goods leave by (--gateway"
                " PLACE=PORT)."
            )
