"""Frozen, validated values that every other layer passes around.

- A product list: `assortment`, whose columns are declared with `columns`, checked by `bounds` and brought
  into one form by `column_forms`. It is made of `sales_days` and of the values in `supply/`, which know
  nothing of lists.
- What follows from a list: `demand`, `past`, `periods`, `legs` and `detours`. `timetables` counts its
  suppliers' dates in periods, `supply_calendar` says what they allow in each, and `endings` has the products
  that are sold down.
- A plan: `target`, `limits` and `plan_settings` ask for one; `plan` and `policy` are the answer. `stock` and
  `tracking` are what is known while it is followed.
- Used by all: `units`, `errors`, `text`, `codes` and `typed_numbers`.
"""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.model import bounds
    from dms_core.model.assortment import (
        COLUMNS,
        FLAG_COLUMNS,
        OPTIONAL_COLUMNS,
        SIZE_COLUMNS,
        TEXT_COLUMNS,
        Assortment,
        column_problems,
        columns_of,
        sku_order,
    )
    from dms_core.model.bounds import (
        GROWTH_REMEDY,
        LARGEST,
        LEAST_GROWTH,
        MAX_AMOUNT,
        MAX_COST_RATIO,
        MAX_DEMAND,
        MAX_DEMAND_CV,
        MAX_LEAD_TIME,
        MAX_PRODUCTS,
        MIN_AMOUNT,
        MODEL_COLUMNS,
        find_problems,
    )
    from dms_core.model.codes import loosely, match_loosely, places_of
    from dms_core.model.column_forms import SERVICE_COLUMNS
    from dms_core.model.columns import Kind
    from dms_core.model.demand import DemandLaw, Family, demand_law
    from dms_core.model.detours import canals_used, detours_round, rerouted, with_canal_closed
    from dms_core.model.endings import share_on_sale, while_on_sale
    from dms_core.model.errors import (
        ConflictingLimitsError,
        DmsError,
        InputError,
        Problem,
        choice,
        refusal,
    )
    from dms_core.model.legs import leg_emissions
    from dms_core.model.limits import (
        FILL_RATE_ROUNDING,
        MAX_FILL_RATE,
        MAX_GROUP_CAPS,
        FastCeiling,
        GroupCap,
        Limit,
        LimitReport,
        MinFillRate,
        ModeLock,
        ProductLimit,
        SharedLimit,
        with_limits,
    )
    from dms_core.model.past import as_of, moments, restated_sales, twelve_digits, with_history
    from dms_core.model.periods import (
        Promise,
        YearSoFar,
        coming_period,
        day_of,
        first_day_to_plan,
        labels,
        period_in_words,
        plan_start,
    )
    from dms_core.model.plan import (
        Baseline,
        Frontier,
        Iteration,
        Plan,
        ProductPlans,
        Totals,
        Weights,
        blend,
        emission_kg,
        freight_cost,
        mean_fast_share,
        share_kinds,
    )
    from dms_core.model.plan_settings import (
        MAX_SEED,
        PlanSettings,
        can_forecast,
        is_made_up,
        is_same_list,
        settings_for,
    )
    from dms_core.model.policy import NOT_KEPT, NOT_STEADY, Policy, PolicyKind, notes_under, unsteady_warning
    from dms_core.model.sales_days import SaleLines, SalesDays
    from dms_core.model.stock import MAX_UNITS, Stock, by_arrival
    from dms_core.model.supply_calendar import SupplyCalendar, usual_windows
    from dms_core.model.target import (
        FACTOR_PERCENTS,
        FIRST_YEAR,
        GROWTH_PERCENTS,
        LAST_YEAR,
        MAX_TARGET,
        Approach,
        Pathway,
        Scale,
        Target,
        TargetKind,
        UnreachableTargetError,
    )
    from dms_core.model.text import (
        count,
        currency_prefix,
        figure,
        figure_rounded_up,
        money,
        named,
        percent,
        quoted,
        shortened,
        some,
        some_of,
        spreadsheet_plain,
        spreadsheet_safe,
    )
    from dms_core.model.timetables import Timetables, lacks_order_day, steady_timetable, timetables_of
    from dms_core.model.tracking import Tracking
    from dms_core.model.typed_numbers import number_as_typed, read_typed_number
    from dms_core.model.units import (
        KG_PER_TONNE,
        Bools,
        Floats,
        Ints,
        Period,
        number_of,
        period_start,
        start_of,
    )

__getattr__ = on_first_use(__name__, __file__)
