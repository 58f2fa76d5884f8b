"""What a sales history says of demand, and a list with a shorter or a longer one."""

from dataclasses import dataclass, replace

import numpy as np

from dms_core.model.assortment import Assortment
from dms_core.model.units import Floats, number_of


def moments(sales: Floats) -> tuple[Floats, Floats]:
    """Each row's mean and sample variance; with one observation, a Poisson law's; with none, NaN."""
    periods = np.isfinite(sales).sum(axis=1)
    mean = np.nansum(sales, axis=1) / np.where(periods > 0, periods, np.nan)
    squares = np.nansum((sales - mean[:, None]) ** 2, axis=1)
    return mean, np.where(periods > 1, squares / np.maximum(periods - 1, 1), mean)


def twelve_digits(values: Floats) -> Floats:
    """So that a derived value reads well and does not depend on the unit it came in."""
    with np.errstate(all="ignore"):
        scale = 10.0 ** np.clip(11 - np.floor(np.log10(values)), 0, 22)
        return np.where(values > 0, np.round(values * scale) / scale, values)


def as_of(products: Assortment, periods: int) -> Assortment:
    """The list as it would have been read with only the first `periods` of its history."""
    return with_history(products, np.ascontiguousarray(products.history[:, :periods]))


def with_history(products: Assortment, history: Floats) -> Assortment:
    """The list as it would have been read with this history in place of its own.

    A mean or deviation that came from the history is taken again; one that the list states stays.
    """
    (whole_mean, whole_variance), (mean, variance) = moments(products.history), moments(history)
    with np.errstate(all="ignore"):
        own_mean = ~np.isclose(products.demand_mean, np.nan_to_num(whole_mean), rtol=1e-9, atol=0)
        scaled = np.sqrt(whole_variance) * np.where(own_mean, products.demand_mean / whole_mean, 1.0)
        own_deviation = ~np.isclose(products.demand_std, scaled, rtol=1e-8, atol=1e-10) & (
            products.demand_mean > 0
        )
        new_mean = np.where(own_mean, products.demand_mean, twelve_digits(np.nan_to_num(mean)))
        measured = np.round(np.sqrt(variance), 11) * np.where(own_mean, new_mean / mean, 1.0)
    deviation = np.where(
        own_deviation | ~(mean > 0), products.demand_std, twelve_digits(measured.astype(float))
    )
    deviation = np.where(new_mean > 0, deviation, 0.0)
    return replace(products, history=history, demand_mean=new_mean, demand_std=deviation)


@dataclass(frozen=True)
class RestatedSales:
    """The periods in which two histories differ, with each one's units in them."""

    periods: int = 0
    units_before: float = 0.0
    units_after: float = 0.0


def restated_sales(old: Assortment, new: Assortment) -> RestatedSales:
    """Over the products and the dated periods that both lists have."""
    if not (old.first_day and new.first_day and old.period is new.period):
        return RestatedSales()
    shift = number_of(old.first_day, old.period, new.first_day)
    start, stop = max(shift, 0), min(old.past_periods, shift + new.past_periods)
    shared = [sku for sku in old.sku if sku in new.position]
    if start >= stop or not shared:
        return RestatedSales()
    before = np.nan_to_num(old.history[[old.position[sku] for sku in shared], start:stop])
    after = np.nan_to_num(new.history[[new.position[sku] for sku in shared], start - shift : stop - shift])
    differs = ~np.isclose(before, after).all(axis=0)
    return RestatedSales(int(differs.sum()), float(before[:, differs].sum()), float(after[:, differs].sum()))
