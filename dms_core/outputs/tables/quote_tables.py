"""Each lane's times, rates and delays: as the table to type quotes into, and as a rate card to fill in."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from dms_core.freight import Quote, rate_currency
from dms_core.inputs import typed_figure
from dms_core.inputs.columns import SPEEDS
from dms_core.inputs.products import Reading, model_table
from dms_core.inputs.shipments import AS_DOWNLOADED, record_of
from dms_core.model import Assortment, InputError, quoted, refusal
from dms_core.model.supply import Basis, Service, delay_text, numbered

_MEAN_DIGITS = 3
#: The figures of a `Service` that a quote replaces, with the attribute that holds their basis.
_BASES = {"days": "time_basis", "cost_per_kg": "rate_basis", "on_time": None, "delay_days": None}

_Ends = tuple[str, str]
#: The services of one lane and mode, each with its products' demand by weight.
_Traffic = list[tuple[Service, float]]
_NO_MODE: tuple[None, _Traffic] = None, []


@dataclass(frozen=True)
class _Figure:
    #: NaN where no product has one.
    value: float
    bases: tuple[Basis, ...] = ()

    @property
    def source(self) -> str:
        return " and ".join(self.bases)


def _traffic(products: Assortment, speed: str) -> dict[_Ends, dict[str, _Traffic]]:
    """By lane and mode."""
    services, numbers = numbered(getattr(products, f"{speed}_service") or (None,) * len(products))
    kg = np.nan_to_num(products.demand_mean * products.weight_kg)
    totals = np.bincount(np.array(numbers, dtype=int) + 1, kg)[1:].tolist()
    lanes: dict[_Ends, dict[str, _Traffic]] = defaultdict(lambda: defaultdict(list))
    for each, total in zip(services, totals, strict=True):
        lanes[each.origin.title, each.destination.title][each.mode].append((each, total))
    return lanes


def _figure(traffic: _Traffic, name: str) -> _Figure:
    """The mean by weight. Products with a figure of their own, which no quote replaces, count only alone."""
    basis = _BASES[name]
    replaceable = [pair for pair in traffic if basis and getattr(pair[0], basis) is not Basis.LIST]
    services, kg = zip(*(replaceable or traffic), strict=True)
    bases = tuple(each for each in Basis if basis and any(getattr(e, basis) is each for e in services))
    values = np.array([getattr(each, name) for each in services], dtype=float)
    known = np.isfinite(values)
    if len(distinct := set(values[known].tolist())) < 2:
        return _Figure(min(distinct, default=np.nan), bases)
    weights = np.array(kg)[known]
    mean = np.average(values[known], weights=weights if weights.any() else None)
    return _Figure(float(f"{mean:.{_MEAN_DIGITS}g}"), bases)


def quote_table(products: Assortment) -> pd.DataFrame:
    """A row a lane, with the time and rate of both modes and where they came from, and the slow delays."""
    fast, slow = (_traffic(products, speed) for speed in SPEEDS)
    rows = []
    for ends in sorted({*fast, *slow}):
        for pair in zip_longest(sorted(fast[ends].items()), sorted(slow[ends].items()), fillvalue=_NO_MODE):
            row: dict[str, object] = {"origin": ends[0], "destination": ends[1]}
            for speed, (mode, traffic) in zip(SPEEDS, pair, strict=True):
                figures = {name: _figure(traffic, name) if traffic else _Figure(np.nan) for name in _BASES}
                row |= {
                    f"{speed}_mode": mode,
                    f"{speed}_days": figures["days"].value,
                    f"{speed}_cost_per_kg": figures["cost_per_kg"].value,
                    f"{speed}_basis": _sources(figures["days"], figures["cost_per_kg"], products.currency),
                }
            row["slow_on_time_percent"] = round(100 * figures["on_time"].value, 10)
            row["slow_delay_days"] = figures["delay_days"].value
            rows.append(row)
    return pd.DataFrame(rows)


def _sources(days: _Figure, rate: _Figure, currency: str) -> str:
    text = days.source if days.bases == rate.bases else f"days: {days.source}, rate: {rate.source}"
    foreign = {rate_currency(basis, currency) for basis in rate.bases} - {currency}
    return f"{text}, in {foreign.pop()}" if foreign else text


def check_edits(before: Reading, after: Reading, cells: Sequence[tuple[Mapping[str, Any], str, Any]]) -> str:
    """What to say of `cells` that were typed into `quote_table`, each as its row, its column and its text.

    Raises:
        InputError: They would leave products out, or one of them counts for no product.
    """
    if len(after.assortment) < len(before.assortment):
        raise InputError([each for each in after.skipped if each not in before.skipped] or after.skipped)
    table = quote_table(after.assortment)
    for row, column, typed in cells:
        speed, _, name = column.partition("_")
        lane = table[(table["origin"] == row["origin"]) & (table["destination"] == row["destination"])]
        if name == "mode":
            is_shown = not typed or typed in lane[column].fillna("none").tolist()
        else:
            number = typed_figure(row, column, typed)
            is_shown = number is None or np.isclose(lane[column], number).any()
        if is_shown:
            continue
        where = f"from {quoted(row['origin'])} to {quoted(row['destination'])}"
        if not model_table(after.assortment).equals(model_table(before.assortment)):
            return f"Some products {where} have their own figure, which counts in the mean shown."
        if name == "delay_days" and not row["slow_on_time_percent"] < 100:
            raise refusal(f"No {speed} order {where} is late.", "Type the percentage on time first.")
        raise refusal(
            f"It would count for no product {where}: their own rows come first, and so do defaults that"
            " replace the file's values.",
            "Change it under Edit rows, or under Defaults.",
        )
    return ""


def rate_card(reading: Reading) -> pd.DataFrame:
    """To send to a forwarder. Read back, it changes only what was filled in. Rough figures are left blank."""
    traffic: dict[tuple[str, str, str], _Traffic] = defaultdict(list)
    for speed in SPEEDS:
        for ends, modes in _traffic(reading.assortment, speed).items():
            for mode in filter(None, modes):
                traffic[*ends, mode] += modes[mode]
    quotes = {(each.origin, each.destination, each.mode): each for each in reading.quotes}
    card = pd.DataFrame(
        [
            _card_row(traffic[key], quotes.get(key, Quote(*key)), reading.card_currency)
            for key in sorted(traffic)
        ],
        columns=["origin", "destination", "mode", *_BASES, "km", "delay_chances", "currency", AS_DOWNLOADED],
    )
    return card.drop(
        columns=[name for name in ("km", "delay_chances", "currency") if card[name].isna().all()]
    )


def _card_row(traffic: _Traffic, quote: Quote, currency: str) -> dict[str, object]:
    figures: dict[str, tuple[float, str]] = {}
    # Chances come before a share and days, so a change to those would count for nothing.
    for name in _BASES if quote.delay_chances is None else ("days", "cost_per_kg"):
        planned = _figure(traffic, name)
        if (quoted := getattr(quote, name)) is not None:
            figures[name] = quoted, Basis.QUOTE
        elif planned.value > 0 and not any(basis.is_rough for basis in planned.bases):
            figures[name] = float(f"{planned.value:.4g}"), planned.source or "as planned"
    return {
        "origin": quote.origin,
        "destination": quote.destination,
        "mode": quote.mode,
        **{name: value for name, (value, _) in figures.items()},
        "km": quote.km,
        "delay_chances": None if quote.delay_chances is None else delay_text(quote.delay_chances),
        "currency": currency if currency and quote.cost_per_kg else None,
        AS_DOWNLOADED: record_of(figures),
    }
