"""Saved scenarios side by side, from their stored figures."""

from collections.abc import Sequence

import pandas as pd

from dms_core.analysis import differing_policies
from dms_core.model import count, figure, money
from dms_core.outputs.text import result_text, sentences, steering_text, summary, year_text
from dms_core.store import Scenario


def _titles(scenarios: Sequence[Scenario]) -> list[str]:
    return [f"{number}. {scenario.name}" for number, scenario in enumerate(scenarios, 1)]


def _aim(scenario: Scenario) -> str:
    settings = scenario.settings
    if settings.year and settings.promise:
        return "steered to the promise"
    return settings.target.describe(scenario.assortment.currency)


def side_by_side(scenarios: Sequence[Scenario]) -> pd.DataFrame:
    columns = {}
    for title, scenario in zip(_titles(scenarios), scenarios, strict=True):
        outcome, assortment = scenario.outcome, scenario.assortment
        currency, change = assortment.currency, outcome.from_baseline
        per_tonne, between = change.cost_per_tonne, outcome.range_tonnes
        columns[title] = pd.Series(
            {
                "Target": _aim(scenario),
                **{name: each.value for name, each in result_text.key_figures(outcome).items()},
                "Nine years in ten": year_text.tonnes_between(*between) if between else "–",
                "Compared with": result_text.reference(outcome),
                "Cut a year": f"{figure(change.cut_tonnes)} t",
                "Extra cost a year": money(change.extra_cost, currency),
                "Average cost of a tonne": "–" if per_tonne is None else money(per_tonne, currency),
                "Product list": f"{assortment.name}, {count(len(assortment), 'product')}",
                "Approach": outcome.plan.approach.name,
                "Rule": summary.POLICY_NAMES[scenario.settings.policy],
                "Steering": steering_text.steering_in_force(year)
                if (year := scenario.settings.year)
                else "none",
                "Promise": promise.describe() if (promise := scenario.settings.promise) else "none",
                "Limits": "; ".join(limit.name for limit in scenario.settings.limits) or "none",
                "Emission factors": assortment.emission_source,
            }
        )
    return pd.concat(columns, axis=1, sort=False).fillna("–").reset_index(names="Figure")


def differences(scenarios: Sequence[Scenario]) -> pd.DataFrame:
    differing = differing_policies([scenario.outcome.plan for scenario in scenarios])
    rows = [[sku, *map(sentences.levels, policies)] for sku, policies in differing.items()]
    return pd.DataFrame(rows, columns=["sku", *_titles(scenarios)])


def verdict(scenarios: Sequence[Scenario]) -> str:
    """The cleanest scenario against the dirtiest."""
    if len(scenarios) < 2:
        return "Save or choose two scenarios to compare them."
    ranked = sorted(scenarios, key=lambda scenario: scenario.outcome.plan.emission_tonnes_per_year)
    clean, dirty = ranked[0], ranked[-1]
    cut = dirty.outcome.plan.emission_tonnes_per_year - clean.outcome.plan.emission_tonnes_per_year
    emits = (
        f"'{clean.name}' emits {f'{figure(cut)} t a year less than' if cut else 'the same as'} '{dirty.name}'"
    )
    if clean.assortment.currency != dirty.assortment.currency:
        return f"{emits}. Their costs are in different currencies."
    extra = clean.outcome.plan.cost_per_year - dirty.outcome.plan.cost_per_year
    costs = f"{money(abs(extra), clean.assortment.currency)} a year {'more' if extra > 0 else 'less'}"
    return f"{emits} and costs {costs if extra else 'the same'}."
