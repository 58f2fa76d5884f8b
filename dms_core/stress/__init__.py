"""Whether a plan holds: on a held-out year, on random demand, and in a changed world."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.stress.backtesting import Backtest, backtest, can_backtest
    from dms_core.stress.buying import (
        CarrierValue,
        MinimumCosts,
        better_on_time,
        carrier_value,
        is_quick_to_ask,
        least_on_time,
        minimum_costs,
    )
    from dms_core.stress.factors import Factor
    from dms_core.stress.fresh_demand import Comparison, FreshYears, fresh_years, is_quick, over_limit
    from dms_core.stress.history_replay import HistoryReplay, replay_history
    from dms_core.stress.punctuality import mean_on_time, on_time_shares, require_delays
    from dms_core.stress.purchasing import Deadline, TimetableValue, has_timetable_questions, timetable_value
    from dms_core.stress.rules_compared import RulesCompared, compare_rules, is_quick_to_compare, rehearsal_of
    from dms_core.stress.safety import CONFIDENCE, SafeTarget, safe_in_real_years, safe_target
    from dms_core.stress.steering import Steering, plan_for_promise, steer, steer_from
    from dms_core.stress.what_ifs import Case, Outcome, Sensitivity, sensitivity

__getattr__ = on_first_use(__name__, __file__)
