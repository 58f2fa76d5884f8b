"""A booking that was reversed later is no sale, and its reversal no return."""

import math

import numpy as np
import pandas as pd

from dms_core.inputs.sales.entries import Sales
from dms_core.model import Floats, Ints, count, figure
from dms_core.sheets import Findings

_DAYS, _PERIODS = 92, 3
#: So many times a product's usual sale is more likely a slip than an order.
_OUTSIZE = 10


def without_reversals(sales: Sales, slot: Ints, keeps_returns: bool, findings: Findings) -> Floats:
    """The quantities, with each reversal taken off its own sale. `slot` is each entry's period.

    A negative figure is a reversal if it is outsize and follows such a sale; or if it equals an earlier sale
    and its own period has too few sales to take it off.
    """
    if not (negative := sales.quantity < 0).any():
        return sales.quantity
    concerned = np.flatnonzero(np.isin(sales.product, sales.product[negative]) & (np.abs(sales.quantity) > 0))
    entries = pd.DataFrame(
        {
            name: values[concerned]
            for name, values in (
                ("product", sales.product),
                ("time", sales.time),
                ("slot", slot),
                ("units", sales.quantity),
            )
        }
    ).assign(place=concerned, size=np.abs(sales.quantity[concerned]))
    usual = entries["units"].where(entries["units"] > 0).groupby(entries["product"]).transform("median")
    outsize = entries["size"] >= _OUTSIZE * usual
    uncovered = entries.groupby(["product", "slot"])["units"].transform("sum") < 0
    quantity, used = sales.quantity.copy(), np.zeros(len(sales.quantity), dtype=bool)
    for doubted, among, by in (
        (outsize | (uncovered & keeps_returns), True, ["product", "size"]),
        (outsize, outsize, ["product"]),
    ):
        free = ~used[entries["place"]]
        returns = entries[doubted & (entries["units"] < 0) & free].sort_values(["time", "size"])
        earlier = entries[among & (entries["units"] > 0) & free]
        earlier = earlier[earlier[by[-1]].isin(returns[by[-1]])].sort_values(["time", "size"])
        pairs = pd.merge_asof(
            returns,
            earlier,
            on="time",
            by=by,
            suffixes=("", "_sold"),
            tolerance=_DAYS if sales.dated else _PERIODS,
        )
        pairs = pairs[pairs["units_sold"] >= -pairs["units"]].drop_duplicates("place_sold")
        back, sold = (pairs[name].to_numpy(dtype=np.int64) for name in ("place", "place_sold"))
        quantity[sold] += quantity[back]
        quantity[back] = 0
        used[back] = used[sold] = True
    if (undone := used & negative).any():
        findings.tell(
            f"{count(int(undone.sum()), 'reversal')} of {figure(-math.fsum(sales.quantity[undone]))} units in"
            " all, taken off the earlier sales that they undo."
        )
    return quantity
