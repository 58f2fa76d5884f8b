"""The dual index with levels that follow a forecast."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dms_core.forecast import SLOW_ERROR, TINY, demand_key, notes_on, prospect_of, ratio
from dms_core.model import (
    FILL_RATE_ROUNDING,
    MAX_DEMAND,
    MAX_DEMAND_CV,
    Assortment,
    DmsError,
    Floats,
    Ints,
    ProductPlans,
    SupplyCalendar,
)
from dms_core.rules import margin_replay as measures
from dms_core.rules.allowances import Allowance, Allowances
from dms_core.rules.closure_notes import notes_on_supply
from dms_core.rules.cohorts import ALIKE, Cohort, Cohorts, Group
from dms_core.rules.curves import FAST_MARGIN, Options
from dms_core.rules.departures import when_goods_leave
from dms_core.rules.donors import Donors
from dms_core.rules.forecast_levels import levels_of
from dms_core.rules.ordering import Levels
from dms_core.rules.outlook import Outlook
from dms_core.rules.pooling import USUAL_MARGINS, WIDE_MARGINS
from dms_core.rules.record import UNTESTED, record_of
from dms_core.rules.rule import Schedule
from dms_core.simulator import TradeOffs, curve
from dms_core.threads import Progress, in_threads, part_of

#: Margins between two points are policies too, which lets a plan spend its cap to the last kilogram.
_STEPS_BETWEEN = 1024
_IDLE_VARIABILITY = 1.0
_RUSH_PER_DEMAND = 1.0
#: A history holds few of a timetable's long windows, and so seldom the worst. In back-tests, more flew than
#: the replay of margins had said.
_RUSH_BIAS_PER_WAITING = 0.25


@dataclass(frozen=True, eq=False)
class MarginTradeOffs(TradeOffs):
    """Between single modes, DELTA only numbers the points. Their levels come from their margins."""

    margins: Floats
    #: For each product, what `levels_of` takes for the coming period.
    figures: Floats
    step: Floats
    apart: Floats
    #: As in `ProductPlans`.
    fast_level_step: Floats

    def policies(self, products: Ints, point: Ints, chosen: Floats) -> dict[str, Floats]:
        margins, between = self.margins[point], chosen[:, curve.DELTA] > self.points[point, curve.DELTA]
        part = chosen[between, curve.DELTA, None] % 1
        margins[between] += part * (self.margins[point[between] + 1] - margins[between])
        fast_margin, slow_margin = margins.T
        fast, slow = levels_of(
            self.figures[products], self.step[products], self.apart[products], fast_margin, slow_margin
        )
        return {
            "fast_base_stock": fast,
            "slow_base_stock": slow,
            "slow_order_cap": np.full(len(point), np.nan),
            "error": np.full(len(point), np.nan),
            "fast_margin": fast_margin,
            "slow_margin": slow_margin,
            "fast_level_step": self.fast_level_step[products]
            if len(self.fast_level_step)
            else self.fast_level_step,
        }


def _in_products(progress: Progress | None, products: int, half: int) -> Progress | None:
    """Forecasting is the first half of the work on the products, and replaying the second."""
    return progress and part_of(lambda done, total: progress(products * done // total, products), half, 2)


class ForecastRule:
    def __init__(self, products: Assortment, seed: int, progress: Progress | None = None) -> None:
        if not (products.has_history or products.has_forecast):
            raise DmsError(
                f"The forecast rule needs a sales history by the {products.period} (--history) or your own "
                "forecast (--forecast), and this list has neither. Add one, or use the dual-index policy."
            )
        self._key, self._seed, self.prospect = demand_key(products), seed, prospect_of(products)
        self.notes = (*notes_on(products, self.prospect), *notes_on_supply(products))
        year, mean = products.period.per_year, self.prospect.mean
        coming = self.prospect.coming(_in_products(progress, len(products), 0))
        error = coming.slow.error[:, :year].mean(axis=1) * (mean > 0)
        window = np.maximum(coming.slow.length[:, :year].mean(axis=1), 1.0)
        variability = np.clip(ratio(error / window, mean, _IDLE_VARIABILITY), 1e-3, 100)
        deviation = np.minimum(error / np.sqrt(window), np.minimum(MAX_DEMAND_CV * mean, MAX_DEMAND))
        self.expected = replace(
            products, demand_mean=mean, demand_std=np.where(deviation > 1e-9, deviation, 0.0)
        )
        self._allowances = Allowances(self.expected, self.prospect.step, error)
        self._cohorts = Cohorts(products, self.prospect, self._allowances, variability, self._key, seed)
        #: The slow window's error, delays included, in an average period of the coming year.
        self._error = error
        if products.slow_delay_chances:
            with_delays = self._allowances.figures(coming.at(slice(year)))
            self._error = with_delays[..., SLOW_ERROR].mean(axis=1) * (mean > 0)

    def tradeoffs(self, min_fill_rates: Mapping[str, float], progress: Progress | None = None) -> TradeOffs:
        products, cohorts = self.expected, self._cohorts
        fresh = cohorts.unknown()
        odds = np.rint(2 * np.log(products.backorder_cost / products.holding_cost) / ALIKE) * ALIKE / 2
        points = int(np.clip(20_000 // len(products), 40, 100))
        self.prospect.forecaster.fit(np.append(1, cohorts.windows))

        floors = [min_fill_rates.get(sku, 0.0) for sku in products.sku]

        def curves_of(donors: Donors, group: Group, cohort: Cohort) -> dict[int, Floats]:
            found = {}
            for members, table in cohorts.tables(donors, group, cohort):
                options, curves = Options.of(table, cohort.setting.grid), {}
                for index in members.tolist():
                    both = group.timing.slow_lead > group.timing.fast_lead and products.demand_mean[index] > 0
                    key = 1 / (1 + np.exp(-odds[index])), floors[index], points * both
                    if key not in curves:
                        curves[key] = options.curve(*key)
                    found[index] = self._with_own_sizes(index, curves[key], cohort.setting.allowance)
            return found

        def falls_short(index: int, rows: Floats) -> bool:
            if not (floors[index] and self._error[index]):
                return False
            return bool(rows[:, measures.LATE].max() > 1 - floors[index] + FILL_RATE_ROUNDING)

        def work(group: Group) -> dict[int, Floats]:
            donors = cohorts.donors(group)
            found: dict[int, Floats] = {}
            for cohort in cohorts.by_group[group]:
                usual = curves_of(donors, group, cohort)
                found |= usual
                if short := [index for index, rows in usual.items() if falls_short(index, rows)]:
                    setting = replace(cohort.setting, grid=WIDE_MARGINS)
                    wide = curves_of(donors, group, Cohort(cohort.members, setting))
                    found |= {index: wide[index] for index in short}
            return found

        by_product: dict[int, Floats] = {}
        for found in in_threads(work, list(cohorts.by_group), _in_products(progress, len(products), 1)):
            by_product |= found
        return self._in_units([by_product[index] for index in range(len(products))], fresh)

    def _with_own_sizes(self, index: int, rows: Floats, shared: Allowance) -> Floats:
        if not (shared.pack or shared.minimum) or not self._error[index]:
            return rows
        further = self._allowances.further_stock(index, shared, rows[:, measures.FAST])
        rows, on_hand = rows.copy(), rows[:, measures.ON_HAND]
        rows[:, measures.ON_HAND] = np.maximum(on_hand + further / self._error[index], on_hand / 2)
        return rows

    def _in_units(self, curves: list[Floats], simulated: int) -> TradeOffs:
        rows, counts = np.concatenate(curves), [len(each) for each in curves]
        margins = np.where(np.isfinite(rows[:, FAST_MARGIN:]), np.round(rows[:, FAST_MARGIN:], 6), np.nan)
        error, points = np.repeat(self._error, counts), np.zeros((len(rows), 8))
        starts, unknown = np.cumsum([0, *counts]), np.full(len(curves), np.nan)
        number, both = np.arange(len(rows)) - np.repeat(starts[:-1], counts), np.isfinite(margins.sum(axis=1))
        points[:, curve.DELTA] = np.where(np.isnan(margins[:, 0]), np.inf, number)
        points[:-1, curve.STEP] = (both[:-1] & both[1:]) / _STEPS_BETWEEN
        points[:, curve.CAP] = np.inf
        points[:, curve.ON_HAND] = error * rows[:, measures.ON_HAND]
        points[:, curve.BACKLOG] = error * rows[:, measures.BACKLOG]
        points[:, curve.FILL_RATE] = 1 - rows[:, measures.LATE] * (error > 0)
        points[:, curve.FAST_SHARE] = rows[:, measures.FAST]
        now = self.prospect.coming().at(0)
        figures, step = self._allowances.figures(now), self.prospect.step
        level_step = now.fast_level_step if self.expected.has_timetables else np.empty(0)
        return MarginTradeOffs(
            points, starts, unknown, simulated, margins, figures, step, self._allowances.apart, level_step
        )

    def schedule(self, first: int, later_sales: Floats | None = None) -> Schedule:
        prospect = self.prospect
        if later_sales is None:
            guide, first = prospect.coming(), prospect.forecaster.past
        else:
            guide = prospect.guide(prospect.everyone, first, later_sales)

        def levels(plans: ProductPlans, period: int) -> Levels:
            now = guide.at(period - first)
            figures, apart = self._allowances.figures(now), self._allowances.apart
            fast, slow = levels_of(figures, guide.step, apart, plans.fast_margin, plans.slow_margin)
            return Levels(fast, slow, plans.slow_order_cap, now.fast_level_step)

        return levels

    @cached_property
    def _coming(self) -> SupplyCalendar:
        forecaster = self.prospect.forecaster
        return SupplyCalendar(self.expected, forecaster.past, forecaster.reach)

    @cached_property
    def _shapes(self) -> tuple[Floats, Floats]:
        """Demand, and the fast window's error as a multiple of its mean over the year."""
        error, year = self.prospect.coming().fast.error, self.expected.period.per_year
        return self.prospect.path[:, : error.shape[1]], ratio(
            error, error[:, :year].mean(axis=1, keepdims=True), 1.0
        )

    def flows(self, plans: ProductPlans) -> tuple[Floats, Floats]:
        (demand, error), share = self._shapes, plans.fast_share[:, None]
        # Rush orders come when the forecast is least sure, and freight that is fast by design with demand.
        fast = share**2 * demand + share * (1 - share) * self.expected.demand_mean[:, None] * error
        return demand, when_goods_leave(self._coming, fast)

    def outlook(self, plans: ProductPlans) -> Outlook:
        if not self.expected.has_history:
            return Outlook.of(self.expected, *self.flows(plans), UNTESTED)
        return record_of(self.prospect).outlook(
            self.expected, *self.flows(plans), _RUSH_PER_DEMAND, _RUSH_BIAS_PER_WAITING
        )

    def kept(
        self, plans: ProductPlans, changed: Assortment, progress: Progress | None = None
    ) -> tuple[ProductPlans, int]:
        """The same margins in a changed world. The forecast follows demand, but knows of no new delay."""
        products, timing = self.expected, ("slow_lead_time", "slow_delay_chances")
        planned, true = ({name: getattr(each, name) for name in timing} for each in (products, changed))
        other = ForecastRule(replace(changed, **planned), self._seed, progress)
        expected = replace(other.expected, **true)
        same_delays = changed.slow_delay_chances == products.slow_delay_chances
        if (
            other._key == self._key
            and same_delays
            and (changed.slow_lead_time == products.slow_lead_time).all()
        ):
            return replace(plans, assortment=expected), 0
        before, after = self._measures(plans, products), other._measures(plans, expected)
        stated = np.array([plans.on_hand, plans.backlog, 1 - plans.fill_rate, plans.fast_share])
        on_hand, backlog, late, share = np.where(before > TINY, stated * ratio(after, before), stated + after)
        fill_rate, share = np.maximum(1 - late, 0.0), np.minimum(share, 1.0)
        return replace(
            plans,
            assortment=expected,
            on_hand=on_hand,
            backlog=backlog,
            fill_rate=fill_rate,
            fast_share=share,
        ), len(products)

    def _measures(self, plans: ProductPlans, world: Assortment) -> Floats:
        """Each measure by product, at the margins of the pooled table that are nearest to the plan's.

        Slow orders take as long as they do in `world`.
        """
        found, delays = (
            np.zeros((measures.MEASURES, len(world))),
            world.slow_lead_time - self.expected.slow_lead_time,
        )
        truth = Allowances(world, self.prospect.step, self._error)
        beyond = (plans.fast_margin > USUAL_MARGINS.fast[-1]) | (plans.slow_margin > USUAL_MARGINS.slow[-1])
        grid = WIDE_MARGINS if beyond.any() else USUAL_MARGINS
        fast, slow = (
            np.where(np.isnan(own), 0, np.abs(own[:, None] - axis).argmin(axis=1))
            for own, axis in zip((plans.fast_margin, plans.slow_margin), grid.axes, strict=True)
        )
        for group, cohorts in self._cohorts.by_group.items():
            donors = self._cohorts.donors(group)
            for cohort in cohorts:
                chances = truth.of(cohort.members).delay_chances
                setting = replace(cohort.setting, delay_chances=chances, grid=grid)
                for delay in np.unique(delays[cohort.members]).tolist():
                    slow_lead = max(group.timing.slow_lead + delay, group.timing.fast_lead)
                    later = Cohort(cohort.members, replace(setting, slow_lead=slow_lead))
                    for members, table in self._cohorts.tables(donors, group, later):
                        rows = members[delays[members] == delay]
                        found[:, rows] = table[:, fast[rows], slow[rows]]
        found[[measures.ON_HAND, measures.BACKLOG]] *= self._error
        return found
