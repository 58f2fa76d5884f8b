"""What the forecast made of a list's odd cases, a sentence each."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from dms_core.forecast import cleaning
from dms_core.forecast.prospect import Prospect
from dms_core.model import Assortment, Period, count, percent, some_of


def notes_on(products: Assortment, prospect: Prospect) -> Iterator[str]:
    yield from _on_the_list(products, prospect)
    yield from _on_products(products, prospect)
    if products.has_forecast:
        yield from _on_own_forecast(products, prospect)


def _on_the_list(products: Assortment, prospect: Prospect) -> Iterator[str]:
    past, year, period = products.past_periods, products.period.per_year, products.period
    if not products.has_history:
        yield (
            "With no sales to judge your forecast by, its error is taken from the list's demand variability."
        )
        return
    if past < year:
        yield (
            f"The history has {count(past, period)}, less than a year, so the forecast knows no season. If"
            " your demand has one, add an earlier year or your own forecast."
        )
    elif past < 1.25 * year:
        yield (
            "The history shows each season once, so a peak that will not come back cannot be told from one"
            " that will. A second year makes the plan surer."
        )
    elif category := prospect.forecaster.seasons.category:
        yield f"Products with the same '{category}' share what is known of their seasons."
    if period is Period.DAY and past >= 14:
        yield "The forecast follows each product's pattern over the days of the week."
    if products.first_day is None:
        yield f"The history has no dates, so {year} {period}s were taken for a year."


def _on_products(products: Assortment, prospect: Prospect) -> Iterator[str]:
    history, sales = products.history, prospect.forecaster.sales
    if not products.has_history:
        return
    sold = (history > 0).any(axis=1)
    own = np.isfinite(products.forecast[:, products.past_periods :]).any(axis=1)
    listed = ~np.isclose(
        products.demand_mean * np.isfinite(history).sum(axis=1), np.nansum(history, axis=1), rtol=0.01
    )
    cases: list[tuple[Any, str]] = [
        (
            (np.isfinite(history) & np.isnan(sales)).any(axis=1),
            "Began to sell during the history, and forecast from then on",
        ),
        (cleaning.has_stopped(history) & ~own, "No sale for unusually long, so the levels run down"),
        (prospect.observed & ~sold & ~own, "Never sold, so nothing is stocked until a first sale"),
        (
            ~prospect.observed & ~own & (products.demand_mean > 0),
            "No observed sales, so planned on the list's own demand",
        ),
        (
            prospect.observed & np.isnan(history).any(axis=1),
            "Unobserved periods were skipped, and not read as zero",
        ),
        ((sales < history).any(axis=1), "One huge order was taken for a one-off, which no stock is kept for"),
        (listed & ~own, "The forecast follows the history, and not the list's own demand"),
    ]
    for chosen, text in cases:
        if chosen.any():
            names = [products.sku[index] for index in np.flatnonzero(chosen)]
            yield f"{text}: {count(len(names), 'product')} ({some_of(names, 3)})."


def _on_own_forecast(products: Assortment, prospect: Prospect) -> Iterator[str]:
    past, year = products.past_periods, products.period.per_year
    covered = np.isfinite(products.forecast[:, past : past + year]).sum() / (len(products) * year)
    instead = "follows the history" if products.has_history else "has the product's mean demand"
    rest = "" if covered == 1 else f"; the rest {instead}"
    yield (
        f"Your forecast covers {percent(100 * covered)} of the coming year's products and"
        f" {products.period}s{rest}."
    )
    kept = prospect.forecaster.given.forecast[:, :past]
    sold = products.history[:, : kept.shape[1]]
    both = np.isfinite(kept + sold)
    if sold[both].sum() > 0:
        error, change = (
            np.abs(kept - sold)[both].sum() / sold[both].sum(),
            prospect.forecaster.given.correction - 1,
        )
        lean = (
            f" It ran {'low' if change > 0 else 'high'}, so it is {'raised' if change > 0 else 'lowered'} by"
            f" {percent(100 * abs(change))}."
        )
        yield (
            f"Your past forecasts missed a {products.period}'s sales by {percent(100 * error)}, which sets"
            f" the safety stock.{lean if abs(change) >= 0.005 else ''}"
        )
    elif products.has_history and covered:
        yield (
            "Your forecast has no past periods, so it is taken to be as good as one made from the history."
            " Add the forecasts that you kept to measure its real error."
        )
