"""What one unit of each product weighs and is worth, and how many a year were shipped."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from dms_core.inputs.shipments.line_groups import codes_of, medians_of, sizes, sums, vary
from dms_core.inputs.shipments.report_cells import DATES
from dms_core.model import Floats, Ints, count, named
from dms_core.sheets import Findings, Weight

_LONG_GAP_DAYS, _YEAR_DAYS = 90, 365
#: A product's unit weights that differ by more than this factor cannot all be right.
_WIDE = 3.0
_MOST_STEPS = 300


def _a_unit(lines: pd.DataFrame, part: str) -> tuple[Ints, Floats]:
    """The product and a unit's part, for every figure that covers one product only."""
    load, product = lines[f"{part}_of"].to_numpy(), lines["product"].to_numpy()
    units = sums(load, lines["quantity"])
    each = sums(load, lines[part]) / np.where(units > 0, units, np.nan)
    # A shipment's own row, with no goods on it, is no other product.
    goods = np.where(lines["quantity"] == 0, np.nan, product)
    alone = np.flatnonzero(np.isfinite(each + goods) & ~vary(load, goods))
    first = alone[np.unique(load[alone], return_index=True)[1]]
    return product[first], each[first]


def unit_values(lines: pd.DataFrame, products: int) -> Floats:
    stated = medians_of(lines["product"], lines["unit_value"], products)
    return np.where(np.isnan(stated), medians_of(*_a_unit(lines, "line_value"), products), stated)


def unit_weights(lines: pd.DataFrame, sku: Sequence[str], findings: Findings) -> Floats:
    """In kg. A line's weight comes before a stated unit weight, which seldom includes the packaging."""
    product, each = _a_unit(lines, "weight")
    weights, stated = (
        medians_of(product, each, len(sku)),
        medians_of(lines["product"], lines["unit_weight"], len(sku)),
    )
    weights = np.where(np.isnan(weights), stated, weights)
    off = np.abs(np.log(each / weights[product]))
    if (wide := medians_of(product, off, len(sku)) > np.log(_WIDE) / 2).any():
        text = f"a unit's weight differs widely between the shipments of {_these(sku, wide)}."
        findings.tell(f"{text} The median was taken; check their quantities and weights.", Weight.ROUGH)
    repeats = off[sizes(product) > 1]
    # One and a half median deviations are about one standard deviation.
    found = _from_mixed(lines, weights, 1.5 * float(np.median(repeats)) if len(repeats) else 0.0)
    if (mixed := np.isnan(weights) & np.isfinite(found) & np.array(sku, dtype=object).astype(bool)).any():
        text = f"{_these(sku, mixed)} had no weight alone, so it was estimated from mixed shipments."
        findings.tell(f"{text} Give unit weights in the product list if you know them.", Weight.DOUBT)
    return found


def _these(sku: Sequence[str], chosen: np.ndarray) -> str:
    names = [sku[place] for place in np.flatnonzero(chosen).tolist() if sku[place]]
    return f"{count(len(names), 'product')} ({named(names, 3)})"


def _from_mixed(lines: pd.DataFrame, weights: Floats, scatter: float) -> Floats:
    """Fills in the unit weights that best add up to the mixed shipments' weights.

    Where those leave it open, or within their relative `scatter`, a shipment's units weigh alike.
    """
    load, product, units, kg = (
        lines[each].to_numpy() for each in ("weight_of", "product", "quantity", "weight")
    )
    is_open = np.isnan(weights[product]) & (units > 0)
    telling = (sums(load, is_open) > 0) & np.isfinite(sums(load, units * kg))
    if not telling.any():
        return weights
    load, product, units, is_open = (
        codes_of(load[telling]),
        product[telling],
        units[telling],
        is_open[telling],
    )
    total = np.bincount(load, kg[telling])
    even = medians_of(product[is_open], (total / np.bincount(load, units))[load[is_open]], len(weights))
    start = np.where(np.isnan(weights), even, weights)
    share = units * np.nan_to_num(start[product]) / total[load]
    missing, trust = 1 - np.bincount(load, share), np.ones(len(total))
    load, product, share = load[is_open], product[is_open], share[is_open]
    for _ in range(3):  # shipments that fit badly count for less each time
        change = _least_squares(load, product, share * trust[load], missing * trust, scatter, len(weights))
        misfit = np.abs(missing - np.bincount(load, share * change[product], len(total)))
        trust = 1 / np.maximum(misfit / max(3 * float(np.median(misfit)), 0.02), 1)
        if trust.min() == 1:
            break
    return start * np.where(change > -0.999, 1 + change, 1.0)


def _least_squares(
    row: Ints, column: Ints, entry: Floats, target: Floats, damping: float, size: int
) -> Floats:
    """The x with the least |Ax - target|² + |damping x|², by conjugate gradients.

    scipy's solvers sum through BLAS, whose last digits depend on the number of threads.
    """
    found, residual = np.zeros(size), np.bincount(column, entry * target[row], size).astype(float)
    direction, error = residual, (residual**2).sum()
    enough = max(1e-22 * error, 1e-28)
    for _ in range(_MOST_STEPS):
        if error <= enough:
            break
        fitted = np.bincount(row, entry * direction[column])
        image = np.bincount(column, entry * fitted[row], size) + damping**2 * direction
        step = error / (direction * image).sum()
        found, residual = found + step * direction, residual - step * image
        before, error = error, (residual**2).sum()
        direction = residual + error / before * direction
    return found


def span_of(lines: pd.DataFrame, findings: Findings) -> float:
    """The days that the report covers. The last shipment is taken to last as long as the others did."""
    dates, source = lines[list(DATES)].to_numpy(), lines["source"].to_numpy()
    days = np.concatenate([_days_of(dates[source == each]) for each in np.unique(source)])
    days = days[np.isfinite(days)]
    if len(days) >= 5:  # a mistyped year would stretch the span, and shrink every product's demand
        low, high = np.quantile(days, [0.25, 0.75])
        reach = 2 * (high - low) + _YEAR_DAYS
        if (stray := (days < low - reach) | (days > high + reach)).any():
            text = f"the date of {count(int(stray.sum()), 'line')} lies far from all others"
            example = date.fromordinal(int(days[stray].min()))
            findings.tell(f"{text}, such as {example}, and does not count for its span.", Weight.DOUBT)
            days = days[~stray]
    seen = np.unique(days)
    if len(seen) < 2:
        return np.nan
    gaps = np.diff(seen)
    span = float(gaps.sum() + gaps.mean())
    if len(seen) >= 12 and gaps.max() > max(_LONG_GAP_DAYS, span / 4):
        text = f"it has no shipment for {gaps.max():,.0f} days on end."
        findings.tell(f"{text} If an export is missing, a year's demand from it is too low.", Weight.DOUBT)
    return span


def _days_of(dates: Floats) -> Floats:
    """The full column that spans least: an export is cut by one date, and the others spill over."""
    columns = [column[np.isfinite(column)] for column in dates.T]
    full = [column for column in columns if len(column) >= 0.99 * max(map(len, columns))]
    # A date that never changes is the export's own.
    return min(full, key=lambda days: (np.ptp(days) if len(days) else 0) or np.inf)
