"""A whole stress test in words, tables and one page of charts."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from dms_core.model.plan import Plan
from dms_core.outputs import stress_charts, stress_tables, stress_text
from dms_core.outputs.chart_page import chart_page
from dms_core.outputs.style import Chart
from dms_core.solver.planner import Planner
from dms_core.stress.factors import Factor
from dms_core.stress.fresh_demand import FreshYears, fresh_years
from dms_core.stress.history_replay import HistoryReplay, replay_history
from dms_core.stress.safe_target import SafeTarget, safe_target
from dms_core.stress.sensitivity import Sensitivity, sensitivity
from dms_core.stress.steps import part_of
from dms_core.threads import Progress

_REPLAYS = 3


@dataclass(frozen=True)
class StressReport:
    replay: FreshYears
    safe: SafeTarget
    history: HistoryReplay | None
    changes: Sensitivity | None

    @classmethod
    def run(
        cls, planner: Planner, plan: Plan, factors: Iterable[Factor], progress: Progress | None = None
    ) -> "StressReport":
        chosen = list(factors)
        steps = _REPLAYS + len(chosen)
        replay = fresh_years(plan, planner.seed, part_of(progress, 0, steps))
        safe = safe_target(planner, replay, part_of(progress, 1, steps))
        history = changes = None
        if plan.assortment.has_history:
            history = replay_history(plan, planner.seed, part_of(progress, 2, steps))
        if chosen:
            changes = sensitivity(planner, plan, chosen, part_of(progress, _REPLAYS, steps, len(chosen)))
        return cls(replay, safe, history, changes)

    def paragraphs(self) -> list[str]:
        text = [
            f"{stress_text.replay_sentence(self.replay)} {stress_text.replay_detail(self.replay)}",
            stress_text.safe_target_sentence(self.safe),
        ]
        if self.history:
            text.append(
                f"{stress_text.history_sentence(self.history)} {stress_text.history_detail(self.history)}"
            )
        if self.changes:
            text += [
                stress_text.sensitivity_sentence(self.changes),
                *stress_text.obstacle_sentences(self.changes),
            ]
        return text

    def _overviews(self) -> list[Chart]:
        charts = [stress_charts.years_chart(self.replay)]
        if self.history:
            charts.append(stress_charts.history_chart(self.history))
        return charts + (stress_charts.tornado_charts(self.changes) if self.changes else [])

    def tables(self) -> dict[str, pd.DataFrame]:
        """By file name. The curves of all factors are drawn from the one sensitivity table."""
        tables = {
            "replay-totals": stress_tables.replay_table(self.replay),
            "replay-products": stress_tables.products_table(self.replay.plan, self.replay.products),
            "single-year-risk": stress_tables.single_year_table(self.replay, self.safe),
        }
        if self.history:
            tables["history-replay-totals"] = stress_tables.history_table(self.history)
            tables["history-replay-products"] = stress_tables.history_products_table(self.history)
        if self.changes:
            tables["sensitivity"] = stress_tables.sensitivity_table(self.changes)
        tables |= {chart.name: chart.data for chart in self._overviews()}
        return {f"{name}.csv": table for name, table in tables.items()}

    def page(self) -> bytes:
        plan, charts = self.replay.plan, self._overviews()
        if self.changes:
            for factor in self.changes.factors:
                charts += stress_charts.factor_charts(self.changes, factor)
        products = plan.assortment
        subject = f"{plan.approach.label}, with the target at {plan.target.describe(products.currency)}."
        source = f"Emission factors: {products.emission_source}"
        return chart_page(f"Stress test: {products.name}", [subject, *self.paragraphs(), source], charts)
