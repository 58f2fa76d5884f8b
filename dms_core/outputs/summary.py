"""A plan's headline figures and assumptions, for JSON, the workbook and the report."""

from dms_core.analysis.outcome import Outcome
from dms_core.model.policy import PolicyKind
from dms_core.model.target import Approach, TargetKind
from dms_core.model.text import count, figure, money, percent
from dms_core.outputs import sentences
from dms_core.solver.planner import Planner

POLICY_NAMES = {PolicyKind.DUAL_INDEX: "dual index", PolicyKind.CAPPED: "dual index with capped slow orders"}

METHOD = (
    "Each product follows a dual-index rule: a fast order tops up the stock that is near, and a slow order "
    "tops up everything on its way. Many rules are simulated for each product, and column generation picks "
    "one rule a product so that total cost is least under the emission cap. The method is from Drent, "
    "Moradi and Arts, Efficient Emission Reduction Through Dynamic Supply Mode Selection (arXiv 2207.11099)."
)

LIMITS_OF_THE_MODEL = (
    "Demand is independent from period to period, with no trend or season. Real demand seldom is, and "
    "then more goes by the fast mode than stated. The stress test replays a real history to show how much.",
    "The cap holds for the long-run average. A single year can lie above it.",
    "Lead times are fixed, and demand that finds no stock waits: it is not lost.",
    "Freight cost and emission are per unit. There are no fixed costs, minimum orders or full containers.",
    "Only inbound transport is counted, not production, warehousing or waste.",
    "The plan is the best of its family of rules, which is close to, but not always, the best of all rules.",
)


def summary(planner: Planner, outcome: Outcome) -> dict[str, object]:
    """What `dms solve --json` prints. None where a figure has no meaning."""
    plan, scale, assortment = outcome.plan, outcome.scale, planner.assortment
    priced = plan.target.kind is TargetKind.CARBON_PRICE
    return {
        "approach": plan.approach.value,
        "policy": planner.policy.value,
        "seed": planner.seed,
        "products": len(assortment),
        "period": assortment.period.value,
        "currency": assortment.currency,
        "cost_per_period": plan.cost_per_period,
        "emission_kg_per_period": plan.emission_kg_per_period,
        "cap_kg_per_period": plan.cap_kg_per_period,
        "lower_bound": plan.lower_bound,
        "gap_percent": plan.gap_percent,
        "carbon_price_per_tonne": plan.carbon_price_per_tonne,
        "carbon_charge_per_year": plan.target.value * plan.emission_tonnes_per_year if priced else None,
        "iterations": len(plan.trace) or None,
        "fast_share": plan.fast_share,
        "unused_cap_percent": plan.unused_cap_percent,
        "cost_per_year": plan.cost_per_year,
        "emission_tonnes_per_year": plan.emission_tonnes_per_year,
        "cut_tonnes_per_year": outcome.cut_tonnes,
        "extra_cost_per_year": outcome.extra_cost,
        "cost_per_tonne_cut": outcome.cost_per_tonne,
        "reduce_percent": outcome.equivalents[TargetKind.REDUCE],
        "below_baseline_percent": outcome.equivalents[TargetKind.BASELINE],
        "cap_tonnes_per_year": outcome.equivalents[TargetKind.CAP],
        "baseline": "today" if scale.baseline_is_today else "cheapest plan",
        "baseline_tonnes_per_year": outcome.tonnes(scale.baseline_kg),
        "baseline_freight_cost_per_year": outcome.baseline_freight_cost,
        "cheapest_plan_tonnes_per_year": outcome.tonnes(scale.cheapest_kg),
        "lowest_tonnes_per_year": outcome.tonnes(scale.lowest_kg),
        "emission_factors": assortment.emission_source,
        "limits": [
            {
                "limit": report.limit.name,
                "achieved": report.achieved,
                "met": report.met,
                "binds": report.binds,
                "shadow_price": report.shadow_price,
                "shadow_price_unit": sentences.shadow_price_unit(report),
            }
            for report in plan.limits
        ],
    }


def key_figures(outcome: Outcome) -> dict[str, str]:
    plan, currency = outcome.plan, outcome.plan.assortment.currency
    figures = {
        "Emission a year": f"{figure(plan.emission_tonnes_per_year, 4)} t",
        "Cost a year": money(plan.cost_per_year, currency),
        "Sent by the fast mode": percent(100 * plan.fast_share),
    }
    if plan.carbon_price_per_tonne is not None:
        figures["Cost of the last tonne"] = money(plan.carbon_price_per_tonne, currency)
    return figures


def accuracy(outcome: Outcome) -> list[str]:
    plan = outcome.plan
    error = 100 * float(plan.products.error.max())
    lines = [
        f"Each product's stock cost and fast volume are simulated to within ±{error:.2f}% (95% confidence)."
        if error
        else "No rule in this plan needed simulation: its figures are computed exactly."
    ]
    if plan.gap_percent is not None:
        bound = f"{plan.gap_percent:.4f}%" if plan.gap_percent >= 1e-4 else "0.0001%"
        lines.append(
            f"No other choice among the simulated rules is more than {bound} cheaper under this cap."
        )
    return lines


def assumptions(planner: Planner, approach: Approach) -> list[tuple[str, str]]:
    assortment = planner.assortment
    demand = "drawn from the sales history" if assortment.empirical else "fitted to its mean and deviation"
    return [
        ("Product list", f"{assortment.name}, {count(len(assortment), 'product')}"),
        ("Emission factors", assortment.emission_source),
        ("Ordering", f"Every {assortment.period}, {assortment.period.per_year} times a year"),
        ("Demand", f"Each product's is {demand}"),
        ("Approach", approach.label),
        ("Rule", POLICY_NAMES[planner.policy].capitalize()),
        (
            "Cost",
            f"Freight, holding stock and backorders, in {assortment.currency}; not the price of the goods",
        ),
        ("Simulation seed", str(planner.seed)),
        *(("Limit", limit.name) for limit in planner.limits),
        *(("On reading the list", note) for note in assortment.notes),
    ]
