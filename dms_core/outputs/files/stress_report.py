"""A whole stress test in words, tables and one page of charts."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from dms_core.model import Plan
from dms_core.outputs.charts import Chart, stress_charts, year_charts
from dms_core.outputs.files.offline_charts import chart_page
from dms_core.outputs.tables import stress_tables, year_tables
from dms_core.outputs.text import stress_text, year_text
from dms_core.solver import Planner
from dms_core.stress import (
    Factor,
    FreshYears,
    HistoryReplay,
    RulesCompared,
    SafeTarget,
    Sensitivity,
    can_backtest,
    compare_rules,
    fresh_years,
    replay_history,
    safe_in_real_years,
    safe_target,
    sensitivity,
)
from dms_core.threads import Progress, part_of

_REPLAYS = 3


@dataclass(frozen=True)
class StressReport:
    """Levels that follow a forecast have no `replay` and no `history`: neither would say anything of them."""

    plan: Plan
    backtests: RulesCompared | None
    replay: FreshYears | None
    safe: SafeTarget
    history: HistoryReplay | None
    changes: Sensitivity | None

    @classmethod
    def run(
        cls, planner: Planner, plan: Plan, factors: Iterable[Factor], progress: Progress | None = None
    ) -> "StressReport":
        products, steady = planner.assortment, not plan.products.follows_forecast
        chosen = [factor for factor in factors if factor.bears_on(products)]
        steps = _REPLAYS + len(chosen)
        backtests = replay = history = changes = None
        if can_backtest(products):
            backtests = compare_rules(planner, plan.target, plan.approach, part_of(progress, 0, steps))
        if steady:
            replay = fresh_years(plan, planner.seed, part_of(progress, 1, steps))
        if replay and not products.has_history:
            safe = safe_target(planner, replay, part_of(progress, 2, steps))
        else:
            safe = safe_in_real_years(planner, plan, plan.limit_tonnes_per_year)
        if steady and products.has_history:
            history = replay_history(plan, planner.seed, part_of(progress, 2, steps))
        if chosen:
            changes = sensitivity(planner, plan, chosen, part_of(progress, _REPLAYS, steps, len(chosen)))
        return cls(plan, backtests, replay, safe, history, changes)

    def paragraphs(self) -> list[str]:
        text = year_text.rules_compared(self.backtests) if self.backtests else []
        if self.replay:
            detail = "" if self.history else f" {stress_text.replay_detail(self.replay)}"
            text.append(stress_text.replay_sentence(self.replay) + detail)
        text.append(stress_text.safe_target_sentence(self.safe))
        if self.history:
            text.append(
                f"{stress_text.history_sentence(self.history)} {stress_text.history_detail(self.history)}"
            )
        if self.changes:
            text += [
                stress_text.sensitivity_sentence(self.changes),
                *stress_text.closure_sentences(self.changes),
                *stress_text.obstacle_sentences(self.changes),
            ]
        return text

    def _overviews(self) -> list[Chart]:
        charts = (
            [year_charts.backtest_chart(self.backtests.results)]
            if self.backtests and self.backtests.results
            else []
        )
        if self.replay:
            charts.append(stress_charts.years_chart(self.replay))
        if self.history:
            charts.append(stress_charts.history_chart(self.history))
        return charts + (stress_charts.tornado_charts(self.changes) if self.changes else [])

    def tables(self) -> dict[str, pd.DataFrame]:
        """By file name. The curves of all factors are drawn from the one sensitivity table."""
        tables = {}
        if self.backtests and self.backtests.results:
            tables["backtest-totals"] = year_tables.backtest_table(self.backtests.results)
        if self.replay:
            tables["replay-totals"] = stress_tables.replay_table(self.replay)
            tables["replay-products"] = stress_tables.products_table(self.plan, self.replay.products)
            tables["single-year-risk"] = stress_tables.single_year_table(self.replay, self.safe)
        if self.history:
            tables["history-replay-totals"] = stress_tables.history_table(self.history)
            tables["history-replay-products"] = stress_tables.history_products_table(self.history)
        if self.changes:
            tables["sensitivity"] = stress_tables.sensitivity_table(self.changes)
        tables |= {chart.name: chart.data for chart in self._overviews()}
        return {f"{name}.csv": table for name, table in tables.items()}

    def page(self) -> bytes:
        plan, charts = self.plan, self._overviews()
        if self.changes:
            for factor in self.changes.factors:
                charts += stress_charts.factor_charts(self.changes, factor)
        products = plan.assortment
        subject = f"{plan.approach.label}, with the target at {plan.target.describe(products.currency)}."
        source = f"Emission factors: {products.emission_source}"
        return chart_page(f"Stress test: {products.name}", [subject, *self.paragraphs(), source], charts)
