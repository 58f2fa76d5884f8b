"""Demand, holding cost and backorder cost in model units, from whatever the list and its history give."""

import numpy as np

from dms_core.inputs.products.column_values import bad_default
from dms_core.inputs.products.sources import Sources, either
from dms_core.inputs.sales import History, warn_of_strangers
from dms_core.model import Floats, Ints, Period, Problem, count, figure, named, places_of
from dms_core.model.supply import Basis
from dms_core.sheets import Weight


def match_history(sources: Sources, history: History) -> Ints:
    """Each product's place in the history, or -1. Products in only one of the two are reported."""
    findings = sources.findings
    places = places_of(sources.sku, history.sku)
    near = (places >= 0) & (np.array(history.sku, dtype=object)[places] != sources.sku)
    if (places < 0).all():
        sold, listed = named(history.sku, 3), named(sources.sku, 3)
        message = f"No product of the sales history ({sold}) is in the list ({listed})."
        findings.refuse(Problem(message, "Choose the column of each file that holds the same codes."))
    if near.any():
        findings.note(f"Matched to the history despite letter case or leading zeros: {sources.which(near)}.")
    warn_of_strangers(history.sku, places, findings)
    return places


def from_history(values: Floats, places: Ints) -> Floats:
    """`values` of the history's products, in the order of the list."""
    picked = values[places]
    picked[places < 0] = np.nan
    return picked


def demand(
    sources: Sources, period: Period, seen: tuple[Floats, Floats] | None, empirical: bool
) -> dict[str, Floats]:
    """`seen` is the history's mean and deviation by product. A figure in model units comes first."""
    seen_mean, seen_deviation = seen or (sources.own(""), sources.own(""))
    known = ~np.isnan(seen_mean)
    stated = known & ~np.isnan(sources.own("demand_mean")) & (not empirical)
    if stated.any():
        sources.findings.note(
            f"The list's own demand was used, not the history's, for {sources.which(stated)}."
        )
    taken = known & ~stated
    if (
        replaced := taken & ~np.isnan(either(sources.own("annual_demand"), sources.own("demand_mean")))
    ).any():
        listed = either(sources.own("demand_mean"), sources.own("annual_demand") / period.per_year)
        times = seen_mean[replaced].sum() / listed[replaced].sum()
        far = f" It is {figure(times, 2)} times the list's in all: check the units of both." * (
            not 0.5 <= times <= 2
        )
        sources.findings.note(
            f"The history's demand was used, not the list's, for {sources.which(replaced)}.{far}",
            Weight.DOUBT if far else Weight.NOTE,
        )
    names = ("demand_mean", "annual_demand")
    if seen is None:
        mean, annual = sources.need(names, sources.everyone, "add a sales history")
    else:
        mean, annual = sources.pick(names, ~taken)
    mean = np.where(taken, seen_mean, either(mean, annual / period.per_year))
    unsold, counted = np.isnan(mean), ~sources.findings.is_bad(sources.rows)
    for absent, outcome, weight in (
        (unsold & counted, "With no other figure, demand is 0.", Weight.DOUBT),
        (
            ~known & ~unsold & counted & (seen is not None),
            "The list's or the forecast's demand was used.",
            Weight.NOTE,
        ),
    ):
        if absent.any():
            products = f"{count(int(absent.sum()), 'product')} ({named(sorted(sources.sku[absent]), 10)})"
            sources.findings.note(
                f"In the product list but not in the sales history: {products}. {outcome}", weight
            )
    mean = np.where(unsold, 0.0, mean)

    measured = known & (seen_mean > 0) & (np.isnan(sources.own("demand_std")) | empirical)
    idle = (mean == 0) & (np.isnan(sources.own("demand_std")) | taken)
    deviation, ratio = sources.need(("demand_std", "demand_cv"), ~measured & ~idle)
    deviation = np.where(measured, seen_deviation * (mean / seen_mean), either(deviation, ratio * mean))
    return {"demand_mean": mean, "demand_std": np.where(idle, 0.0, deviation)}


def stock_costs(sources: Sources, period: Period) -> dict[str, Floats]:
    holding, value = sources.need(("holding_cost", "unit_value"), sources.everyone)
    (rate,) = sources.need(("holding_rate",), ~np.isnan(value))
    for name, values in (("unit_value", value), ("holding_rate", rate)):
        message, remedy = "0 makes stock free, so there is no best stock level.", "Enter more than 0."
        if (values == 0).all() and (sources.basis_of(name) == Basis.DEFAULT).all():
            sources.findings.refuse(bad_default(name, message, remedy))
        else:
            sources.reject(values == 0, name, message, remedy)
    holding = either(holding, value * rate / period.per_year)
    backorder, service = sources.need(("backorder_cost", "service_level"), sources.everyone)
    return {"holding_cost": holding, "backorder_cost": either(backorder, holding * service / (1 - service))}
