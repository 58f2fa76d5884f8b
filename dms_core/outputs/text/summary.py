"""A plan's headline figures and assumptions, for JSON, the workbook and the report."""

from dms_core.analysis import Outcome
from dms_core.model import Approach, Plan, PolicyKind, TargetKind, count, figure, money, notes_under
from dms_core.outputs.text import lane_text, result_text, sentences, terms_text, timetable_text
from dms_core.sheets import in_plain_words
from dms_core.solver import Planner
from dms_core.stress import Steering

POLICY_NAMES = {
    PolicyKind.DUAL_INDEX: "dual index",
    PolicyKind.CAPPED: "dual index with capped slow orders",
    PolicyKind.FORECAST: "dual index with levels that follow a forecast",
}

METHOD = (
    "Each product follows a dual-index rule: a fast order tops up the stock that is near, and a slow order "
    "tops up everything on its way. Many rules are simulated for each product, and column generation picks "
    "one rule a product so that total cost is least under the emission cap. The method is from Drent, "
    "Moradi and Arts, Efficient Emission Reduction Through Dynamic Supply Mode Selection (arXiv 2207.11099)."
)

_LIMIT_OF_STEADY_LEVELS = (
    "Demand is independent from period to period, with no trend or season. Real demand seldom is, and then"
    " more goes by the fast mode than stated. The back-test shows how much, and the forecast rule mends it."
)
_LIMIT_OF_THE_FORECAST = (
    "The forecast knows the seasons and drift of past sales, and no promotion, launch or lost customer that"
    " you do not put into a forecast of your own. Its figures hold only if the levels are renewed every"
    " period."
)
_OTHER_LIMITS = (
    "The cap holds for an average year. To keep it in this one, track the year and steer.",
    "Fast orders are never late. A slow order's delay is independent of the others', so a port that is"
    " blocked for weeks is not in the figures.",
    "Production takes exactly the stated time, whatever the size of the order.",
    "Demand that finds no stock waits: it is not lost.",
    "Freight cost and emission are per unit. There are no fixed costs or full containers, and no minimum for"
    " several products together.",
    "Only inbound transport is counted, not production, warehousing or waste.",
    "The plan is the best of its family of rules, which is close to, but not always, the best of all rules.",
)


def limits_of_the_model(plan: Plan) -> tuple[str, ...]:
    return (
        _LIMIT_OF_THE_FORECAST if plan.products.follows_forecast else _LIMIT_OF_STEADY_LEVELS,
        *_OTHER_LIMITS,
    )


def steering_figures(steering: Steering) -> dict[str, object]:
    names = (
        "cap_tonnes",
        "left_tonnes",
        "periods_left",
        "expected_year_tonnes",
        "year_range_tonnes",
        "chance_under_cap",
        "unsteered_chance_under_cap",
        "uncounted_tonnes",
    )
    year = steering.year
    return {"emitted_tonnes": year.emitted_tonnes, "year_end": str(year.year_end)} | {
        name: getattr(steering, name) for name in names
    }


def all_figures(planner: Planner, outcome: Outcome) -> dict[str, object]:
    """The figures of a whole year under the plan. None where one has no meaning."""
    plan, scale, assortment = outcome.plan, outcome.scale, planner.assortment
    base, from_base, from_cheapest = outcome.baseline, outcome.from_baseline, outcome.from_cheapest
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
        "fast_share_by_weight": plan.fast_share_by_weight,
        "air_share_by_weight": plan.air_share_by_weight,
        "fill_rate": plan.fill_rate,
        "stock_value": plan.stock_value,
        "transit_value": plan.transit_value,
        "unused_cap_percent": plan.unused_cap_percent,
        "cost_per_year": plan.cost_per_year,
        "emission_tonnes_per_year": plan.emission_tonnes_per_year,
        "emission_range_tonnes_per_year": outcome.range_tonnes,
        "cut_tonnes_per_year": from_cheapest.cut_tonnes,
        "extra_cost_per_year": from_cheapest.extra_cost,
        "cost_per_tonne_cut": from_cheapest.cost_per_tonne,
        "reduce_percent": outcome.equivalents[TargetKind.REDUCE],
        "below_baseline_percent": outcome.equivalents[TargetKind.BASELINE],
        "cap_tonnes_per_year": outcome.equivalents[TargetKind.CAP],
        "baseline": "today" if scale.baseline_is_today else "cheapest plan",
        "baseline_tonnes_per_year": outcome.tonnes(scale.baseline_kg),
        "baseline_freight_cost_per_year": outcome.baseline_freight_cost,
        "baseline_cost_per_year": base.cost_per_year,
        "baseline_fast_share_by_weight": base.fast_share_by_weight,
        "baseline_air_share_by_weight": base.air_share_by_weight,
        "baseline_fill_rate": base.fill_rate,
        "baseline_stock_value": base.stock_value,
        "cut_from_baseline_tonnes_per_year": from_base.cut_tonnes,
        "cost_over_baseline_per_year": from_base.extra_cost,
        "cost_per_tonne_from_baseline": from_base.cost_per_tonne,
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


def what_figures_count_from(outcome: Outcome) -> dict[str, str]:
    """Lines to stand above some of `all_figures`, by the name of the figure that follows."""
    currency, within = outcome.plan.assortment.currency, " within your limits" if outcome.plan.limits else ""
    cheapest, baseline = (
        f"{figure(each.emission_tonnes_per_year, 4)} t and {money(each.cost_per_year, currency)} a year"
        for each in (outcome.cheapest, outcome.baseline)
    )
    steered = {
        "cost_per_period": "From here on: a whole year at the steered pace, unless a row says otherwise.",
        "below_baseline_percent": "The next two are the year's cap, and not the steered pace.",
    }
    return (steered if outcome.is_steered else {}) | {
        "cut_tonnes_per_year": f"The next three count from the cheapest plan{within} ({cheapest}).",
        "cut_from_baseline_tonnes_per_year": (
            f"The next three count from {result_text.reference(outcome)} ({baseline}), as the result at the"
            " top does."
        ),
    }


def accuracy(outcome: Outcome) -> list[str]:
    plan = outcome.plan
    error = 100 * float(plan.products.error.max())
    lines = [
        "Stock and fast freight come from replaying past sales, pooled over products that are alike. One "
        "product's figures are rough, and the list's are as good as the back-test shows."
        if plan.products.follows_forecast
        else (
            f"Each product's stock cost and fast volume are simulated to within ±{error:.2f}% (95%"
            " confidence)."
            if error
            else "No rule in this plan needed simulation: its figures are computed exactly."
        )
    ]
    if plan.gap_percent is not None:
        bound = f"{plan.gap_percent:.4f}%" if plan.gap_percent >= 1e-4 else "0.0001%"
        lines.append(
            f"No other choice among the simulated rules is more than {bound} cheaper at this target."
        )
    return lines


def assumptions(planner: Planner, approach: Approach) -> list[tuple[str, str]]:
    assortment = planner.assortment
    demand = "drawn from the sales history" if assortment.empirical else "fitted to its mean and deviation"
    if planner.policy is PolicyKind.FORECAST:
        demand = f"forecast {assortment.period} by {assortment.period}, with its seasons and drift"
    return [
        ("Product list", f"{assortment.name}, {count(len(assortment), 'product')}"),
        ("Emission factors", assortment.emission_source),
        *lane_text.accounting(assortment),
        *(("Geography", lane_text.CREDITS) for _ in assortment.fast_service[:1]),
        *timetable_text.timetables_assumed(assortment),
        ("Demand", f"Each product's is {demand}"),
        *terms_text.terms_assumed(assortment),
        ("Approach", approach.label),
        ("Rule", POLICY_NAMES[planner.policy].capitalize()),
        (
            "Cost",
            f"Freight, holding stock and backorders, in {assortment.currency}; not the price of the goods",
        ),
        ("Simulation seed", str(planner.seed)),
        *(("Limit", limit.name) for limit in planner.limits),
        *(("On the coming year", in_plain_words(note)) for note in planner.rule.notes),
        *(
            ("On reading the list", in_plain_words(note))
            for note in notes_under(planner.policy, assortment.notes)
        ),
    ]
